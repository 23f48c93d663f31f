package spec

import (
	"errors"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

var (
	decimalPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^[-+]?(\d+(_\d+)*(\.(\d+(_\d+)*)?)?|\.\d+(_\d+)*)([eE][-+]?\d+)?$`)
	})
	// suffixPattern finds a word at the end of an expression that is not part of it.
	suffixPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("^(?s)(.*[\\s\\d.)`])([A-Za-z]+(?:/[A-Za-z]+)?)$") })
)

// ParseNumber reads a decimal such as 010, 1e6 or 1_000_000. One too large for
// a float64 reads as infinite.
func ParseNumber(text string) (float64, bool) {
	if text == "" || text[0] > '9' || !decimalPattern().MatchString(text) {
		return 0, false
	}
	x, _ := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return x, true
}

// Literal returns the value of an unquoted decimal.
func (n *Node) Literal() (float64, bool) {
	if n == nil {
		return 0, false
	}
	return n.number, n.numeric
}

// Exact returns the value of a decimal, quoted or not, with no rounding. It is
// nil for any other node, and for a decimal beyond the range of a float64.
func (n *Node) Exact() *big.Rat {
	const longest = 1000
	x, ok := ParseNumber(n.Raw())
	if !ok || math.IsInf(x, 0) || len(n.text) > longest {
		return nil
	}
	if x == 0 {
		return new(big.Rat)
	}
	r, _ := new(big.Rat).SetString(strings.ReplaceAll(n.text, "_", ""))
	return r
}

// An amount is a scalar's text as an expression, with what followed it.
type amount struct {
	text    string
	expr    *expr.Expr // nil when the text cannot be read
	unit    unit       // zero when there is none
	percent bool
	// err is why the whole text is not an expression, or nil when it is one.
	err error
}

func parseAmount(text string) amount {
	a := amount{text: text}
	if a.expr, a.err = expr.Parse(text); a.err == nil {
		return a
	}
	head, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	var u unit
	if m := suffixPattern().FindStringSubmatch(head); m != nil && !percent {
		head = m[1]
		u, _ = parseUnit(m[2])
	}
	a.expr = nil
	if e, err := expr.Parse(head); err == nil && (percent || u != unit{}) {
		a.expr, a.unit, a.percent = e, u, percent
	}
	return a
}

// parse reads text, which is n's own or what parameters made of it.
func (n *Node) parse(text string) amount {
	if text != n.text {
		return parseAmount(text)
	}
	n.once.Do(func() { n.amount = parseAmount(text) })
	return n.amount
}

// Expr returns a scalar as an expression. It is parsed only once.
func (n *Node) Expr() (*expr.Expr, error) {
	if !n.IsScalar() || n.text == "" {
		return nil, n.mismatch("an expression", "write a number, or an expression such as 2 * x")
	}
	a := n.parse(n.text)
	if a.err != nil {
		return nil, n.exprError(a.err, n.text, nil, nil)
	}
	return a.expr, nil
}

// Names returns the names that a scalar uses as a number or quantity.
func (n *Node) Names() []string {
	if !n.IsScalar() || n.numeric || n.parse(n.text).expr == nil {
		return nil
	}
	return n.parse(n.text).expr.Names()
}

// NamesIn is Names once each ${name} has been filled in.
func (n *Node) NamesIn(s *Scope) []string {
	if !n.IsScalar() || n.numeric || !strings.Contains(n.text, "${") {
		return n.Names()
	}
	text, err := n.Text(s)
	if x := n.parse(text).expr; err == nil && x != nil {
		return x.Names()
	}
	return nil
}

// exprError places an error from parsing or evaluating text. The names in
// others are known there besides the scope's.
func (n *Node) exprError(err error, text string, s *Scope, others []string) *Error {
	at := func(offset int, format string, args ...any) *Error {
		if text != n.text {
			return n.Errorf(format+", in %s", append(args, quote(text))...)
		}
		return n.errorAt(offset, format, args...)
	}
	if e, ok := errors.AsType[*expr.UnknownNameError](err); ok {
		if v, ok := s.Param(e.Name); ok && v.IsText {
			return at(e.Offset, "the parameter %q is the text %s, not a number", e.Name, quote(v.Text)).
				Hint("give it a number without quotes, or an expression over other parameters")
		}
		if stem, ok := strings.CutSuffix(e.Name, ".each"); ok {
			return at(e.Offset, "%s stands for the single values of all the replications, so only an estimate can use it", quote(e.Name)).
				Hint(`write estimates: {NAME: "quantile(%s, 0.99)"}, or %s for one replication's average`, e.Name, stem)
		}
		return at(e.Offset, "unknown name %s", quote(e.Name)).Hint("%s", suggestName(e.Name, append(s.Names(), others...)))
	}
	if e, ok := errors.AsType[*expr.Error](err); ok {
		return at(e.Offset, "%s", e.Cause).Hint("%s", e.Remedy)
	}
	return n.Errorf("%v", err)
}

// Quantity evaluates an expression over the scope, which may end in a unit of q
// or, when q is Plain, in a percent sign. The value is finite, in q's bare unit.
func (n *Node) Quantity(s *Scope, q Quantity) (float64, error) {
	x, ok := n.Literal()
	if !ok {
		var err error
		if x, err = n.evaluate(s, q); err != nil {
			return 0, err
		}
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, n.Errorf("%s must be a finite number, but %s is %v", n.subject(), quote(n.text), x).
			Hint("look for a division by zero, an overflow, or a root or logarithm of a negative number")
	}
	return x, nil
}

func (n *Node) evaluate(s *Scope, q Quantity) (float64, error) {
	if !n.IsScalar() || n.IsEmpty() {
		return 0, n.mismatch("a number", "write a number, or an expression over params")
	}
	text, err := n.resolve(s)
	if err != nil {
		return 0, err
	}
	a := n.parse(text)
	switch {
	case a.expr == nil, a.percent && q != Plain:
		e := n.exprError(a.err, text, s, nil)
		if q != Plain && suffixPattern().MatchString(text) {
			e.Remedy = q.remedy()
		}
		return 0, e
	case a.unit != unit{} && a.unit.quantity != q:
		return 0, n.wrongUnit(text, a.unit, q)
	}
	x, err := a.expr.Eval(s.Lookup)
	switch {
	case err != nil:
		return 0, n.exprError(err, text, s, nil)
	case a.percent:
		return hundredth(x), nil
	case a.unit != unit{}:
		return a.unit.megabits(x), nil
	}
	return x, nil
}

// hundredth moves the decimal point, so that 99.9% is exactly what 0.999 is.
func hundredth(x float64) float64 {
	y, err := strconv.ParseFloat(strconv.FormatFloat(x, 'f', -1, 64)+"e-2", 64)
	if err != nil {
		return x / 100
	}
	return y
}

// Number is Quantity for a number with no unit. 1% is 0.01.
func (n *Node) Number(s *Scope) (float64, error) { return n.Quantity(s, Plain) }

// Numbers returns the Quantity of each of n's Items.
func (n *Node) Numbers(s *Scope, q Quantity) ([]float64, error) {
	return each(n, func(item *Node) (float64, error) { return item.Quantity(s, q) })
}

// Checked is Quantity for a value that must pass a test. The phrase wanted
// completes "it must be", as in "above 0".
func (n *Node) Checked(s *Scope, q Quantity, wanted string, ok func(float64) bool) (float64, error) {
	x, err := n.Quantity(s, q)
	if err != nil || ok(x) {
		return x, err
	}
	e := n.Errorf("%s must be %s, but is %s", n.subject(), wanted, FormatNumber(x))
	if len(n.Names()) > 0 {
		return 0, e.Hint("change %s, or the parameters in it", quote(n.text))
	}
	return 0, e.Hint("give a value that is %s", wanted)
}

// Positive is Number for a value above 0.
func (n *Node) Positive(s *Scope) (float64, error) { return n.PositiveQuantity(s, Plain) }

// PositiveQuantity is Quantity for a value above 0.
func (n *Node) PositiveQuantity(s *Scope, q Quantity) (float64, error) {
	return n.Checked(s, q, "above 0", func(x float64) bool { return x > 0 })
}

// NonNegative is Number for a value of 0 or more.
func (n *Node) NonNegative(s *Scope) (float64, error) {
	return n.Checked(s, Plain, "0 or more", func(x float64) bool { return x >= 0 })
}

// Share is Number for a probability or other share, such as 0.01 or 1%.
func (n *Node) Share(s *Scope) (float64, error) {
	return n.Checked(s, Plain, "from 0 to 1 (0% to 100%)", func(x float64) bool { return x >= 0 && x <= 1 })
}

// MaxWhole is the greatest value that Whole accepts. Beyond it a float64 skips
// whole numbers.
const MaxWhole = 1 << 53

// Whole is Number for a whole number that is no less than least. An expression
// that misses one only by rounding, as 0.07 * 100 does, counts as whole.
func (n *Node) Whole(s *Scope, least int64) (int64, error) {
	whole := func(x float64) bool {
		r := math.Round(x)
		near := x == r || !n.numeric && math.Abs(x-r) <= min(1e-15*math.Abs(r), 1e-3)
		return near && r >= float64(least) && r <= MaxWhole
	}
	x, err := n.Number(s)
	if err == nil && !whole(x) {
		_, err = n.Checked(s, Plain, "a whole number from "+strconv.FormatInt(least, 10)+" to 2^53", whole)
	}
	if err != nil {
		return 0, err
	}
	return int64(math.Round(x)), nil
}

package expr

import "fmt"

const (
	maxLength = 1 << 20
	maxDepth  = 1000
)

// Binding strengths, from loosest to tightest.
const (
	bindOr = iota + 1
	bindAnd
	bindNot
	bindCompare
	bindSum
	bindProduct
	bindSign
	bindPower
)

type operator struct {
	op   op
	bind int
}

var operators = map[string]operator{
	"or": {opOr, bindOr}, "and": {opAnd, bindAnd},
	"<": {opLess, bindCompare}, "<=": {opLessEqual, bindCompare},
	">": {opGreater, bindCompare}, ">=": {opGreaterEqual, bindCompare},
	"==": {opEqual, bindCompare}, "!=": {opNotEqual, bindCompare},
	"+": {opAdd, bindSum}, "-": {opSub, bindSum},
	"*": {opMul, bindProduct}, "/": {opDiv, bindProduct}, "%": {opMod, bindProduct},
	"^": {opPow, bindPower}, "**": {opPow, bindPower},
}

// Parse reads an expression. Its error is an *Error.
func Parse(text string) (*Expr, error) {
	p := parser{text: text}
	if err := p.whole(); err != nil {
		return nil, err
	}
	return &Expr{terms: p.terms}, nil
}

// A parser is a Pratt parser that emits postfix terms.
type parser struct {
	text       string
	last, next token // last has been consumed; next has not
	depth      int
	terms      []term
	// pooled allows statistics, and asks for the parts.
	pooled bool
	parts  []Part
}

func (p *parser) whole() error {
	if len(p.text) > maxLength {
		return &Error{0, "the expression is longer than 1 MiB", "split it into named parts"}
	}
	if err := p.after(bindOr); err != nil {
		return err
	}
	if p.next.kind != tokenEnd {
		return p.leftOver()
	}
	return nil
}

func (p *parser) advance() (err error) {
	p.last = p.next
	p.next, err = scan(p.text, p.last.end)
	return err
}

func (p *parser) emit(o op) { p.terms = append(p.terms, term{op: o}) }

// after consumes one token and then an expression whose operators all bind at
// least as tightly as bind. Every cycle of calls passes through here.
func (p *parser) after(bind int) error {
	if p.depth > maxDepth {
		return &Error{p.next.offset, fmt.Sprintf("the expression nests more than %d levels deep", maxDepth),
			"split it into named parts"}
	}
	p.depth++
	defer func() { p.depth-- }()
	if err := p.advance(); err != nil {
		return err
	}
	if err := p.operand(bind); err != nil {
		return err
	}
	return p.infixes(bind)
}

// infixes reads the operators, and their right sides, that follow an operand.
func (p *parser) infixes(bind int) error {
	compared := false
	for p.next.kind == tokenSymbol {
		o := operators[p.next.text]
		if o.bind < bind {
			break
		}
		if compared && o.bind == bindCompare {
			return &Error{p.next.offset, "comparisons cannot be chained", "write a < b and b < c"}
		}
		compared = o.bind == bindCompare
		right := o.bind + 1
		if o.bind == bindPower {
			right = bindPower
		}
		if err := p.after(right); err != nil {
			return err
		}
		p.emit(o.op)
	}
	return nil
}

func (p *parser) operand(bind int) error {
	t := p.next
	switch {
	case t.kind == tokenNumber:
		p.terms = append(p.terms, term{op: opNumber, number: t.number})
		return p.advance()
	case t.kind == tokenName || t.kind == tokenQuoted:
		return p.name()
	case t.is("("):
		if err := p.after(bindOr); err != nil {
			return err
		}
		return p.closeBracket(t)
	case t.is("+"):
		return p.after(bindSign)
	case t.is("-"):
		return p.prefix(opNeg, bindSign)
	case t.is("not") && bind <= bindNot:
		return p.prefix(opNot, bindNot)
	}
	return p.missingValue()
}

func (p *parser) prefix(o op, bind int) error {
	if err := p.after(bind); err != nil {
		return err
	}
	p.emit(o)
	return nil
}

// name reads a name or a call. Only the bracket tells them apart, which leaves
// the functions' names free for users.
func (p *parser) name() error {
	t := p.next
	if err := p.advance(); err != nil {
		return err
	}
	if t.kind == tokenName && p.next.is("(") {
		return p.call(t)
	}
	p.terms = append(p.terms, term{op: opName, name: t.text, offset: t.offset, quoted: t.kind == tokenQuoted})
	if p.pooled {
		p.parts = append(p.parts, Part{Name: t.text, Offset: t.offset, end: t.end})
	}
	return nil
}

func (p *parser) call(name token) error {
	f, unknown := findFunction(name)
	if unknown != nil {
		var err error
		if f, err = p.findStatistic(name, unknown); err != nil {
			return err
		}
	}
	open, count := p.next, 0
	if first, err := scan(p.text, open.end); err == nil && first.is(")") {
		return f.checkCount(name, 0)
	}
	if unknown != nil {
		return p.statistic(f, name)
	}
	for count == 0 || p.next.is(",") {
		if err := p.after(bindOr); err != nil {
			return err
		}
		count++
		if o, ok := f.opAfter(count); ok {
			p.emit(o)
		}
	}
	if err := p.closeBracket(open); err != nil {
		return err
	}
	return f.checkCount(name, count)
}

func (p *parser) closeBracket(open token) error {
	switch {
	case p.next.is(")"):
		return p.advance()
	case p.next.kind == tokenEnd:
		return &Error{open.offset, `this "(" is never closed`,
			`add a ")", and in YAML quote an expression that has commas inside { } or [ ]`}
	}
	return p.leftOver()
}

// missingValue explains a token that stands where a value should.
func (p *parser) missingValue() error {
	t := p.next
	cause, remedy := "expected a value before "+quote(t.text), "add a number or a name"
	switch {
	case t.kind == tokenEnd && p.last.kind == tokenEnd:
		cause = "the expression is empty"
	case t.is("not"):
		cause, remedy = `"not" binds more loosely than `+quote(p.last.text), "put it in brackets, as in (not x)"
	case t.is("and") || t.is("or"):
		remedy += ", or put the word in backticks if it is a name"
	case p.last.is("%"):
		cause, remedy = `expected a value after "%"`, "% is the remainder here, so write 5% as 0.05"
	case t.kind == tokenEnd:
		cause = "expected a value after " + quote(p.last.text)
	}
	return &Error{t.offset, cause, remedy}
}

// leftOver explains a token that follows a complete expression.
func (p *parser) leftOver() error {
	t := p.next
	switch {
	case t.is(")"):
		return &Error{t.offset, `this ")" closes nothing`, `remove it, or add a "("`}
	case t.is(","):
		return &Error{t.offset, "a comma belongs only between a function's arguments",
			"write decimals like 2.5 and thousands like 1_000"}
	case t.kind == tokenName && t.text == "if", p.last.kind == tokenName && p.last.text == "if":
		return &Error{t.offset, `an expression has no "if"`, "write where(condition, a, b)"}
	}
	return &Error{t.offset, "expected an operator before " + quote(t.text),
		"add one, such as *, or put a name that holds spaces in backticks"}
}

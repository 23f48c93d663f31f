package datafile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// marks is a set of decimal marks.
type marks uint8

const (
	point marks = 1 << iota
	comma
)

// A number is a cell as it reads under each decimal mark.
type number struct {
	// valid holds the marks under which it is a number.
	valid            marks
	byPoint, byComma float64
}

// certain returns the mark that the cell must have been written with, if any.
func (n number) certain() marks {
	if n.valid == point|comma {
		return 0
	}
	return n.valid
}

func (n number) ambiguous() bool { return n.valid == point|comma && n.byPoint != n.byComma }

func isNumber(cell string) bool { return readNumber(cell).valid != 0 }

// readNumber reads a finite decimal in any usual spelling.
func readNumber(cell string) number {
	if x, ok := parsePlain(cell); ok {
		dot := strings.IndexByte(cell, '.')
		if dot < 0 {
			return number{point | comma, x, x}
		}
		if len(cell)-dot != len(".000") {
			return number{valid: point, byPoint: x}
		}
	} else if !strings.ContainsAny(cell, "0123456789") && width.Narrow.String(cell) == cell {
		return number{}
	}
	sign, digits, exponent := dissect(cell)
	var n number
	if plain, ok := ungroup(digits, ".", ","); ok {
		if n.byPoint, ok = parsePlain(sign + plain + exponent); ok {
			n.valid |= point
		}
	}
	if plain, ok := ungroup(digits, ",", "."); ok {
		if n.byComma, ok = parsePlain(sign + plain + exponent); ok {
			n.valid |= comma
		}
	}
	return n
}

// parsePlain accepts finite decimals only, unlike strconv.
func parsePlain(cell string) (float64, bool) {
	for i := range len(cell) {
		if c := cell[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	if cell == "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

// typography gives one spelling to the minus sign, and one to the spaces and
// apostrophes that only ever part thousands.
var typography = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ", "_", " ")

// dissect parts a number from its sign and its exponent or percent sign.
func dissect(cell string) (sign, digits, exponent string) {
	digits = typography.Replace(width.Narrow.String(cell))
	switch {
	case strings.HasPrefix(digits, "(") && strings.HasSuffix(digits, ")"):
		sign, digits = "-", digits[1:len(digits)-1]
	case strings.HasPrefix(digits, "-"), strings.HasPrefix(digits, "+"):
		sign, digits = digits[:1], digits[1:]
	case strings.HasSuffix(digits, "-"):
		sign, digits = "-", digits[:len(digits)-1]
	}
	if bare, percent := strings.CutSuffix(digits, "%"); percent {
		return sign, strings.TrimSpace(bare), "e-2"
	}
	if e := strings.IndexAny(digits, "eE"); e >= 0 {
		return sign, digits[:e], digits[e:]
	}
	return sign, digits, ""
}

// ungroup rewrites digits with a point and no thousands, if they are well formed
// with the given marks.
func ungroup(digits, decimal, thousands string) (string, bool) {
	units, fraction, _ := strings.Cut(digits, decimal)
	if !strings.Contains(units, thousands) {
		thousands = " "
	}
	groups := strings.Split(units, thousands)
	if first := groups[0]; len(groups) > 1 && (first == "" || len(first) > 3 || first[0] == '0' ||
		slices.ContainsFunc(groups[1:], func(group string) bool { return len(group) != 3 })) {
		return "", false
	}
	units = strings.Join(groups, "")
	return units + "." + fraction, strings.Trim(units+fraction, "0123456789") == ""
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|NV|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)`)

// nonValues is how programs and people write a value that is missing or infinite.
var nonValues = []string{"", "?", ".", "—", "na", "n/a", "nan", "null", "none", "inf", "infinity", "∞"}

func isMissing(cell string) bool {
	return slices.Contains(nonValues, strings.ToLower(strings.TrimLeft(cell, "+-"))) || spreadsheetError.MatchString(cell)
}

// A markFinder works out a column's decimal mark from its cells.
type markFinder struct {
	// Each is the first cell of its sort, or has line 0.
	byPoint, byComma, either witness
}

type witness struct {
	line int
	cell string
}

func (f *markFinder) see(n number, line int, cell string) {
	w := &f.either
	switch {
	case n.valid == point:
		w = &f.byPoint
	case n.valid == comma:
		w = &f.byComma
	case !n.ambiguous():
		return
	}
	if w.line == 0 || w == &f.either && !strings.Contains(w.cell, ",") && strings.Contains(cell, ",") {
		*w = witness{line, cell}
	}
}

// decide returns the column's mark: its own if it shows one, else the table's.
// 1.234 alone is taken at face value, unless semicolons hint at decimal commas.
func (f *markFinder) decide(t *Table) (marks, error) {
	remedy := "say which mark comes before a fraction, with " + t.options.spell("decimal", "point") + " or " + t.options.spell("decimal", "comma")
	switch {
	case f.byPoint.line > 0 && f.byComma.line > 0:
		return 0, t.errorf(f.byComma.line, "%.40q has a decimal comma, but %.40q on line %d has a decimal point; write them one way, or %s",
			f.byComma.cell, f.byPoint.cell, f.byPoint.line, remedy)
	case f.byComma.line > 0:
		return comma, nil
	case f.byPoint.line > 0 || f.either.line == 0:
		return point, nil
	case t.marks == point || t.marks == comma:
		return t.marks, nil
	case t.separator != ';' && !strings.Contains(f.either.cell, ","):
		return point, nil
	}
	n := readNumber(f.either.cell)
	return 0, t.errorf(f.either.line, "%q is ambiguous: it could be %v or %v; %s", f.either.cell, n.byPoint, n.byComma, remedy)
}

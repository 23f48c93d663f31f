package datafile

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/croupier-sim/croupier/internal/text/lazy"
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

func (n number) under(mark marks) float64 {
	if mark == comma {
		return n.byComma
	}
	return n.byPoint
}

func isNumber(cell string) bool { return readNumber(cell).valid != 0 }

// readNumber reads a finite decimal in any usual spelling.
func readNumber(cell string) number {
	if n, ok := readSimple(cell); ok {
		return n
	}
	return readSpelt(cell)
}

// readSimple is the fast path, for digits with a sign and a mark at most.
func readSimple(cell string) (n number, ok bool) {
	const mostDigits = 15 // So that the digits and their scale are exact.
	body := strings.TrimPrefix(cell, "-")
	digits, scale, at := 0, 1, -1
	for i := range len(body) {
		switch c := body[i]; {
		case i > mostDigits || i == mostDigits && at < 0:
			x, plain := parsePlain(cell)
			dot := strings.IndexByte(cell, '.')
			return number{valid: point, byPoint: x}, plain && dot >= 0 && !strings.ContainsAny(cell, "eE")
		case isDigit(c):
			digits = 10*digits + int(c-'0')
			if at >= 0 {
				scale *= 10
			}
		case (c == '.' || c == ',') && at < 0 && i > 0:
			at = i
		default:
			return n, false
		}
	}
	grouped := float64(digits)
	if len(body) < len(cell) {
		grouped = -grouped
	}
	fraction := grouped / float64(scale)
	switch {
	case at < 0:
		return number{point | comma, grouped, grouped}, body != ""
	case body[at] == '.':
		n = number{point, fraction, grouped}
	default:
		n = number{comma, grouped, fraction}
	}
	if scale == 1000 && at <= 3 && body[0] != '0' {
		n.valid = point | comma
	}
	return n, true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func readSpelt(cell string) number {
	if x, ok := parsePlain(cell); ok && strings.ContainsAny(cell, "eE") {
		// Nobody parts thousands before an exponent.
		if strings.Contains(cell, ".") {
			return number{valid: point, byPoint: x}
		}
		return number{point | comma, x, x}
	}
	if !strings.ContainsFunc(cell, unicode.IsDigit) {
		return number{}
	}
	if strings.Count(cell, ".") == 3 {
		if _, err := netip.ParseAddr(cell); err == nil {
			return number{}
		}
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

var spreadsheetError = lazy.Regexp(`^#(N/A|NV|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)`)

// nonValues is how programs and people write a value that is missing or infinite.
var nonValues = []string{"", "?", ".", "—", "na", "n/a", "nan", "null", "none", "inf", "infinity", "∞"}

func isMissing(cell string) bool {
	return slices.Contains(nonValues, strings.ToLower(strings.TrimLeft(cell, "+-"))) || spreadsheetError().MatchString(cell)
}

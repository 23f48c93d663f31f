package datafile

import (
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A markFinder works out a column's decimal mark from its cells.
type markFinder struct {
	// Each is the first cell of its sort, or has line 0.
	byPoint, byComma, either witness
	// whole is the largest size of a number with no mark, and marked that of one such as 1.234.
	whole, marked float64
	// padded is set when one such as 1.250 ends in a zero.
	padded bool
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
		if size := math.Abs(n.byPoint); size > f.whole {
			f.whole = size
		}
		return
	default:
		if size := math.Abs(n.byPoint); size > f.marked {
			f.marked = size
		}
		f.padded = f.padded || cell[len(cell)-1] == '0'
	}
	if w.line == 0 || w == &f.either && !strings.Contains(w.cell, ",") && strings.Contains(cell, ",") {
		*w = witness{line, cell}
	}
}

// check refuses a number that the decimal option does not allow. To skip it would
// leave the whole numbers alone.
func (f *markFinder) check(t *Table, given marks) error {
	w, other := f.byComma, "comma"
	if given == comma {
		w, other = f.byPoint, "point"
	}
	if w.line == 0 {
		return nil
	}
	return t.errorf(w.line, "%.40q is not a number with %s; correct it, or give %s", w.cell, t.options.spell("decimal", t.options.Decimal), t.options.spell("decimal", other))
}

// decide returns the column's mark: its own if it shows one, else the table's.
// 1.234 alone is taken at face value, unless semicolons hint at decimal commas, or
// the whole numbers beside it do: whoever writes 980 for 980.000 writes 1.25 for 1.250.
func (f *markFinder) decide(t *Table) (marks, error) {
	remedy := "say which mark comes before a fraction, with " + t.options.spell("decimal", "point") + " or " + t.options.spell("decimal", "comma")
	switch {
	case f.byPoint.line > 0 && f.byComma.line > 0:
		return 0, t.errorf(f.byComma.line, "%.40q has a decimal comma, but %.40q on line %d has a decimal point; write them one way",
			f.byComma.cell, f.byPoint.cell, f.byPoint.line)
	case f.byComma.line > 0:
		return comma, nil
	case f.byPoint.line > 0 || f.either.line == 0:
		return point, nil
	case t.marks == point || t.marks == comma:
		return t.marks, nil
	case t.separator != ';' && !strings.Contains(f.either.cell, ",") && (!f.mayGroup() || !f.padded && f.whole <= 10*f.marked):
		return point, nil
	}
	n, _ := readAmount(f.either.cell)
	return 0, t.errorf(f.either.line, "%q is ambiguous: it could be %v or %v; %s", f.either.cell, n.byPoint, n.byComma, remedy)
}

// mayGroup reports whether numbers such as 1.250 stand among whole ones below a thousand.
func (f *markFinder) mayGroup() bool { return f.either.line > 0 && 10 <= f.whole && f.whole < 1000 }

var dottedDate = lazy.Regexp(`^\d\d?\.\d\d?\.(\d\d){1,2}\b`)

// doubts returns a warning if 1.234 was taken at face value, against a hint that points part thousands.
func (f *markFinder) doubts(t *Table, mark marks) []string {
	if mark != point || f.either.line == 0 || f.byPoint.line > 0 || t.marks == point || t.typed || t.options.Decimal != "" {
		return nil
	}
	if !f.mayGroup() && (len(t.body) == 0 || !slices.ContainsFunc(t.body[0].cells, dottedDate().MatchString)) {
		return nil
	}
	n, _ := readAmount(f.either.cell)
	return []string{t.sayf(f.either.line, "%q is read as %v; if it is %v, give %s, and otherwise %s",
		f.either.cell, n.byPoint, n.byComma, t.options.spell("decimal", "comma"), t.options.spell("decimal", "point"))}
}

package datafile

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

var (
	// unit matches what a row of units holds.
	unit = lazy.Regexp(`(?i)^([(\[].*[)\]]|.*/.*|-|units?|` + unitNames + `)$`)
	// headingUnit matches the end of a heading such as "time (ms)".
	headingUnit = lazy.Regexp(`(?i)[(\[] *((?:` + unitNames + `)(?:/\pL+)?|\p{Sc}|usd|eur|gbp) *[)\]]$`)
)

const unitNames = `%|[mµμunk]?s|[mµμun]?secs?|(?:milli|micro|nano)?seconds|mins?|minutes|h|hours|days|[kcm]?m|k?g|[kmgt]?i?(?:b|bps|bits?|bytes?)`

// UnitOf returns a column's unit as the file spells it, or "". It comes from the
// format, a row of units under the header, or a heading such as "time (ms)".
func (t *Table) UnitOf(index int) string {
	if t.Unit != "" || len(t.headers) == 0 {
		return t.Unit
	}
	for _, r := range t.headers[1:] {
		if r.line > t.headers[0].line && r.line < t.start && index < len(r.cells) && r.holdsUnits() {
			if name := strings.Trim(r.cells[index], "()[] "); name != "" && name != "-" && !strings.HasPrefix(strings.ToLower(name), "unit") {
				return name
			}
		}
	}
	if m := headingUnit().FindStringSubmatch(t.Names()[index]); m != nil {
		return m[1]
	}
	return ""
}

func (r row) holdsUnits() bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool { return !isMissing(cell) && unit().MatchString(cell) })
}

package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// Find returns the index of a column, given as a number from 1, a name in any
// letter case, or "" for the only one that holds numbers.
func (t *Table) Find(column string) (int, error) {
	column = strings.TrimSpace(column)
	if column == "" {
		return t.onlyNumeric()
	}
	if n, err := strconv.Atoi(column); err == nil && 1 <= n && n <= t.width {
		return n - 1, nil
	}
	switch found := t.named(column); len(found) {
	case 0:
		if t.width == 1 && t.marks == comma && t.separator == whole && isNumber(column) {
			return 0, t.errorf(0, "there is no column %.40q, since each line reads as one number with a decimal comma; if the commas part columns, give %s", column, t.options.spell("decimal", "point"))
		}
		hint := ""
		if t.earlier > 0 && t.separator != spaces {
			hint = fmt.Sprintf("; for the table at line %d, give %s", t.earlier, t.options.spell("header", strconv.Itoa(t.earlier)))
		}
		return 0, t.errorf(0, "there is no column %.40q; the columns are %s%s", column, t.list(t.where(func(int) bool { return true })), hint)
	case 1:
		return found[0], nil
	default:
		return 0, t.errorf(0, "several columns are called %.40q; give the number of one of %s", column, t.list(found))
	}
}

// Has reports whether any column has this name.
func (t *Table) Has(name string) bool { return len(t.named(name)) > 0 }

// Numeric reports whether a column holds mostly numbers.
func (t *Table) Numeric(index int) bool { return t.kinds[index] == numberKind }

// named tries each row that may be the header, exactly and then loosely.
func (t *Table) named(name string) []int {
	plain := func(s string) string { return norm.NFC.String(strings.Join(strings.Fields(s), " ")) }
	exactly := func(cell string) bool { return cell == name }
	loosely := func(cell string) bool { return strings.EqualFold(plain(cell), plain(name)) }
	for _, header := range t.headers {
		for _, matches := range []func(string) bool{exactly, loosely} {
			if found := t.where(func(i int) bool { return i < len(header.cells) && matches(header.cells[i]) }); len(found) > 0 {
				return found
			}
		}
	}
	return nil
}

// RowNames reports whether a column only names the rows, as the first does when R
// or pandas leaves it without a heading.
func (t *Table) RowNames(index int) bool {
	names := t.Names()
	return index == 0 && t.width > 1 && (names[0] == "" || names[0] == "Unnamed: 0") && names[1] != "" && t.namesRows()
}

// namesRows reports whether the first column holds whole numbers, or words that all differ.
func (l *layout) namesRows() bool {
	seen := map[string]bool{}
	for _, s := range l.body {
		if cell := s.cells[0]; cell == "" || s.kinds[0] == numberKind && !allDigits(cell) || s.kinds[0] != numberKind && seen[cell] {
			return false
		}
		seen[s.cells[0]] = true
	}
	return len(seen) > 0
}

var namesCounter = lazy.Regexp(`(?i)^(#|no\.?|nr\.?|row|index|idx|seq|(.*[ _.])?id)$`)

// counts reports whether a column numbers the rows: it goes up by one, or only up if its name says so.
func (t *Table) counts(index int) bool {
	const fewest = 5
	named, seen, last := namesCounter().MatchString(t.Names()[index]), 0, 0
	for r := range t.rows {
		if r.comment || r.line < t.start || index >= len(r.cells) || !isNumber(r.cells[index]) {
			continue
		}
		n := atoi(r.cells[index])
		if !allDigits(r.cells[index]) || seen > 0 && n != last+1 && (!named || n <= last) {
			return false
		}
		seen, last = seen+1, n
		if seen == sampleRows {
			break
		}
	}
	return seen >= fewest || named && seen > 1
}

// mostly reports whether most of a column's sampled cells that hold a value pass a test.
func (l *layout) mostly(index int, test func(cell string) bool) bool {
	lead := 0
	for _, s := range l.body {
		if index < len(s.cells) && s.kinds[index].isValue() {
			lead += 2*rank(test(s.cells[index])) - 1
		}
	}
	return lead > 0
}

// onlyNumeric prefers plain numbers to sums of money, and those to durations, which may be times of day.
func (t *Table) onlyNumeric() (int, error) {
	if t.width == 1 || t.bare {
		return 0, nil
	}
	money := func(i int) bool {
		return t.Numeric(i) && t.mostly(i, func(cell string) bool { return !isNumber(cell) })
	}
	plain := t.where(func(i int) bool { return t.Numeric(i) && !money(i) && !t.RowNames(i) })
	others := slices.Concat(t.where(money), t.where(func(i int) bool { return t.kinds[i] == timeKind && t.mostly(i, isDuration) }))
	found := plain
	if len(plain) == 0 {
		found = others
	}
	switch {
	case len(plain) == 1 && t.counts(plain[0]):
		return 0, t.errorf(0, "column %s only numbers the rows; choose from %s, as in %s", t.label(plain[0]),
			t.list(t.where(func(int) bool { return true })), t.options.spell("column", strconv.Itoa(append(others, plain[0])[0]+1)))
	case len(found) == 1:
		return found[0], nil
	case len(found) == 0:
		return 0, t.errorf(0, "no column holds numbers; write them with no unit, as in 1234.5")
	}
	remedy := fmt.Sprintf("choose from %s, as in %s", t.list(found), t.options.spell("column", strconv.Itoa(found[len(found)-1]+1)))
	if t.maybeSingle {
		remedy += "; the file is ambiguous, so if each line is one number, say which mark comes before a fraction, with " +
			t.options.spell("decimal", "comma") + " or " + t.options.spell("decimal", "point")
	}
	return 0, t.errorf(0, "several columns hold numbers; %s", remedy)
}

func (t *Table) where(keep func(index int) bool) (indexes []int) {
	for i := range t.width {
		if keep(i) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (t *Table) label(index int) string {
	if name := t.Names()[index]; name != "" {
		return fmt.Sprintf("%d (%.40q)", index+1, name)
	}
	return strconv.Itoa(index + 1)
}

func (t *Table) list(indexes []int) string {
	const most = 30
	var labels []string
	for _, i := range indexes[:min(len(indexes), most)] {
		labels = append(labels, t.label(i))
	}
	if len(indexes) > most {
		labels = append(labels, fmt.Sprintf("and %d more", len(indexes)-most))
	}
	return strings.Join(labels, ", ")
}

package datafile

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Find returns the index of a column, given as a number from 1, a name in any
// letter case, or "" for the only one that holds numbers.
func (t *Table) Find(column string) (int, error) {
	if column = strings.TrimSpace(column); column == "" {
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
		return 0, t.errorf(0, "there is no column %.40q; the columns are %s", column, t.list(t.where(func(int) bool { return true })))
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

func (t *Table) onlyNumeric() (int, error) {
	found := t.where(t.Numeric)
	switch {
	case t.width == 1 || t.bare:
		return 0, nil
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

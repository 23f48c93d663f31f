package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Numbers returns the values of a column, which are finite and at least one.
// The column is a number from 1, a name in any letter case, or "" for the only
// column that holds numbers.
func (t *Table) Numbers(column string) ([]float64, error) {
	index, err := t.find(strings.TrimSpace(column))
	if err != nil {
		return nil, err
	}
	var values []float64
	skip := t.header != nil
	err = t.eachRow(func(line int, cells []string) error {
		if skip {
			skip = false
			return nil
		}
		x, ok := parseNumber(cells[index])
		if !ok {
			return t.errorf(line, "column %s %s", t.label(index), diagnose(cells[index]))
		}
		values = append(values, x)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("%s: the file holds only a header; add a row of numbers", t.file)
	}
	return values, nil
}

func (t *Table) find(column string) (int, error) {
	if n, err := strconv.Atoi(column); err == nil && 1 <= n && n <= len(t.numeric) {
		return n - 1, nil
	}
	if column == "" {
		return t.onlyNumeric()
	}
	found := t.columnsWhere(func(i int) bool { return t.header != nil && t.header[i] == column })
	if len(found) == 0 {
		found = t.columnsWhere(func(i int) bool { return t.header != nil && strings.EqualFold(t.header[i], column) })
	}
	switch len(found) {
	case 0:
		return 0, fmt.Errorf("%s: there is no column %.40q; set column to one of %s",
			t.file, column, t.list(t.columnsWhere(func(int) bool { return true })))
	case 1:
		return found[0], nil
	}
	return 0, fmt.Errorf("%s: several columns are called %.40q; set column to the number of one of %s",
		t.file, column, t.list(found))
}

func (t *Table) onlyNumeric() (int, error) {
	found := t.columnsWhere(func(i int) bool { return t.numeric[i] })
	switch {
	case len(t.numeric) == 1:
		return 0, nil
	case len(found) == 1:
		return found[0], nil
	case len(found) == 0:
		return 0, fmt.Errorf("%s: no column holds numbers; write them like 1234.5, with no unit or comma", t.file)
	}
	return 0, fmt.Errorf("%s: several columns hold numbers; set column to one of %s", t.file, t.list(found))
}

func (t *Table) columnsWhere(keep func(index int) bool) (indexes []int) {
	for i := range t.numeric {
		if keep(i) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (t *Table) label(index int) string {
	if t.header == nil {
		return strconv.Itoa(index + 1)
	}
	return fmt.Sprintf("%d (%.40q)", index+1, t.header[index])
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

// parseNumber accepts finite decimal numbers only, unlike strconv.
func parseNumber(cell string) (float64, bool) {
	if strings.Trim(cell, "0123456789.+-eE") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

func isNumber(cell string) bool {
	_, ok := parseNumber(cell)
	return ok
}

// nonValues is how programs write a value that is missing or infinite.
var nonValues = []string{"", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "infinity"}

func isNonValue(cell string) bool {
	return slices.Contains(nonValues, strings.ToLower(strings.TrimLeft(cell, "+-")))
}

// isName reports whether a cell could head a column. A missing or mangled
// number cannot, so that a bad first row is reported instead of dropped.
func isName(cell string) bool {
	mantissa, _, _ := strings.Cut(strings.ToLower(cell), "e")
	numberLike := strings.ContainsFunc(mantissa, unicode.IsDigit) && !strings.ContainsFunc(mantissa, unicode.IsLetter)
	return strings.ContainsFunc(cell, unicode.IsLetter) && !numberLike && !isNonValue(cell)
}

// diagnose gives the cause and remedy for a cell that is not a number.
func diagnose(cell string) string {
	switch {
	case isNonValue(cell):
		return fmt.Sprintf("has no finite value (%.40q); fill it in or remove the row", cell)
	case isNumber(strings.ReplaceAll(cell, ",", "")):
		return fmt.Sprintf("holds %.40q, a number with a comma; write it like 1234.5", cell)
	}
	return fmt.Sprintf("holds %.40q, which is not a number; correct it, or begin the line with #", cell)
}

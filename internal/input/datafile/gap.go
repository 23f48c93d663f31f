package datafile

import "strings"

// Gaps finds where a table of one column may have lost a value without skipping a
// row, for a caller to whom each value's position matters. stray is the line of a
// row between the heading asked for and the first value that was taken for another
// heading, though it has a digit. blank is that of the first blank row before the
// last value. Each is 0 if there is none.
func (t *Table) Gaps(column string, s *Selection) (stray, blank int) {
	if t.width != 1 {
		return 0, 0
	}
	headed := false
	for r := range t.rows {
		switch {
		case r.line >= s.Lines[len(s.Lines)-1]:
			return stray, blank
		case r.comment:
		case r.blank():
			if blank == 0 && (headed || r.line > s.Lines[0]) {
				blank = r.line
			}
		case r.line >= s.Lines[0]:
		case headed && !r.holdsUnits() && strings.ContainsAny(r.cells[0], "0123456789"):
			stray = r.line
		case strings.EqualFold(strings.TrimSpace(r.cells[0]), column):
			headed = true
		}
	}
	return stray, blank
}

package datafile

import (
	"slices"
	"strings"
)

// A lookout finds where a second table begins: at a row of names that is not the
// header again, over a row of values as wide. Either a blank line comes before it,
// or it shares a name with the header.
type lookout struct {
	// parted is set after a blank line, and spaced if one came before the last row too.
	parted, spaced bool
	// from is the first line of the run of rows of names just seen, or 0, and heading is its last row.
	from    int
	heading row
}

// isName reports whether a cell could head a column, as <1 and 12ms could not.
func isName(cell string) bool { return kindOf(cell) == textKind && !nearValue().MatchString(cell) }

// begins reports whether a row is the first of a second table's values.
func (s *sieve) begins(r row) bool {
	parted := s.parted && !s.spaced
	s.spaced, s.parted = s.parted, false
	if !parted && s.from == 0 {
		return false
	}
	if s.noteHeading(r) {
		return false
	}
	if s.from > 0 && s.underHeading(r) {
		return true
	}
	s.from = 0
	return false
}

// noteHeading keeps a row if it has names only, or names and years.
func (s *sieve) noteHeading(r row) bool {
	if !s.laidOut() || slices.ContainsFunc(r.cells, func(cell string) bool { return isNumber(cell) && !isYear(cell) }) ||
		slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" && !isName(cell) && !isYear(cell) }) || !slices.ContainsFunc(r.cells, isName) {
		return false
	}
	if s.from == 0 {
		s.from = r.line
	}
	s.heading = r
	s.heading.cells = slices.Clone(r.cells)
	return true
}

// noteSkipped looks at a row that could not be used, which may be a heading with no blank line above.
func (s *sieve) noteSkipped(r row) {
	if len(s.headers) == 0 || s.from > 0 {
		return
	}
	for i, name := range s.headers[0].cells[:min(len(r.cells), len(s.headers[0].cells))] {
		if name != "" && name == r.cells[i] {
			s.noteHeading(r)
			return
		}
	}
}

func (s *sieve) underHeading(r row) bool {
	h := s.heading
	if len(h.cells) != len(r.cells) || filled(h.cells) < min(2, s.width) || h.says(failure()) || s.width == 1 && h.says(mishap()) || s.repeatsHeader(h) {
		return false
	}
	if !slices.ContainsFunc(s.kinds, kind.isValue) || s.labels[h.cells[0]] {
		return false
	}
	years := 0
	for i, cell := range h.cells {
		if kindOf(r.cells[i]).isValue() && isName(cell) {
			return true
		}
		years += rank(isYear(cell) && !isYear(r.cells[i]))
	}
	return years > 1
}

func (l *layout) repeatsHeader(r row) bool {
	return slices.ContainsFunc(l.headers, func(header row) bool { return slices.EqualFunc(header.cells, r.cells, strings.EqualFold) })
}

package datafile

import (
	"slices"
	"strings"
)

// A lookout finds where a second table begins: at a row of names that is not the
// header again, over a row of values as wide. A blank line comes before it, or it
// shares a name with the header, or the values below are far from those above.
type lookout struct {
	// parted is set after a blank line, and spaced if one came before the last row too.
	parted, spaced bool
	// from is the first line of the run of rows of names just seen, or 0, and heading is its last row.
	from    int
	heading row
	// weak is set when that row has no other sign of a heading than its names.
	weak bool
	// tried counts the unusable rows looked at, and doubted those that may be headings.
	tried   int
	doubted rowCount
}

// isName reports whether a cell could head a column, as <1 and 12ms could not.
func isName(cell string) bool { return kindOf(cell) == textKind && !nearValue().MatchString(cell) }

// begins reports whether a row is the first of a second table's values.
func (s *sieve) begins(r row, readers []*reader, above *Selection) bool {
	parted := s.parted && !s.spaced
	s.spaced, s.parted = s.parted, false
	if !parted && s.from == 0 {
		return false
	}
	if s.noteHeading(r) {
		return false
	}
	if s.from > 0 && s.underHeading(r) && len(above.Lines) > 0 {
		if !s.weak || s.doubted.count == 0 && leaps(r, readers, above) {
			return true
		}
		s.doubted.add(s.heading.line)
	}
	s.from, s.weak = 0, false
	return false
}

// leaps reports whether a row has a number several ranges away from all those above it.
func leaps(r row, readers []*reader, above *Selection) bool {
	const fewest, ranges = 5, 3
	for i, c := range readers {
		if c.Type != Number || len(above.Lines) < fewest || c.Index >= len(r.cells) {
			continue
		}
		n, _ := readAmount(r.cells[c.Index])
		low, high := slices.Min(above.Numbers[i]), slices.Max(above.Numbers[i])
		if x := n.under(c.mark); n.valid != 0 && max(low-x, x-high) > ranges*(high-low) {
			return true
		}
	}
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
	const mostTried = 100
	if len(s.headers) == 0 || s.from > 0 {
		return
	}
	for i, name := range s.headers[0].cells[:min(len(r.cells), len(s.headers[0].cells))] {
		if name != "" && name == r.cells[i] {
			s.noteHeading(r)
			return
		}
	}
	s.tried++
	if s.tried <= mostTried && s.width > 1 && s.separator != spaces && !r.says(mishap()) {
		s.weak = s.noteHeading(r)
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

package datafile

import (
	"slices"
	"strings"
)

// commentMarks begin a comment, unless the line is a row of the table.
var commentMarks = [...]string{"#", "//", "%", "```"}

// cutMark returns a comment line without its mark, and the mark's number from 1,
// or 0. A spreadsheet's error, such as #N/A, is a missing value and not a comment.
func cutMark(line string) (string, uint8) {
	line = strings.TrimLeft(line, " \t")
	if line == "" || line[0] > '/' && line[0] != '`' {
		return line, 0
	}
	for i, mark := range commentMarks {
		if bare, found := strings.CutPrefix(line, mark); found && !spreadsheetError().MatchString(line) {
			return bare, uint8(i + 1)
		}
	}
	return line, 0
}

// glued returns a comment's mark if text follows it at once, and otherwise 0.
func glued(bare string, mark uint8) uint8 {
	if bare == "" || bare[0] == ' ' || bare[0] == '\t' {
		return 0
	}
	return mark
}

// withMark returns a comment as a row of data, with its mark in the first cell.
func (r row) withMark() row {
	r.cells = slices.Clone(r.cells)
	r.cells[0] = commentMarks[r.glued-1] + r.cells[0]
	r.comment, r.glued = false, 0
	return r
}

func (s sampled) asData() sampled {
	s.row, s.kinds = s.withMark(), slices.Clone(s.kinds)
	s.kinds[0] = textKind
	return s
}

// hasColumns reports whether a comment has the table's columns, with values where it has them.
func (l *layout) hasColumns(r row) bool {
	if len(r.cells) != l.width {
		return false
	}
	values := 0
	for i, k := range l.kinds {
		switch cell := r.cells[i]; {
		case !k.isValue():
		case kindOf(cell) == k:
			values++
		case i == 0 || strings.Contains(cell, " "):
			return false
		}
	}
	return values > 0
}

// admits reports whether a comment is a row of data, such as "#support,9.4". The
// mark must be part of a name, and one that the table does not also have without it.
func (l *layout) admits(r row) bool {
	return r.glued > 0 && l.width > 1 && l.kinds[0] == textKind && !l.labels[r.cells[0]] && l.hasColumns(r)
}

// admitMarked makes data of the comments in a sample that are. Above the first plain
// row of data they need a header over them, or others of their sort below.
func (l *layout) admitMarked(all []sampled) {
	admitted := func(s sampled) bool { return l.admits(s.row) }
	from := slices.IndexFunc(all, func(s sampled) bool { return l.holdsData(s) || !s.comment && l.heads(s) })
	if from < 0 || l.holdsData(all[from]) && slices.ContainsFunc(all[from:], admitted) {
		from = 0
	}
	for i := from; i < len(all); i++ {
		if admitted(all[i]) {
			all[i] = all[i].asData()
		}
	}
}

// A rowCount counts rows of one sort.
type rowCount struct{ count, first int }

func (c *rowCount) add(line int) {
	if c.count == 0 {
		c.first = line
	}
	c.count++
}

// comment returns a comment as data if it is that, and counts it if it may be.
func (s *sieve) comment(r row) (row, bool) {
	switch {
	case r.line >= s.start && s.admits(r):
		s.marked.add(r.line)
		return r.withMark(), true
	case r.line < s.start && (s.width == 1 || len(s.headers) > 0 && r.line <= s.headers[0].line):
	case s.hasColumns(r), s.amongNames(r):
		s.commented.add(r.line)
	}
	return r, false
}

// amongNames reports whether a comment could be a row of a table that has no values.
func (s *sieve) amongNames(r row) bool {
	return r.glued > 0 && s.width > 1 && len(r.cells) == s.width && s.separator != spaces && !slices.ContainsFunc(s.kinds, kind.isValue)
}

// uncomment returns a line without its mark, and whether it had one.
func uncomment(line string) (string, bool) {
	bare, mark := cutMark(line)
	return bare, mark > 0
}

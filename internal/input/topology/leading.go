package topology

import (
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/datafile"
)

// leading returns the edges just above the line where the table was taken to
// begin. A table begins at its first number, so edges with a unit or a gap in
// place of one would otherwise be lost as its titles.
func (l *edgeList) leading(data []byte, first int) (edges []edge) {
	data, err := datafile.Unpack(data, l.File.MostBytes)
	if err != nil {
		return nil
	}
	text, _, err := datafile.DecodeAs(data, l.File.Encoding)
	lines := strings.SplitN(text, "\n", first+1)
	if err != nil || len(lines) < first || strings.IndexAny(strings.TrimSpace(text), "[{") == 0 {
		return nil
	}
	separator, headed := separatorOf(lines[first-1]), l.ends[0] != ""
	header, _ := strconv.Atoi(l.File.Header) // It is 0 unless the study gives the line.
	for line := first - 1; line > header; line-- {
		cells := cellsOf(lines[line-1])
		if cells == nil {
			// The header may be a comment.
			if lower := strings.ToLower(lines[line-1]); headed && strings.Contains(lower, strings.ToLower(l.ends[0])) && strings.Contains(lower, strings.ToLower(l.ends[1])) {
				break
			}
			continue
		}
		e, ok := l.edgeOf(cells, separator == ' ')
		e.line = line
		if !ok && len(cells) != len(l.table.Names()) {
			l.title = e
		}
		// Below a header, a row with a bad speed is a faulty edge and not a title.
		_, err := l.capacity(e, l.readRate)
		if !ok || separatorOf(lines[line-1]) != separator || err != nil && !headed {
			break
		}
		edges = append(edges, e)
	}
	slices.Reverse(edges)
	return edges
}

// edgeOf reports false for a header, and for a row of another shape than the
// table's. Where spaces part the cells, a short row is taken for a title.
func (l *edgeList) edgeOf(cells []string, spaced bool) (e edge, ok bool) {
	cell := func(k int) string {
		if index := l.columns[k].Index; index < len(cells) {
			return cells[index]
		}
		return ""
	}
	e.source, e.target = cell(0), cell(1)
	for k, c := range l.columns[2:] {
		e.attributes = append(e.attributes, [2]string{columnKey(c.Index), cell(2 + k)})
	}
	width := len(l.table.Names())
	fits := len(cells) == width || len(cells) < width && !spaced
	named := l.ends[0] == "" && l.table.Has(e.source) && l.table.Has(e.target)
	return e, fits && !named && e.source != "" && e.target != "" && !l.isHeader(e.source, e.target)
}

func separatorOf(line string) rune {
	for _, separator := range "\t;|," {
		if strings.ContainsRune(line, separator) {
			return separator
		}
	}
	return ' '
}

// cellsOf returns nil for a blank line or a comment.
func cellsOf(line string) (cells []string) {
	t, err := datafile.Read("", []byte(line+"\n"), datafile.Options{})
	if err != nil {
		return nil
	}
	columns := make([]datafile.Column, len(t.Names()))
	for i := range columns {
		columns[i] = datafile.Column{Index: i, Type: datafile.Text, Optional: true}
	}
	row, err := t.Headless().Select(columns...)
	if err != nil {
		return nil
	}
	return slices.Concat(row.Texts...)
}

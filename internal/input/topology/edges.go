package topology

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// The names that a header may give to an edge's ends, and to its capacity. The
// last may add a unit, as in "capacity (Gbps)".
var (
	endNames = [][2]string{
		{"from", "to"}, {"source", "target"}, {"source", "destination"}, {"src", "dst"}, {"src", "dest"},
		{"origin", "destination"}, {"node1", "node2"}, {"node_a", "node_b"}, {"start", "end"}, {"tail", "head"},
	}
	capacityNames = []string{"capacity", "bandwidth", "speed", "rate"}
	nameWithUnit  = lazy.Regexp(`^(?i:` + strings.Join(capacityNames, "|") + `)?[ _(\[]*((?i:[kmgt]?(?:bps|bit/s|b/s)))[)\]]?$`)
)

// An edgeList is a table and what its columns mean.
type edgeList struct {
	table *datafile.Table
	// ends holds the header's names for the ends, if it has usual ones.
	ends [2]string
	// columns holds those of the two ends, then one for each of speeds.
	columns []datafile.Column
	speeds  []speedColumn
}

type speedColumn struct{ attribute, unit string }

// ReadEdges reads a table that has a two-way edge in each row; data is the file
// that it came from. Errors name the file and the line.
func ReadEdges(name string, data []byte, table *datafile.Table, readRate RateReader) (*Graph, datafile.Skipped, error) {
	l := &edgeList{table: table}
	err := l.findByName()
	if err == nil && l.columns == nil {
		err = inFile(name, l.findByPosition())
	}
	if err != nil {
		return nil, datafile.Skipped{}, err
	}
	rows, err := l.table.Select(l.columns...)
	if err != nil {
		return nil, datafile.Skipped{}, err
	}
	edges, err := l.edges(rows)
	if err != nil {
		return nil, datafile.Skipped{}, err
	}
	d := &drawing{edges: append(l.leading(data, rows.Lines[0], readRate), edges...)}
	d.nodesFromEdges()
	g, err := d.graph(readRate)
	return g, rows.Skipped, inFile(name, err)
}

func (l *edgeList) want(index int, optional bool) {
	l.columns = append(l.columns, datafile.Column{Index: index, Type: datafile.Text, Optional: optional})
}

func (l *edgeList) wantSpeed(index int, attribute, unit string) {
	l.want(index, true)
	l.speeds = append(l.speeds, speedColumn{attribute, unit})
}

// findByName leaves the columns unset if no header names the ends.
func (l *edgeList) findByName() error {
	t := l.table
	i := slices.IndexFunc(endNames, func(ends [2]string) bool { return t.Has(ends[0]) && t.Has(ends[1]) })
	if i < 0 {
		return nil
	}
	l.ends = endNames[i]
	for _, name := range slices.Concat(l.ends[:], []string{rawSpeed}, capacityNames) {
		if !t.Has(name) {
			continue
		}
		switch index, err := t.Find(name); {
		case err != nil:
			return err
		case len(l.columns) < len(l.ends):
			l.want(index, false)
		case name == rawSpeed:
			l.wantSpeed(index, rawSpeed, "")
		default:
			l.wantSpeed(index, "capacity", "")
		}
	}
	for index, name := range t.Names() {
		if m := nameWithUnit().FindStringSubmatch(name); m != nil {
			l.wantSpeed(index, "capacity", m[1])
		}
	}
	// An edge whose capacity has a unit can pass for a better header than the real one.
	top := t.Names()
	if slices.ContainsFunc(l.columns[len(l.ends):], func(c datafile.Column) bool { return strings.IndexAny(top[c.Index], "0123456789") == 0 }) {
		l.table = t.Headless()
	}
	return nil
}

func (l *edgeList) findByPosition() error {
	top := l.table.Names()
	if len(top) != 2 && len(top) != 3 {
		return errorAt(1, "the file is not GraphML, GML or a list of edges; give a list two or three columns, or a header such as from,to,capacity")
	}
	l.want(0, false)
	l.want(1, false)
	// The top row is a header only if it has words where the others have numbers.
	wordy := func(i int) bool { return len(top[i]) > len("n/a") && !hasDigit(top[i]) }
	header := l.table.Numeric(0) && l.table.Numeric(1) && !hasDigit(top[0]+top[1])
	if len(top) == 3 {
		header = header || wordy(2)
		if m := nameWithUnit().FindStringSubmatch(top[2]); m != nil {
			l.wantSpeed(2, "capacity", m[1])
		} else if strings.EqualFold(top[2], rawSpeed) {
			l.wantSpeed(2, rawSpeed, "")
		} else {
			l.wantSpeed(2, "capacity", "")
		}
	}
	if !header {
		l.table = l.table.Headless()
	}
	return nil
}

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

func isBareNumber(text string) bool {
	return hasDigit(text) && strings.Trim(text, "0123456789.,eE+-' ") == ""
}

func (l *edgeList) isHeader(source, target string) bool {
	return strings.EqualFold(source, l.ends[0]) && strings.EqualFold(target, l.ends[1])
}

func (l *edgeList) edges(rows *datafile.Selection) ([]edge, error) {
	edges := make([]edge, len(rows.Lines))
	for i, line := range rows.Lines {
		edges[i] = edge{source: rows.Texts[0][i], target: rows.Texts[1][i], line: line}
	}
	for k, s := range l.speeds {
		cells := rows.Texts[2+k]
		// The table knows how the file spells numbers and gaps. It finds none in a
		// column where every cell has a unit, which is no fault.
		numbers, err := l.table.Select(datafile.Column{Index: l.columns[2+k].Index, Optional: true})
		if err != nil && slices.ContainsFunc(cells, isBareNumber) {
			return nil, err
		}
		for i, cell := range cells {
			if err == nil {
				if at, found := slices.BinarySearch(numbers.Lines, rows.Lines[i]); found {
					cell = s.spell(numbers.Numbers[0][at])
				}
			}
			edges[i].attributes = append(edges[i].attributes, [2]string{s.attribute, cell})
		}
	}
	// Files that were joined together repeat their header.
	return slices.DeleteFunc(edges, func(e edge) bool { return l.isHeader(e.source, e.target) }), nil
}

func (s speedColumn) spell(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strings.TrimSpace(strconv.FormatFloat(x, 'g', -1, 64) + " " + s.unit)
}

// leading returns the edges just above the line where the table was taken to
// begin. A table begins at its first number, so edges with a unit or a gap in
// place of one would otherwise be lost as its titles.
func (l *edgeList) leading(data []byte, first int, readRate RateReader) (edges []edge) {
	text, err := datafile.Decode(data)
	lines := strings.SplitN(text, "\n", first+1)
	if err != nil || len(lines) < first || strings.IndexAny(strings.TrimSpace(text), "[{") == 0 {
		return nil
	}
	separator, headed := separatorOf(lines[first-1]), l.ends[0] != ""
	for line := first - 1; line > 0; line-- {
		cells := cellsOf(lines[line-1])
		if cells == nil {
			// The header may be a comment.
			if lower := strings.ToLower(lines[line-1]); headed && strings.Contains(lower, l.ends[0]) && strings.Contains(lower, l.ends[1]) {
				break
			}
			continue
		}
		e, ok := l.edgeOf(cells, separator == ' ')
		// Below a header, a row with a bad speed is a faulty edge and not a title.
		_, err := speedOf(e.attributes).megabits(readRate)
		if !ok || separatorOf(lines[line-1]) != separator || err != nil && !headed {
			break
		}
		e.line = line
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
	for k, s := range l.speeds {
		e.attributes = append(e.attributes, [2]string{s.attribute, cell(2 + k)})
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

// nodesFromEdges lists the edges' ends in order of first mention.
func (d *drawing) nodesFromEdges() {
	seen := map[string]bool{}
	for _, e := range d.edges {
		for _, id := range []string{e.source, e.target} {
			if !seen[id] {
				seen[id] = true
				d.nodes = append(d.nodes, node{id: id, line: e.line})
			}
		}
	}
}

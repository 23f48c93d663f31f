package topology

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/datafile"
)

// An edgeList is a table and what its columns mean.
type edgeList struct {
	Options
	drawing
	table    *datafile.Table
	readRate RateReader
	// ends holds the header's names for the ends, if they were found by name.
	ends [2]string
	// columns holds those of the two ends, then one for each of speeds, then any
	// for the unit and the direction.
	columns []datafile.Column
	// direction is the column that may say which edges are one-way. Its key is "" if there is none.
	direction field
	// unsure is set when the top row is taken for an edge, but may be a header.
	unsure bool
	// title is the row of another width, if any, just above the first edge.
	title edge
}

// ReadEdges reads a table that has an edge in each row; data is the file that it
// came from. It also returns the rows that it selected. Errors name the file and the line.
func ReadEdges(name string, data []byte, table *datafile.Table, o Options, readRate RateReader) (*Graph, *datafile.Selection, error) {
	if o.Label != "" {
		return nil, nil, inFile(name, errorAt(1, `a list of edges has no labels; remove "label", and name the columns of the ends under "from" and "to"`))
	}
	l := &edgeList{Options: o, table: table, readRate: readRate}
	if err := l.findColumns(); err != nil {
		return nil, nil, inFile(name, err)
	}
	rows, err := l.table.Select(l.columns...)
	if err != nil {
		return nil, nil, err
	}
	edges, err := l.read(rows)
	if err != nil {
		return nil, nil, inFile(name, err)
	}
	l.edges = append(l.leading(data, rows.Lines[0]), edges...)
	for _, step := range []func() error{l.direct, l.nodesFromEdges} {
		if err := step(); err != nil {
			return nil, nil, inFile(name, err)
		}
	}
	l.doubtTop()
	l.doubtTitle()
	l.doubtReturns()
	g, err := l.graph(name, o, readRate)
	return g, rows, err
}

// columnKey names a column among an edge's attributes.
func columnKey(index int) string { return strconv.Itoa(index) }

func (l *edgeList) isHeader(source, target string) bool {
	return strings.EqualFold(source, l.ends[0]) && strings.EqualFold(target, l.ends[1])
}

// read makes an edge of each row, and adds the speeds' warnings to the rows'.
func (l *edgeList) read(rows *datafile.Selection) ([]edge, error) {
	edges := make([]edge, len(rows.Lines))
	for i, line := range rows.Lines {
		edges[i] = edge{source: rows.Texts[0][i], target: rows.Texts[1][i], line: line}
	}
	missing := strings.Split(l.File.Missing, "\n")
	for k, c := range l.columns[2:] {
		cells, numbers := rows.Texts[2+k], &datafile.Selection{}
		if k < len(l.speeds) {
			// The table knows how the file spells numbers and gaps. It finds none in a
			// column where every cell has a unit, which is no fault.
			found, err := l.table.Select(datafile.Column{Index: c.Index, Optional: true})
			if err == nil {
				numbers = found
			} else if slices.ContainsFunc(cells, isBareNumber) {
				return nil, err
			}
		}
		rows.Warnings = slices.Compact(slices.Sorted(slices.Values(slices.Concat(rows.Warnings, numbers.Warnings))))
		for i, cell := range cells {
			if k < len(l.speeds) && l.isHeader(edges[i].source, edges[i].target) && squeeze(cell) != squeeze(l.speeds[k].name) {
				return nil, errorAt(edges[i].line, "a second table starts here, with %.40q in place of %s; keep one", cell, l.speeds[k].title)
			}
			// The table would read a percentage, a price or a duration as a plain number.
			if at, found := slices.BinarySearch(numbers.Lines, rows.Lines[i]); found && !strings.ContainsAny(cell, "%:$€£¥") {
				cell = spellCell(numbers.Numbers[0][at])
			} else if isListed(cell, missing) {
				cell = ""
			}
			edges[i].attributes = append(edges[i].attributes, [2]string{columnKey(c.Index), cell})
		}
	}
	// Files that were joined together repeat their header.
	return slices.DeleteFunc(edges, func(e edge) bool { return l.isHeader(e.source, e.target) }), nil
}

func spellCell(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

var (
	// directionWords tells whether an edge so described is one-way.
	directionWords = map[string]bool{
		"directed": true, "oneway": true, "unidirectional": true, "simplex": true,
		"undirected": false, "twoway": false, "bidirectional": false, "duplex": false, "mutual": false, "both": false,
	}
	// answers are those to a column named by one of directionWords.
	answers = map[string]bool{"true": true, "yes": true, "1": true, "false": false, "no": false, "0": false}
)

var squeezer = strings.NewReplacer(" ", "", "_", "", "-", "", ".", "")

// squeeze puts a word in lower case, without the marks that join its parts.
func squeeze(word string) string { return strings.ToLower(squeezer.Replace(word)) }

// direct applies the column of directions. One that has no word of direction in
// it, such as a type that is fibre or copper, is left unread.
func (l *edgeList) direct() error {
	if l.direction.key == "" {
		return nil
	}
	asksOneWay, isQuestion := directionWords[squeeze(l.direction.name)]
	var strange *edge
	understood := false
	for i := range l.edges {
		e := &l.edges[i]
		word := squeeze(e.attributes.get(l.direction.key))
		oneWay, known := directionWords[word]
		if yes, found := answers[word]; found && isQuestion {
			oneWay, known = yes == asksOneWay, true
		}
		e.directed, understood = oneWay, understood || known
		if !known && word != "" && strange == nil {
			strange = e
		}
	}
	switch {
	case understood && strange != nil:
		return errorAt(strange.line, `%s is %.40q; write directed or undirected, or give "directed" for all edges`, l.direction.title, strange.attributes.get(l.direction.key))
	case !understood:
		l.unread = append(l.unread, l.direction)
	}
	return nil
}

// doubtTop warns of a top row of words that joins two nodes to nothing else.
func (l *edgeList) doubtTop() {
	if !l.unsure || len(l.edges) < 2 {
		return
	}
	top := l.edges[0]
	touches := func(e edge) bool {
		return e.source == top.source || e.source == top.target || e.target == top.source || e.target == top.target
	}
	if !slices.ContainsFunc(l.edges[1:], touches) {
		l.warnAt(top.line, "%.40q and %.40q are read as nodes, though no other row has them; give header: %d if this row names the columns, or header: none", top.source, top.target, top.line)
		l.noPath = fmt.Sprintf(`if line %d of the file is a header, add header: %[1]d to "topology"`, top.line)
	}
}

// doubtTitle warns of a row that was passed over though it starts with two nodes.
func (l *edgeList) doubtTitle() {
	has := func(id string) bool { return slices.ContainsFunc(l.nodes, func(n node) bool { return n.id == id }) }
	if has(l.title.source) && has(l.title.target) {
		l.warnAt(l.title.line, "this row is taken for a title, as it has not the columns of the others; remove it, or write it as they are")
	}
}

// doubtReturns warns of a two-way edge that is listed from both its ends.
func (l *edgeList) doubtReturns() {
	if l.Directed != Unset {
		return
	}
	lines := make(map[[2]string]int, len(l.edges))
	for _, e := range l.edges {
		if e.directed || e.source == e.target {
			continue
		}
		if line, found := lines[[2]string{e.target, e.source}]; found {
			l.warnAt(e.line, "%.40q and %.40q are also joined on line %d, and the two capacities are added up; give directed: true if each row is one direction, or directed: false", e.source, e.target, line)
			return
		}
		lines[[2]string{e.source, e.target}] = e.line
	}
}

package topology

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/datafile"
)

// endNames are those that a header may give to an edge's ends.
var endNames = [][2]string{
	{"from", "to"}, {"source", "target"}, {"source", "destination"}, {"src", "dst"}, {"src", "dest"},
	{"origin", "destination"}, {"node1", "node2"}, {"node_a", "node_b"}, {"start", "end"}, {"tail", "head"},
}

// namesEnds reports whether two headings are a pair of endNames with the same word
// before or after, as in from_node and to_node.
func namesEnds(a, b string) bool {
	a, b = squeeze(a), squeeze(b)
	return slices.ContainsFunc(endNames, func(ends [2]string) bool {
		from, to := squeeze(ends[0]), squeeze(ends[1])
		return strings.HasPrefix(a, from) && b == to+a[len(from):] || strings.HasSuffix(a, from) && b == a[:len(a)-len(from)]+to
	})
}

// findColumns settles the header, and what each column is.
func (l *edgeList) findColumns() error {
	// A first edge with no capacity looks to the table like a header above row names.
	top := l.table.Names()
	open := l.File.Header == ""
	short := open && l.From == "" && len(top) == 3 && top[0] == "" && top[1] != "" &&
		!l.table.Numeric(0) && l.table.Numeric(2) && !namesEnds(top[1], top[2])
	if l.File.Header == "none" || short {
		l.table = l.table.Headless()
	}
	from, to, err := l.findEnds()
	if err != nil {
		return err
	}
	if l.ends[0] == "" && open && !l.topIsHeader(from, to) {
		l.unsure = short || l.table.Names()[from] != "" && !hasDigit(strings.Join(l.table.Names()[2:], ""))
		l.table = l.table.Headless()
	}
	fields, err := l.fields(from, to)
	if err != nil {
		return err
	}
	speeds, err := l.findSpeeds(fields)
	if err != nil {
		return err
	}
	l.columns = []datafile.Column{{Index: from, Type: datafile.Text}, {Index: to, Type: datafile.Text}}
	for _, f := range speeds {
		l.want(f)
	}
	if i := slices.IndexFunc(fields, func(f field) bool { return unitName().MatchString(f.name) }); i >= 0 && len(speeds) > 0 {
		l.unitKey = fields[i].key
		l.want(fields[i])
	}
	for _, name := range []string{"directed", "oneway", "undirected", "bidirectional", "direction", "type"} {
		if i := slices.IndexFunc(fields, func(f field) bool { return squeeze(f.name) == name }); i >= 0 && l.Directed == Unset {
			l.direction = fields[i]
			l.want(l.direction)
			fields = slices.Delete(fields, i, i+1)
			break
		}
	}
	return l.setSpeeds(speeds, fields, 1, l.Options, l.readRate)
}

func (l *edgeList) want(f field) {
	l.columns = append(l.columns, datafile.Column{Index: f.column, Type: datafile.Text, Optional: true})
}

// names returns the columns' names, without the empty columns that separators
// at the ends of the lines make.
func (l *edgeList) names() []string {
	const mostEmpty = 20
	names := l.table.Names()
	for least := max(2, len(names)-mostEmpty); len(names) > least && names[len(names)-1] == ""; names = names[:len(names)-1] {
		if strings.Join(l.cells(len(names)-1), "") != "" {
			break
		}
	}
	return names
}

// cells returns a column's text, or nothing if it cannot be read.
func (l *edgeList) cells(column int) []string {
	rows, err := l.table.Select(datafile.Column{Index: 0, Type: datafile.Text, Optional: true}, datafile.Column{Index: column, Type: datafile.Text, Optional: true})
	if err != nil {
		return nil
	}
	return rows.Texts[1]
}

// findEnds returns the columns of the ends, and sets ends if it found them by name.
func (l *edgeList) findEnds() (from, to int, err error) {
	t, top := l.table, l.names()
	wanted := [2]string{l.From, l.To}
	if i := slices.IndexFunc(endNames, func(ends [2]string) bool { return t.Has(ends[0]) && t.Has(ends[1]) }); i >= 0 && l.From == "" {
		wanted = endNames[i]
	}
	for i := 1; i < len(top) && len(top) > 3 && wanted[0] == ""; i++ {
		if j := slices.IndexFunc(top[:i], func(name string) bool { return namesEnds(name, top[i]) }); j >= 0 {
			wanted = [2]string{top[j], top[i]}
		}
	}
	switch {
	case wanted[0] != "":
	case len(top) != 2 && len(top) != 3, top[0] == "" && top[1] != "":
		return 0, 0, errorAt(1, `the file is not GraphML, GML or a list of edges; give a list two or three columns or a header such as from,to,capacity, or name its columns under "from" and "to"`)
	default:
		return 0, 1, nil
	}
	from, err = t.Find(wanted[0])
	if err == nil {
		to, err = t.Find(wanted[1])
	}
	if err == nil && from == to {
		err = errorAt(1, `"from" and "to" are one column; name two`)
	}
	switch {
	case !isBareNumber(wanted[0]) && !isBareNumber(wanted[1]):
		l.ends = wanted
	case !isBareNumber(wanted[0]) || !isBareNumber(wanted[1]):
		l.ends = [2]string{t.Names()[from], t.Names()[to]}
	}
	return from, to, err
}

// topIsHeader judges a top row that does not have the usual names. It is a header
// if it names the ends or a speed, or has words where the other rows have numbers.
func (l *edgeList) topIsHeader(from, to int) bool {
	t, top := l.table, l.table.Names()
	if t.Numeric(from) && t.Numeric(to) && !hasDigit(top[from]+top[to]) {
		return true
	}
	words := false
	for i, name := range top {
		switch {
		case i == from, i == to:
		case field{name: name}.speedRank() >= 0, rateUnit().MatchString(t.UnitOf(i)), strings.EqualFold(name, l.Speed) && name != "" && !isBareNumber(name):
			return true
		default:
			words = words || otherName().MatchString(name) || len(name) > len("n/a") && !hasDigit(name)
		}
	}
	return (words || namesEnds(top[from], top[to])) && !l.recurs(top[from], top[to], from, to)
}

// recurs reports whether either of two names is an end of a row below the top.
func (l *edgeList) recurs(a, b string, from, to int) bool {
	rows, err := l.table.Select(datafile.Column{Index: from, Type: datafile.Text}, datafile.Column{Index: to, Type: datafile.Text})
	if err != nil {
		return false
	}
	for i := range rows.Lines {
		// A row that has both in their places is the header again.
		if x, y := rows.Texts[0][i], rows.Texts[1][i]; (x == a) != (y == b) || x == b || y == a {
			return true
		}
	}
	return false
}

// fields lists the columns other than the ends.
func (l *edgeList) fields(from, to int) (fields []field, err error) {
	t, names := l.table, l.names()
	// An edge whose capacity has a unit can pass for a better header than the real one.
	displaced := l.ends[0] != "" && !strings.EqualFold(squeeze(t.Names()[from]), squeeze(l.ends[0]))
	if displaced && slices.ContainsFunc(names, startsWithDigit) {
		l.table = t.Headless()
		clear(names)
	}
	for _, name := range append([]string{rawSpeed}, speedWords...) {
		if t.Has(name) && l.Speed == "" && l.ends[0] != "" {
			index, err := t.Find(name)
			if err != nil {
				return nil, err
			}
			if displaced && index < len(names) {
				names[index] = name
			}
		}
	}
	for i, name := range names {
		f := field{name: name, key: columnKey(i), column: i, title: fmt.Sprintf("%.40q", name), unit: l.table.UnitOf(i), numeric: t.Numeric(i)}
		if strings.EqualFold(name, "weight") {
			f.numeric = slices.ContainsFunc(l.cells(i), func(cell string) bool { return couldBeSpeed(cell, l.readRate) })
		}
		if name == "" {
			f.title = fmt.Sprintf("column %d", i+1)
		}
		if i != from && i != to {
			fields = append(fields, f)
		}
	}
	return fields, nil
}

// findSpeeds returns the columns of the capacities: the one that the study names,
// those that the header names, or the third of three.
func (l *edgeList) findSpeeds(fields []field) ([]field, error) {
	if strings.EqualFold(l.Speed, "none") {
		return nil, nil
	}
	if l.Speed != "" {
		index, err := l.table.Find(l.Speed)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(fields, func(f field) bool { return f.column == index })
		if i < 0 {
			return nil, errorAt(1, `"speed" names an empty column, or that of an end; name another`)
		}
		return []field{fields[i]}, nil
	}
	speeds := namedSpeeds(fields)
	if len(speeds) > 0 || len(fields) != 1 || l.ends[0] != "" {
		return speeds, nil
	}
	third := fields[0]
	// Only a comment survives Headless as a header, and a comment may be mere prose.
	headed := third.name != "" && !slices.Equal(l.table.Headless().Names(), l.table.Names())
	isGap := func(cell string) bool { return !hasDigit(cell) }
	remedy := fmt.Sprintf("give speed: %s if it holds the capacities, or speed: none", third.title)
	switch {
	case squeeze(third.name) == "type" || squeeze(third.name) == "directed":
		return nil, nil
	case rateUnit().MatchString(third.unit):
	case otherName().MatchString(third.name), headed && l.Filled && !slices.ContainsFunc(l.cells(third.column), isGap):
		return nil, errorAt(1, "the third column is headed %s, which is no name for a capacity; %s", third.title, remedy)
	case headed:
		l.warnAt(1, "the third column, %s, is read as the capacity; %s", third.title, remedy)
	}
	return []field{third}, nil
}

package datafile

import (
	"iter"
	"slices"
)

const (
	// The layout is judged from the first sampleRows rows, or fewer if they hold
	// sampleCells cells.
	sampleRows, sampleCells = 2000, 200_000
	// mostDetails is how many lines of export details may look like data.
	mostDetails = 20
)

// A layout says where in a file the table lies.
type layout struct {
	width int
	kinds []kind
	// start is the line of the first row of data.
	start int
	// headers holds the rows above it that may name the columns, likeliest first.
	headers []row
	// fitting counts the sampled rows of data, and clean is the percentage of
	// their columns in use that hold values.
	fitting, clean int
	// pure is set for each column of values that holds little else. It has no
	// entry for a column that only the header has.
	pure []bool
	// top is the first line of the unbroken run of full rows that ends in the data.
	top int
	// bare is set when nothing follows the header.
	bare bool
	// padded is set when a number has a leading zero, as in 05.
	padded bool
	// marks is the decimal marks that the sample shows for certain.
	marks marks
	// body is the sampled rows of data, and above is the row just over them.
	body  []sampled
	above row
	// labels has the names in the first column of those rows.
	labels map[string]bool
	// earlier is the line that heads a shorter table above this one, or 0.
	earlier int
}

// laidOut reports whether the table was found among lines, as in text or a sheet.
// In other formats every row is data.
func (l *layout) laidOut() bool { return l.start > 0 }

// findLayout takes the commonest shape of row for the data, and works up from
// the first such row to the header.
func findLayout(rows iter.Seq[row]) layout { return layOutSample(sample(rows, &placeholders{})) }

func layOutSample(all []sampled) (l layout) {
	if i := slices.IndexFunc(all, sampled.namesEnds); i >= 0 {
		return under(all[i], all[i+1:])
	}
	data := valued(all)
	if len(data) == 0 {
		return namesOnly(all)
	}
	l.width = commonestWidth(data)
	data = slices.DeleteFunc(data, func(s sampled) bool { return len(s.cells) != l.width })
	l.survey(data)
	l.admitMarked(all)
	first := slices.IndexFunc(all, l.holdsData)
	if first < 0 {
		return namesOnly(all)
	}
	// Export details, such as "Rows,30", can look like data above the real header.
	for i := first + 1; i < min(len(all)-1, first+mostDetails) && l.width > 1; i++ {
		if all[i].parted && l.heads(all[i]) && !slices.ContainsFunc(all[:first], func(s sampled) bool { return l.heads(s) && filled(s.cells) == l.width }) {
			if next := slices.IndexFunc(all[i:], l.holdsData); next > 0 {
				first = i + next
			}
			break
		}
	}
	for first > 0 && l.failedRow(all[first-1], all[max(0, first-mostDetails):first-1], all[first:min(len(all), first+100)]) {
		first--
	}
	l.start, l.earlier = all[first].line, earlierTable(all[:first])
	l.body = slices.DeleteFunc(slices.Clone(all[first:]), func(s sampled) bool { return s.comment || len(s.cells) != l.width })
	l.fitting = max(l.fitting, len(slices.DeleteFunc(slices.Clone(l.body), func(s sampled) bool { return s.cut || !l.holdsData(s) })))
	if first > 0 && !slices.ContainsFunc(all[first-1].kinds, kind.isValue) && !all[first-1].comment {
		l.above = all[first-1].row
	}
	l.findHeaders(all[:first])
	for i := first; i >= 0 && !all[i].comment && len(all[i].cells) == l.width; i-- {
		l.top = all[i].line
		if all[i].parted {
			break
		}
	}
	return l
}

// earlierTable returns the line of a row of names over several rows of values as wide, or 0.
func earlierTable(above []sampled) int {
	const fewest = 3
	for i, h := range above[:max(0, len(above)-fewest)] {
		other := func(s sampled) bool {
			return s.comment || len(s.cells) != len(h.cells) || !slices.ContainsFunc(s.kinds, kind.isValue)
		}
		if !h.comment && filled(h.cells) > 1 && !slices.ContainsFunc(h.kinds, kind.isValue) && !slices.ContainsFunc(above[i+1:i+1+fewest], other) {
			return h.line
		}
	}
	return 0
}

// under lays out the rows below a header that is beyond doubt.
func under(header sampled, rows []sampled) layout {
	l := layout{width: len(header.cells), headers: []row{header.row}, start: header.line + 1, top: header.line, bare: len(rows) == 0}
	if !slices.ContainsFunc(rows, func(s sampled) bool { return !s.comment }) {
		rows = valued(rows)
	}
	rows = slices.DeleteFunc(rows, func(s sampled) bool { return s.comment || len(s.cells) != l.width })
	l.body = rows
	if len(rows) > 1 && rows[0].holdsUnits() && !slices.ContainsFunc(rows[0].kinds, kind.isValue) {
		l.survey(rows[1:])
		// Above a column of values, a unit is not a value that failed.
		// The ends of a link may be called anything.
		for i := 2 * rank(header.namesEnds()); i < l.width; i++ {
			if cell := rows[0].cells[i]; l.kinds[i].isValue() && !isMissing(cell) && !nearValue().MatchString(cell) && unit().MatchString(cell) {
				l.headers, l.start, l.body = append(l.headers, rows[0].row), rows[0].line+1, rows[1:]
				return l
			}
		}
	}
	l.survey(rows)
	return l
}

// namesOnly lays out a table that has no number or time in it.
func namesOnly(all []sampled) (l layout) {
	rows := slices.DeleteFunc(all, func(s sampled) bool { return s.comment })
	if len(rows) == 0 {
		return l
	}
	l.width = commonestWidth(rows)
	i := slices.IndexFunc(rows, func(s sampled) bool { return len(s.cells) == l.width })
	l = under(rows[i], rows[i+1:])
	// Names are weaker evidence of a table than values, and single names are none.
	l.fitting = l.fitting / 2 * rank(l.width > 1)
	return l
}

// survey finds what each column mostly holds.
func (l *layout) survey(data []sampled) {
	l.kinds, l.pure, l.fitting = make([]kind, l.width), make([]bool, l.width), len(data)
	// A line that may have been cut short says nothing of the table's shape.
	l.fitting -= rank(len(data) > 1 && data[len(data)-1].cut)
	l.labels = map[string]bool{}
	for _, s := range data {
		l.labels[s.cells[0]] = s.kinds[0] == textKind
	}
	values, used := 0, 0
	for column := range l.kinds {
		var counts [timeKind + 1]int
		absent := 0
		for _, s := range data {
			if s.absent[column] {
				absent++
				continue
			}
			counts[s.kinds[column]]++
			if s.kinds[column] == numberKind {
				cell := s.cells[column]
				n, _ := readAmount(cell)
				l.marks |= n.certain()
				l.padded = l.padded || column > 0 && len(cell) > 1 && cell[0] == '0' && isDigit(cell[1])
			}
		}
		// Among timestamps, -1 for none is no sign of a column of numbers.
		counts[missingKind], counts[numberKind] = 0, counts[numberKind]+absent*rank(counts[timeKind] == 0)
		for k := range counts {
			if counts[k] > 0 && counts[k] >= counts[l.kinds[column]] {
				l.kinds[column] = kind(k)
			}
		}
		l.pure[column] = l.kinds[column].isValue() && 2*counts[textKind] <= counts[l.kinds[column]]
		values += rank(l.kinds[column].isValue())
		used += rank(l.kinds[column] != missingKind)
	}
	l.clean = 100 * values / max(used, 1)
}

// holdsData reports whether a row has the table's width, and in its columns of
// values something other than names.
func (l *layout) holdsData(s sampled) bool {
	if s.comment || len(s.cells) != l.width || l.labelled(s) {
		return false
	}
	values, names, gaps := 0, 0, 0
	for column, k := range l.kinds {
		switch {
		case !k.isValue():
		case l.kindIn(s, column).isValue():
			values++
		case l.kindIn(s, column) == textKind:
			names++
		case s.cells[column] != "":
			gaps++
		}
	}
	return values > 0 && values >= names || names == 0 && gaps > 0
}

// kindIn returns the kind of a cell, where a date over a column of numbers is a name.
func (l *layout) kindIn(s sampled, column int) kind {
	if s.kinds[column] == timeKind && l.kinds[column] == numberKind && !isDuration(s.cells[column]) {
		return textKind
	}
	return s.kinds[column]
}

// labelled reports whether a row begins with a name where the data has a value.
func (l *layout) labelled(s sampled) bool { return l.pure[0] && s.kinds[0] == textKind }

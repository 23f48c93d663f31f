package datafile

import (
	"cmp"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

const (
	// The layout is judged from the first sampleRows rows, or fewer if they hold
	// sampleCells cells.
	sampleRows, sampleCells = 2000, 200_000
	// mostDetails is how many lines of export details may look like data.
	mostDetails = 20
)

// A kind is what a cell, or most of a column, holds.
type kind uint8

const (
	missingKind kind = iota
	textKind
	numberKind
	timeKind
)

func kindOf(cell string) kind {
	switch {
	case isNumber(cell):
		return numberKind
	case isMissing(cell):
		return missingKind
	case isTime(cell):
		return timeKind
	default:
		return textKind
	}
}

func (k kind) isValue() bool { return k >= numberKind }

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
}

// A sampled row has its cells' kinds.
type sampled struct {
	row
	kinds []kind
	// parted is set when a blank line comes before it.
	parted bool
}

// blank reports whether a row is empty, or only rules a line.
func (r row) blank() bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool {
		return cell != "" && (len(cell) < 3 || strings.Trim(cell, "-=_+:* ") != "")
	})
}

func sample(rows iter.Seq[row]) (list []sampled) {
	parted, cells := false, 0
	for r := range rows {
		if r.blank() {
			parted = true
			continue
		}
		s := sampled{row: r, parted: parted}
		s.cells, parted = slices.Clone(r.cells), false
		for _, cell := range s.cells {
			s.kinds = append(s.kinds, kindOf(cell))
		}
		// Of a run of comments only the last can be a header.
		if n := len(list); s.comment && n > 0 && list[n-1].comment {
			list = list[:n-1]
		}
		if list, cells = append(list, s), cells+len(s.cells); len(list) == sampleRows || cells > sampleCells && len(list) > mostDetails {
			break
		}
	}
	return list
}

// findLayout takes the commonest shape of row for the data, and works up from
// the first such row to the header.
func findLayout(rows iter.Seq[row]) (l layout) {
	all := sample(rows)
	if i := slices.IndexFunc(all, sampled.namesEnds); i >= 0 {
		return under(all[i], all[i+1:])
	}
	data := slices.DeleteFunc(slices.Clone(all), func(s sampled) bool { return s.comment || !slices.ContainsFunc(s.kinds, kind.isValue) })
	if len(data) == 0 {
		return namesOnly(all)
	}
	l.width = commonestWidth(data)
	data = slices.DeleteFunc(data, func(s sampled) bool { return len(s.cells) != l.width })
	l.survey(data)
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
	l.start = all[first].line
	l.findHeaders(all[:first])
	for i := first; i >= 0 && !all[i].comment && len(all[i].cells) == l.width; i-- {
		if l.top = all[i].line; all[i].parted {
			break
		}
	}
	return l
}

var ends = lazy.Regexp(`(?i)^(from,to|source,(target|destination)|src,(dst|dest))$`)

// namesEnds reports whether a row heads a list of links. Nodes are named by words
// and numbers alike, so the kinds of its cells would not tell.
func (s sampled) namesEnds() bool {
	return !s.comment && len(s.cells) > 1 && ends().MatchString(s.cells[0]+","+s.cells[1])
}

// under lays out the rows below a header that is beyond doubt.
func under(header sampled, rows []sampled) layout {
	l := layout{width: len(header.cells), headers: []row{header.row}, start: header.line + 1, top: header.line, bare: len(rows) == 0}
	rows = slices.DeleteFunc(rows, func(s sampled) bool { return s.comment || len(s.cells) != l.width })
	if len(rows) > 1 && rows[0].holdsUnits() && !slices.ContainsFunc(rows[0].kinds, kind.isValue) {
		l.survey(rows[1:])
		// Above a column of values, a unit is not a value that failed.
		if i := slices.IndexFunc(l.kinds[min(2, l.width):], kind.isValue); i >= 0 && !isMissing(rows[0].cells[2+i]) && unit().MatchString(rows[0].cells[2+i]) {
			l.headers, l.start = append(l.headers, rows[0].row), rows[0].line+1
			return l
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

// commonestWidth settles a tie for the width that comes last, since prose comes first.
func commonestWidth(rows []sampled) (width int) {
	counts := map[int]int{}
	for _, s := range rows {
		if counts[len(s.cells)]++; counts[len(s.cells)] >= counts[width] {
			width = len(s.cells)
		}
	}
	return width
}

// survey finds what each column mostly holds.
func (l *layout) survey(data []sampled) {
	l.kinds, l.pure, l.fitting = make([]kind, l.width), make([]bool, l.width), len(data)
	// A line that may have been cut short says nothing of the table's shape.
	l.fitting -= rank(len(data) > 1 && data[len(data)-1].cut)
	values, used := 0, 0
	for column := range l.kinds {
		var counts [timeKind + 1]int
		for _, s := range data {
			if counts[s.kinds[column]]++; s.kinds[column] == numberKind {
				cell := s.cells[column]
				l.marks |= readNumber(cell).certain()
				l.padded = l.padded || column > 0 && len(cell) > 1 && cell[0] == '0' && isDigit(cell[1])
			}
		}
		counts[missingKind] = 0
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
		case s.kinds[column].isValue():
			values++
		case s.kinds[column] == textKind:
			names++
		case s.cells[column] != "":
			gaps++
		}
	}
	return values > 0 && values >= names || names == 0 && gaps > 0
}

// labelled reports whether a row begins with a name where the data has a value.
func (l *layout) labelled(s sampled) bool { return l.pure[0] && s.kinds[0] == textKind }

var (
	// failure matches a program's complaint, and mishap what may also name a column.
	failure = lazy.Regexp(`(?i)\b(error|err|warning|fatal|curl|iperf3?|ping) ?:|\b(error|http) \d|timed out|failed to|unable to|could not|cannot|no route|retrying|connection (refused|reset|lost|closed|failed)|unreachable`)
	mishap  = lazy.Regexp(`(?i)\b(error|err|timeout|failed|failure|warning)\b`)
)

func (r row) says(pattern *regexp.Regexp) bool {
	return !r.comment && pattern.MatchString(strings.Join(r.cells, " "))
}

// heads reports whether a row could name the columns. It may be wider than the
// data, whose last cells are then mostly left out, or lack empty last columns.
func (l *layout) heads(s sampled) bool {
	named := false
	for column, k := range l.kinds {
		if k != missingKind && column >= len(s.cells) {
			return false
		}
		if k.isValue() {
			if s.kinds[column].isValue() && (!l.labelled(s) || len(s.cells) != l.width) {
				return false
			}
			named = named || s.kinds[column] == textKind
		}
	}
	return named && (len(s.cells) <= l.width || !s.comment && filled(s.cells) <= 2*l.width)
}

func filled(cells []string) (n int) {
	for _, cell := range cells {
		n += rank(cell != "")
	}
	return n
}

// findHeaders ranks the few rows just above the data. The likeliest header has
// the most names that are not units, and among equals is the nearest.
func (l *layout) findHeaders(above []sampled) {
	const mostRows = 5
	for len(above) > 0 && above[len(above)-1].says(failure()) {
		l.start, above = above[len(above)-1].line, above[:len(above)-1]
	}
	for _, s := range slices.Backward(above[max(0, len(above)-mostRows):]) {
		if l.heads(s) {
			l.headers = append(l.headers, s.row)
		}
	}
	merit := func(r row) int {
		names := slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return kindOf(cell) != textKind || unit().MatchString(cell) })
		slices.Sort(names)
		// Prose that happens to split into more words is no better a header.
		return 8*min(len(slices.Compact(names)), l.width) + 4*rank(len(r.cells) == l.width) + 2*rank(!r.comment) + rank(!r.says(mishap()))
	}
	slices.SortStableFunc(l.headers, func(a, b row) int { return cmp.Compare(merit(b), merit(a)) })
	if len(l.headers) == 0 {
		return
	}
	// What lies between the header and the data is a row to skip, unless it heads too.
	header := l.headers[0]
	for _, s := range above {
		if s.line > header.line && !s.comment && (!l.heads(s) || s.says(mishap()) || slices.ContainsFunc(s.kinds, kind.isValue)) {
			l.start = s.line
			break
		}
	}
	for len(l.kinds) < len(header.cells) {
		l.kinds = append(l.kinds, missingKind)
	}
	l.width = len(l.kinds)
}

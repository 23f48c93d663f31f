package datafile

import (
	"iter"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A sampled row has its cells' kinds.
type sampled struct {
	row
	kinds []kind
	// absent marks the values that the missing option lists.
	absent []bool
	// parted is set when a blank line comes before it.
	parted bool
}

// blank reports whether a row is empty, or only rules a line.
func (r row) blank() bool {
	for _, cell := range r.cells {
		if cell != "" && (len(cell) < 3 || isDigit(cell[0]) || cell[0] >= 'a' || strings.Trim(cell, "-=_+:* ") != "") {
			return false
		}
	}
	return true
}

func sample(rows iter.Seq[row], missing *placeholders) (list []sampled) {
	parted, cells := false, 0
	for r := range rows {
		if r.blank() {
			parted = true
			continue
		}
		s := sampled{row: r, parted: parted}
		s.cells, parted = slices.Clone(r.cells), false
		for _, cell := range s.cells {
			k := kindOf(cell)
			if k == textKind && missing.has(cell, point) {
				k = missingKind
			}
			s.kinds = append(s.kinds, k)
			s.absent = append(s.absent, k != missingKind && missing.has(cell, point))
		}
		// Of a run of comments only the last can be a header, though some may be data.
		if n := len(list); s.comment && n > 1 && list[n-1].comment && !list[n-1].mayBeData() {
			list = list[:n-1]
		}
		list, cells = append(list, s), cells+len(s.cells)
		if len(list) == sampleRows || cells > sampleCells && len(list) > mostDetails {
			break
		}
	}
	return list
}

func (s sampled) mayBeData() bool {
	return s.glued > 0 && len(s.kinds) > 1 && slices.ContainsFunc(s.kinds[1:], kind.isValue)
}

// valued returns the rows that hold a value. If only comments do, it returns those that may be data.
func valued(all []sampled) []sampled {
	data := slices.DeleteFunc(slices.Clone(all), func(s sampled) bool { return s.comment || !slices.ContainsFunc(s.kinds, kind.isValue) })
	if len(data) > 0 {
		return data
	}
	for _, s := range all {
		if s.mayBeData() {
			data = append(data, s.asData())
		}
	}
	// A few comments with numbers in them do not outweigh a table of names.
	return data[:len(data)*rank(2*len(data) >= len(all))]
}

var ends = lazy.Regexp(`(?i)^(from,to|source,(target|destination)|src,(dst|dest))$`)

// namesEnds reports whether a row heads a list of links. Nodes are named by words
// and numbers alike, so the kinds of its cells would not tell.
func (s sampled) namesEnds() bool {
	return !s.comment && len(s.cells) > 1 && ends().MatchString(s.cells[0]+","+s.cells[1])
}

// commonestWidth settles a tie for the width that comes last, since prose comes first.
func commonestWidth(rows []sampled) (width int) {
	counts := map[int]int{}
	for _, s := range rows {
		counts[len(s.cells)]++
		if counts[len(s.cells)] >= counts[width] {
			width = len(s.cells)
		}
	}
	return width
}

func filled(cells []string) (n int) {
	for _, cell := range cells {
		n += rank(cell != "")
	}
	return n
}

package datafile

import (
	"iter"
	"slices"
	"strings"
)

// A word is a run of characters on a line, which it covers from one place up to another.
type word struct {
	text     string
	from, to int
}

func appendWords(words []word, line string) []word {
	place, start, from := 0, -1, 0
	for i, r := range line {
		if r != ' ' && start < 0 {
			start, from = i, place
		} else if r == ' ' && start >= 0 {
			words, start = append(words, word{line[start:i], from, place}), -1
		}
		place++
	}
	if start >= 0 {
		words = append(words, word{line[start:], from, place})
	}
	return words
}

// A grid is the places that each column of aligned text covers, from left to right.
type grid []word

// cells puts each word in the column nearest its middle.
func (g grid) cells(cells []string, words []word) []string {
	for range g {
		cells = append(cells, "")
	}
	i := 0
	for _, w := range words {
		for i+1 < len(g) && w.from+w.to > g[i].to+g[i+1].from {
			i++
		}
		if cells[i] != "" {
			cells[i] += " "
		}
		cells[i] += w.text
	}
	return cells
}

// gridOf returns the runs of places that any of the lines covers.
func gridOf(lines ...string) (g grid) {
	var words []word
	for _, line := range lines {
		words = appendWords(words, line)
	}
	slices.SortFunc(words, func(a, b word) int { return a.from - b.from })
	for _, w := range words {
		if n := len(g); n > 0 && w.from <= g[n-1].to {
			g[n-1].to = max(g[n-1].to, w.to)
		} else {
			g = append(g, w)
		}
	}
	return g
}

// join makes one column of two that a single space parts, if only one has a heading,
// as with a date and its time, or only one has data, as under a heading of two words.
func (g grid) join(header string, lines []string) grid {
	data := gridOf(lines...)
	for i := len(g) - 1; i > 0; i-- {
		names, values := g.cells(nil, appendWords(nil, header)), g.cells(nil, data)
		if g[i].from == g[i-1].to+1 && (names[i] == "" || i > 1 && names[i-1] == "" || values[i] == "" || values[i-1] == "") {
			g[i-1].to = g[i].to
			g = slices.Delete(g, i, i+1)
		}
	}
	return g
}

// align reads text by the places of its words, when counting them would put some in
// the wrong column: where a cell is blank, or a heading or a name has a space in it.
func (t *Table) align(text string) bool {
	const mostColumns = 200
	header := t.above.line
	if len(t.headers) > 0 {
		header = t.headers[0].line * rank(!t.headers[0].comment)
	}
	all := sample(t.rows, &t.missing)
	if len(all) == 0 {
		return false
	}
	lines := strings.SplitN(text, "\n", all[len(all)-1].line+1)
	var heading string
	var body []string
	counts := map[int]bool{}
	for _, s := range all {
		switch line := lines[s.line-1]; {
		case s.line == header:
			heading = line
		case s.comment || s.line < header || header == 0 && s.line < t.start && len(s.cells) <= t.width || !slices.ContainsFunc(s.kinds, kind.isValue) || s.says(failure()):
			continue
		default:
			body = append(body, line)
		}
		counts[len(s.cells)] = true
	}
	whole := heading + strings.Join(body, "\n")
	if len(counts) < 2 || len(body) == 0 || strings.ContainsAny(whole, "\t\"") || !strings.Contains(whole, "  ") {
		return false
	}
	ruled := body
	if header > 0 && header < len(lines) && strings.Trim(lines[header], "-= ") == "" && strings.Contains(strings.TrimSpace(lines[header]), " ") {
		ruled = append([]string{lines[header]}, body...)
	}
	g := gridOf(append([]string{heading}, ruled...)...)
	if len(g) > mostColumns {
		return false
	}
	if header > 0 {
		g = g.join(heading, ruled)
	}
	if !g.helps(heading, body) {
		return false
	}
	t.rows = g.split(text)
	t.layout = t.layOut(t.rows)
	if len(t.headers) > 0 {
		// A column answers to the first word of its heading too.
		short := row{comment: true}
		for _, name := range t.headers[0].cells {
			first, _, _ := strings.Cut(name, " ")
			short.cells = append(short.cells, first)
		}
		t.headers = append(t.headers, short)
	}
	return true
}

// helps reports whether the lines keep to the grid, and counting words would misplace some.
func (g grid) helps(heading string, body []string) bool {
	names := g.cells(nil, appendWords(nil, heading))
	if len(g) < 2 || heading != "" && slices.Contains(names[1:], "") {
		return false
	}
	gaps, full, phrases, lengths := false, false, false, map[int]bool{}
	for _, line := range body {
		words := appendWords(nil, line)
		cells := g.cells(nil, words)
		lengths[len(words)] = true
		for i, cell := range cells {
			if strings.Contains(cell, " ") && kindOf(cell) != timeKind {
				if slices.ContainsFunc(strings.Fields(cell), isNumber) {
					return false
				}
				phrases = true
			}
			gaps = gaps || i > 0 && cell != "" && cells[i-1] == ""
		}
		full = full || filled(cells) == len(g)
	}
	if heading == "" {
		return gaps && full
	}
	return gaps || phrases && len(lengths) > 1 || !phrases && (names[0] == "" || slices.ContainsFunc(names, func(name string) bool { return strings.Contains(name, " ") }))
}

// split returns the rows of aligned text.
func (g grid) split(text string) iter.Seq[row] {
	return func(yield func(row) bool) {
		var r row
		var words []word
		for line := range strings.Lines(text) {
			line, ended := strings.CutSuffix(line, "\n")
			bare, mark := cutMark(line)
			words = appendWords(words[:0], line)
			r = row{line: r.line + 1, cut: !ended, cells: g.cells(r.cells[:0], words)}
			if mark > 0 {
				r.comment, r.glued = true, glued(bare, mark)
				r.cells[0] = strings.TrimSpace(strings.TrimPrefix(r.cells[0], commentMarks[mark-1]))
			}
			if !yield(r) {
				return
			}
		}
	}
}

package datafile

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

type storedFormula struct {
	Text string `xml:",chardata"`
	// Shared is the range of cells that it was filled into. Those after the first have no text.
	Shared string `xml:"ref,attr"`
}

var (
	summaryCall = lazy.Regexp(`\b(SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|MODE|MIN|MAX|COUNT|STDEV|VAR|PERCENTILE|QUARTILE|(GEO|HAR|TRIM)MEAN)[A-Z.]*\(`)
	// formulaPart matches a text, cells of another sheet, a call, a table's column, and in its group a cell of this sheet.
	formulaPart = lazy.Regexp(`"[^"]*"|(?:'[^']*'|[\w.]+)![$\w:]+|[\w.]+\(|[\w.]*\[[^\]]*\]|(\$?\b[A-Z]{1,3}\$?\d+\b)`)
)

// A summaryCell has a formula, such as SUM, over several rows other than its own.
type summaryCell struct {
	// index is that of its row in sheet.filled.
	index, column int
	formula       string
	// back is how far above it the last of those rows lies.
	back int
	// own is set when it sums up its own column, and filledDown when it shares its formula with the rows below.
	own, filledDown bool
}

func (f *storedFormula) summary(column, line int) (summaryCell, bool) {
	text := strings.ToUpper(f.Text)
	if !strings.Contains(text, "(") || !summaryCall().MatchString(text) || strings.Contains(text, "#THIS ROW") || strings.Contains(text, "[@") {
		return summaryCell{}, false
	}
	left, right, top, bottom := lastSheetColumn, -1, lastSheetRow, 0
	for _, m := range formulaPart().FindAllStringSubmatch(text, -1) {
		if m[1] != "" {
			c, l := cellAt(m[1])
			left, right, top, bottom = min(left, c), max(right, c), min(top, l), max(bottom, l)
		}
	}
	first, last, _ := strings.Cut(f.Shared, ":")
	_, from := cellAt(first)
	_, to := cellAt(last)
	s := summaryCell{column: column, formula: f.Text, back: line - bottom, own: left <= column && column <= right, filledDown: to > from}
	if bottom == 0 {
		// A table's row of totals names its columns, as in SUBTOTAL(109,Calls[wait]).
		s.back, s.own = 0, strings.HasPrefix(text, "SUBTOTAL(")
		return s, strings.Contains(text, "[") && !strings.Contains(text, "!")
	}
	return s, top < bottom && (bottom < line || line < top && s.own)
}

// markTotals marks the rows that sum up others. A formula that slides down with
// its row, as a running total or a moving average does, is data.
func (s *sheet) markTotals(summaries []summaryCell) {
	type place struct {
		line, column, back int
		// shape is the formula without its digits.
		shape string
	}
	placeOf := func(c summaryCell, step int) place {
		shape := strings.Join(strings.FieldsFunc(c.formula, func(r rune) bool { return '0' <= r && r <= '9' }), "")
		return place{s.filled[c.index].line + step, c.column, c.back, shape}
	}
	taken := map[place]bool{}
	for _, c := range summaries {
		taken[placeOf(c, 0)] = true
	}
	summaries = slices.DeleteFunc(summaries, func(c summaryCell) bool { return c.filledDown || taken[placeOf(c, -1)] || taken[placeOf(c, 1)] })
	for len(summaries) > 0 {
		n := 1
		for n < len(summaries) && summaries[n].index == summaries[0].index {
			n++
		}
		s.markTotal(summaries[:n])
		summaries = summaries[n:]
	}
}

// markTotal judges a row by its summaries. Where data runs on beside them, the
// row stays, and a column's total gives way to its formula, which is no number.
func (s *sheet) markTotal(summaries []summaryCell) {
	index := summaries[0].index
	r, below := &s.filled[index], []cellSource(nil)
	if index+1 < len(s.filled) && s.filled[index+1].line == r.line+1 {
		below = s.filled[index+1].sources
	}
	others, own := slices.Clone(r.sources), false
	for _, c := range summaries {
		others[c.column], own = notNumber, own || c.own
	}
	alone, runsOn := true, false
	for i, source := range others {
		alone = alone && source == notNumber
		runsOn = runsOn || source == typedNumber && i < len(below) && below[i] == typedNumber
	}
	r.total = alone || own && !runsOn
	for _, c := range summaries {
		if c.own && !r.total {
			r.cells[c.column] = "=" + c.formula
		}
	}
}

package datafile

import (
	"cmp"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

var (
	// failure matches a program's complaint, and mishap what may also name a column.
	failure = lazy.Regexp(`(?i)\b(error|err|warning|fatal|curl|iperf3?|ping) ?:|\b(error|http) \d|timed out|failed to|unable to|could not|cannot|no route|retrying|connection (refused|reset|lost|closed|failed)|unreachable`)
	mishap  = lazy.Regexp(`(?i)\b(error|err|timeout|failed|failure|warning)\b`)
	// nearValue matches a value with something about it, and bound one such as <1.
	nearValue = lazy.Regexp(`^([<>≤≥~≈]=? ?)?[-+]?[.,]?\d`)
	bound     = lazy.Regexp(`^[<>≤≥~≈]=? ?[-+]?[\d.,]+$`)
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
			if l.kindIn(s, column).isValue() && (!l.labelled(s) || len(s.cells) != l.width) {
				return false
			}
			named = named || l.kindIn(s, column) == textKind
		}
	}
	return named && (len(s.cells) <= l.width || !s.comment && filled(s.cells) <= 2*l.width)
}

// failedRow reports whether a row that could head the table is rather one of its
// rows without a value: it has one such as <1, or a cell like those below it.
func (l *layout) failedRow(s sampled, above, below []sampled) bool {
	if s.comment || len(s.cells) != l.width || s.holdsUnits() && !s.says(digit()) {
		return false
	}
	headed := slices.ContainsFunc(above, func(a sampled) bool { return l.heads(a) && filled(a.cells) >= l.width-1 })
	for i, cell := range s.cells {
		alike := func(b sampled) bool {
			return len(b.cells) == l.width && stem(b.cells[i]) == stem(cell) && (l.width == 1 || !slices.Equal(b.cells, s.cells))
		}
		switch {
		case s.kinds[i] != textKind:
		case l.kinds[i] == numberKind && bound().MatchString(cell) && (headed || l.width <= 2):
			return true
		case headed && !s.parted && (l.kinds[i].isValue() && nearValue().MatchString(cell) || slices.ContainsFunc(below, alike)):
			return true
		}
	}
	return false
}

var digit = lazy.Regexp(`\d`)

// stem gives j0 and j17 one form, and j another.
func stem(cell string) string {
	if bare := strings.TrimRight(cell, "0123456789"); bare != cell {
		return bare + "0"
	}
	return cell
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

// layOut finds the table in some rows, or puts it where the header option says.
func (t *Table) layOut(rows iter.Seq[row]) layout {
	line, err := strconv.Atoi(t.options.Header)
	if err != nil {
		return layOutSample(sample(rows, &t.missing))
	}
	all := sample(func(yield func(row) bool) {
		for r := range rows {
			if r.line >= line && !yield(r) {
				return
			}
		}
	}, &t.missing)
	if len(all) == 0 || all[0].line != line {
		return layout{}
	}
	below := all[1:]
	if end := slices.IndexFunc(below, func(s sampled) bool { return s.parted && !slices.ContainsFunc(s.kinds, kind.isValue) }); end > 0 {
		below = below[:end]
	}
	return under(all[0], below)
}

// checkHeader applies the header option where the format's reader has not, and
// otherwise questions a header that is missing or has a rival.
func (t *Table) checkHeader() error {
	option := t.options.Header
	line, err := strconv.Atoi(option)
	switch {
	case option != "" && option != "none" && (err != nil || line < 1):
		return t.errorf(0, "%.40q is no place for a header; give its line, as in %s, or %s", option, t.options.spell("header", "1"), t.options.spell("header", "none"))
	case option != "" && t.width > 0 && !t.laidOut():
		return t.errorf(0, "only text tables and workbooks have a header line; remove %s", t.options.spell("header", option))
	case t.laidOut() && t.separator == 0 && option+t.options.Missing != "":
		t.layout = t.layOut(t.rows)
	}
	switch {
	case line > 0 && t.width == 0:
		return t.errorf(line, "%s names a line that is blank or past the end; give the line that names the columns", t.options.spell("header", option))
	case !t.laidOut():
		return nil
	case option == "none":
		if len(t.headers) > 0 && !t.headers[0].comment {
			t.start = t.headers[0].line
		}
		t.headers = nil
		return nil
	case line > 0:
		return nil
	case len(t.headers) == 0 || t.headers[0].comment && t.width > 1 && filled(t.headers[0].cells) < t.width:
		return t.checkNumericHeader()
	}
	header := t.headers[0]
	for _, r := range t.headers[1:] {
		above := r.line == header.line-1 && t.width > 1 && filled(r.cells) == t.width && t.separator != spaces
		if !r.comment && !r.holdsUnits() && (above || r.line > header.line && r.line < t.start) {
			t.warnf(r.line, "this line is passed over, and line %d is read as the header; if the data begin at line %d, give %s",
				header.line, max(r.line, header.line), t.options.spell("header", strconv.Itoa(min(r.line, header.line))))
		}
	}
	if t.earlier > 0 && t.separator != spaces {
		t.warnf(t.earlier, "this table is passed over for the longer one at line %d; to read it, give %s", header.line, t.options.spell("header", strconv.Itoa(t.earlier)))
	}
	return nil
}

func isYear(cell string) bool {
	return len(cell) == 4 && allDigits(cell) && "1900" <= cell && cell <= "2100"
}

// checkNumericHeader asks whether the first row of a table without a header is one
// after all. Its numbers must be whole, ascending or years, and unlike those below.
func (t *Table) checkNumericHeader() error {
	if len(t.body) < 3 {
		return nil
	}
	top, below := t.body[0], t.body[1:]
	var numbers []int
	years, unlike, named := true, true, false
	for i, k := range t.kinds {
		switch cell := top.cells[i]; {
		case top.kinds[i] == textKind || cell == "" && i == 0:
			named = named || k.isValue()
		case k == numberKind && allDigits(cell):
			numbers, years, unlike = append(numbers, atoi(cell)), years && isYear(cell), unlike && standsOut(cell, below, i)
		case cell != "" || k != missingKind:
			return nil
		}
	}
	n := len(numbers)
	if n == 0 {
		return nil
	}
	ascending := slices.IsSorted(numbers) && len(slices.Compact(slices.Clone(numbers))) == n
	counts := ascending && numbers[n-1]-numbers[0] == n-1
	asHeader, asData := t.options.spell("header", strconv.Itoa(top.line)), t.options.spell("header", "none")
	switch text := strings.Join(top.cells, " "); {
	case years && (unlike && n > 1 || named), top.cells[0] == "" && named && counts && numbers[0] == 0:
		t.layout = under(top, below)
		t.warnf(top.line, "%.60q is read as the header; if it is data, give %s", text, asData)
	case years && (unlike || n > 1 && counts && slices.ContainsFunc(below, func(s sampled) bool { return !isYear(s.cells[t.width-1]) })),
		ascending && unlike && (named || n > 1 && top.kinds[0] == textKind || n > 2 && counts):
		return t.errorf(top.line, "%.60q is ambiguous: it could be the header or a row of data; give %s or %s", text, asHeader, asData)
	case ascending && unlike && (n > 1 || numbers[0] == 0) && len(below) >= 10:
		t.warnf(top.line, "%.60q is read as data, though it is unlike the rows below; give %s if it is the header, or %s", text, asHeader, asData)
	}
	return nil
}

// standsOut reports whether a whole number is written unlike the rest of its
// column, or is a year further from them than they are from each other.
func standsOut(cell string, below []sampled, column int) bool {
	low, high, wholes := math.Inf(1), math.Inf(-1), 0
	for _, s := range below {
		if n, _ := readAmount(s.cells[column]); n.valid != 0 {
			x := n.under(point)
			low, high, wholes = min(low, x), max(high, x), wholes+rank(allDigits(s.cells[column]))
		}
	}
	x := float64(atoi(cell))
	gap, fractions := max(low-x, x-high), len(below) >= 5 && 5*wholes <= len(below)
	if isYear(cell) {
		return gap > max(high-low, 100) || gap > 0 && fractions
	}
	return fractions
}

// findRowNames takes the row just above the data for a header that, as R writes
// it, has no cell for the first column. It reports the line, or 0.
func (t *Table) findRowNames() int {
	h := t.above
	if t.options.Header != "" || len(t.headers) > 0 && !t.headers[0].comment || t.maybeSingle || h.comment || h.line == 0 || len(h.cells) != t.width-1 ||
		slices.ContainsFunc(h.cells, func(cell string) bool { return kindOf(cell) != textKind }) || h.says(failure()) || !t.namesRows() {
		return 0
	}
	h.cells = slices.Insert(slices.Clone(h.cells), 0, "")
	t.headers = []row{h}
	return h.line
}

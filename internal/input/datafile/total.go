package datafile

import (
	"math"
	"slices"
	"strings"
)

// totalLabels mark a total wherever they stand.
var totalLabels = []string{"total", "totals", "grand total", "subtotal", "sub-total", "gesamt", "summe"}

// summaryLabels may as well name a person, a state or an operation.
var summaryLabels = []string{"sum", "average", "avg", "mean", "median", "min", "max", "minimum", "maximum", "count", "sd", "stdev", "std dev"}

// labelStarts marks the first two letters of each label, so that most rows need no more than a look.
var labelStarts = func() (starts [32][32]bool) {
	for _, label := range slices.Concat(totalLabels, summaryLabels) {
		starts[label[0]&31][label[1]&31] = true
	}
	return starts
}()

// statistic returns what a label says of some values, of which there are two or more.
func statistic(label string, values []float64) float64 {
	sum, n := 0.0, float64(len(values))
	for _, x := range values {
		sum += x
	}
	switch label {
	case "", "sum":
		return sum
	case "average", "avg", "mean":
		return sum / n
	case "median":
		sorted := slices.Sorted(slices.Values(values))
		return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
	case "min", "minimum":
		return slices.Min(values)
	case "max", "maximum":
		return slices.Max(values)
	case "count":
		return n
	}
	squares := 0.0
	for _, x := range values {
		squares += float64((x - sum/n) * (x - sum/n))
	}
	return math.Sqrt(squares / (n - 1))
}

// A suspect is a row that was kept, but whose label, or lack of one, suggests a summary.
type suspect struct {
	// at is its index in the selection, and from counts the plain rows above its group.
	at, from int
	label    string
}

// suspect notes that the row at an index of the selection may be a summary.
func (s *sieve) suspect(at int, label string) {
	from := 0
	if k := len(s.suspects) - 1; k >= 0 && s.suspects[k].at == at-1 {
		from = s.suspects[k].from
	} else if k >= 0 {
		from = s.suspects[k].at - k
	}
	s.suspects = append(s.suspects, suspect{at, from, label})
}

// labelOf returns whether a row is a total for certain. If it may be one, it returns its label.
func (s *sieve) labelOf(r row) (label string, may, certain bool) {
	i := 0
	for i < len(r.cells) && r.cells[i] == "" {
		i++
	}
	if r.total || i == len(r.cells) || i >= s.width {
		return "", false, r.total
	}
	if r.cells[i][0] <= '9' {
		return "", i > 0 && s.kinds[0] != missingKind, false
	}
	// A node may be called Total, but then it is linked to another.
	if s.named[i] && i+1 < min(s.width, len(r.cells)) && s.named[i+1] && r.cells[i+1] != "" {
		return "", false, false
	}
	cell := strings.TrimSuffix(r.cells[i], ":")
	if len(cell) < 2 || !labelStarts[cell[0]&31][cell[1]&31] {
		return "", false, false
	}
	is := func(word string) bool { return len(word) == len(cell) && strings.EqualFold(word, cell) }
	if k := slices.IndexFunc(summaryLabels, is); k >= 0 {
		return summaryLabels[k], !s.named[i], s.kinds[i].isValue()
	}
	// "Total for March" may be a total, and "Total Fitness" a customer.
	first, _, _ := strings.Cut(cell, " ")
	return "", strings.EqualFold(first, "total"), slices.ContainsFunc(totalLabels, is)
}

// An audit checks suspects against the other rows of a selection.
type audit struct {
	suspects []suspect
	// columns has the values of all rows, and plain those of rows that are not suspects.
	columns, plain [][]float64
	// breaks has the index of the row that follows each certain total.
	breaks []int
	known  map[figure]float64
}

// A figure is a statistic of a range of a plain column.
type figure struct {
	label            string
	column, from, to int
}

// agrees reports whether suspect k holds its label's statistic, in any column, of
// the plain rows since the last summary or of them all.
func (a *audit) agrees(k int) bool {
	s := a.suspects[k]
	// Summaries are often rounded, but an extreme or a count is not.
	slack := 0.01
	switch s.label {
	case "":
		slack = 0.001
	case "min", "max", "count":
		slack = 0
	}
	for c, plain := range a.plain {
		for _, f := range []figure{{s.label, c, s.from, s.at - k}, {s.label, c, 0, len(plain)}} {
			if f.to-f.from < 2 {
				continue
			}
			if _, ok := a.known[f]; !ok {
				a.known[f] = statistic(s.label, plain[f.from:f.to])
			}
			if x := a.columns[c][s.at]; x != 0 && math.Abs(x-a.known[f]) <= slack*math.Abs(x) {
				return true
			}
		}
	}
	return false
}

// totals returns the indexes of the rows that are summaries, out of n rows.
func (a *audit) totals(n int) (found []int) {
	last := func(k int) bool { return n-a.suspects[k].at == len(a.suspects)-k }
	// A label is a name if any row that has it, before the closing ones, disagrees with it.
	names, counts := map[string]bool{}, map[string]int{}
	for k, s := range a.suspects {
		counts[s.label]++
		names[s.label] = names[s.label] || !last(k) && !a.agrees(k)
	}
	total := make([]bool, len(a.suspects))
	for k, s := range a.suspects {
		switch s.label {
		case "", "min", "max":
			total[k] = !names[s.label] && (last(k) || counts[s.label] > 1) && a.agrees(k)
		default:
			total[k] = !names[s.label]
		}
	}
	// Summaries come in runs, so one vouches for its neighbours.
	for from, to := 0, 0; from < len(total); from = to {
		for to = from + 1; to < len(total) && a.suspects[to].at == a.suspects[to-1].at+1; {
			to++
		}
		brk, _ := slices.BinarySearch(a.breaks, a.suspects[from].at)
		vouched := slices.Contains(total[from:to], true) || brk < len(a.breaks) && a.breaks[brk] <= a.suspects[to-1].at+1
		for k := from; k < to; k++ {
			s := a.suspects[k]
			unlabelled := last(k) && s.label == "" && (k > from && total[k-1] || len(a.suspects) < n/4 && a.agrees(k))
			total[k] = total[k] || unlabelled || vouched && s.label != "" && (a.agrees(k) || last(k) && len(a.plain) == 0)
			if total[k] {
				found = append(found, s.at)
			}
		}
	}
	return found
}

// dropTotals takes the summaries out of a selection, and counts them as skipped.
func (s *sieve) dropTotals(rows *Selection, readers []*reader) {
	if !s.laidOut() {
		return
	}
	var columns [][]float64
	listed := false
	for i, r := range readers {
		if r.Type == Number && !r.Optional {
			columns, listed = append(columns, rows.Numbers[i]), listed || r.Listed
		}
	}
	var totals []int
	if len(s.suspects) > 0 && len(s.suspects) < len(rows.Lines) {
		a := audit{suspects: s.suspects, columns: columns, breaks: s.breaks, known: map[figure]float64{}}
		all := make([]int, len(s.suspects))
		for k, suspect := range s.suspects {
			all[k] = suspect.at
		}
		for _, column := range columns {
			a.plain = append(a.plain, without(slices.Clone(column), all))
		}
		totals = a.totals(len(rows.Lines))
	}
	// The last row before any closing summaries may be a sum under any label, or none.
	n := len(rows.Lines)
	for k := len(totals) - 1; k >= 0 && totals[k] == n-1; k-- {
		n--
	}
	for _, column := range columns {
		sum, sure := endsInSum(column[:n])
		sure = sure || sum && slices.ContainsFunc(s.suspects, func(u suspect) bool { return u.at == n-1 && u.label == "" })
		if sure && !listed {
			totals = append(totals, n-1)
			slices.Sort(totals)
			break
		}
		if sure || sum && !listed {
			rows.Warnings = append(rows.Warnings, s.sayf(rows.Lines[n-1], "%v is the sum of the values above it, and is read as one of them; if it is a total, remove it", column[n-1]))
			break
		}
	}
	if len(totals) == 0 {
		return
	}
	for _, at := range totals {
		rows.Skipped.add(rows.Lines[at], func() string { return "it is a total" })
	}
	rows.gaps += len(totals)
	rows.Lines = without(rows.Lines, totals)
	for i := range readers {
		rows.Numbers[i], rows.Texts[i] = without(rows.Numbers[i], totals), without(rows.Texts[i], totals)
	}
}

// endsInSum reports whether the last value is the sum of the others, and whether
// that can hardly be chance, as it can in 1, 2, 3, 6.
func endsInSum(values []float64) (sum, sure bool) {
	if len(values) < 4 {
		return false, false
	}
	last, total, largest, terms := values[len(values)-1], 0.0, 0.0, 0
	for _, x := range values[:len(values)-1] {
		total += x
		terms += rank(x != 0)
		if math.Abs(x) > largest {
			largest = math.Abs(x)
		}
	}
	whole, stands := last == math.Trunc(last), math.Abs(last) > largest
	sum = terms >= 3 && math.Abs(last-total) <= 1e-9*math.Abs(last) && last != 0 && (stands || !whole)
	return sum, sum && (terms >= 5 && math.Abs(last) > 2*largest || !whole && (terms >= 5 || math.Abs(last) >= 10))
}

// without removes the elements at some ascending indexes, in place.
func without[T any](list []T, indexes []int) []T {
	kept := list[:0]
	for i, x := range list {
		if len(indexes) > 0 && indexes[0] == i {
			indexes = indexes[1:]
		} else {
			kept = append(kept, x)
		}
	}
	return kept
}

package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/result"
)

// sweep writes a row for each point, and a column for each metric that fits.
func (t *table) sweep() {
	all := t.result.Points
	t.tally()
	points := all[:min(len(all), mostPoints)]
	index := &column{heading: "point", right: true}
	count := &column{heading: "replications", right: true, spare: 1}
	state, marks := &column{}, &column{}
	for i := range points {
		p := &points[i]
		index.add(strconv.Itoa(i))
		count.add(grouped(p.Replications))
		if s := t.stateOf(p); p.State == result.Fixed {
			state.add("")
		} else {
			state.addStyled(s.style, s.text)
		}
		marks.addStyled(yellow, t.notes.marks(i, func(string) bool { return true }))
	}
	metrics, hidden := t.metricsAcross(points)
	dropped := t.grid(slices.Concat([]*column{index}, t.sweptColumns(points), metrics, []*column{count, state, marks})...)
	// Of the columns that can be dropped, only the estimates are aligned to the left.
	for _, c := range dropped {
		if !c.right {
			hidden++
		}
	}
	var more []string
	if len(all) > len(points) {
		more = append(more, counted(len(all)-len(points), "more point"))
	}
	if hidden > 0 {
		more = append(more, counted(hidden, "more metric"))
	}
	if len(more) > 0 {
		t.prose(dim, "… ", strings.Join(more, " and ")+"; "+seeOutput)
	}
}

// tally sums up all the points, shown or not.
func (t *table) tally() {
	points := t.result.Points
	var replications uint64
	var states []string
	counts := map[string]int{}
	for i := range points {
		replications += points[i].Replications
		state := strings.TrimLeft(t.stateOf(&points[i]).text, "✓✗ ")
		if counts[state]++; counts[state] == 1 {
			states = append(states, state)
		}
	}
	text := counted(len(points), "point")
	if counts[result.Fixed] < len(points) {
		for i, state := range states {
			states[i] = grouped(counts[state]) + " " + state
		}
		text += " (" + strings.Join(states, ", ") + ")"
	}
	text += " · " + counted(replications, "replication")
	if len(points) > 0 && !slices.ContainsFunc(points, func(p result.Point) bool { return p.Confidence != points[0].Confidence }) {
		text += " · means with " + percent(points[0].Confidence, 10) + " intervals"
	}
	t.prose(plain, "", text)
}

func (t *table) sweptColumns(points []result.Point) []*column {
	var columns []*column
	for _, name := range t.result.Swept {
		c := &column{heading: name, right: true}
		for i := range points {
			value, _ := points[i].Params.Get(name)
			if value.IsText {
				c.right = false
				c.add(value.Text)
			} else {
				c.add(significant(value.Number, 10))
			}
		}
		columns = append(columns, c)
	}
	return columns
}

// metricsAcross gives columns for the metrics, the most wanted first, and the
// number left without one. Points need not have the same metrics.
func (t *table) metricsAcross(points []result.Point) (columns []*column, hidden int) {
	var metrics result.Object[*result.Metric]
	seen := map[string]bool{}
	for i := range points {
		for _, m := range points[i].Metrics {
			if !seen[m.Name] {
				seen[m.Name] = true
				metrics = append(metrics, m)
			}
		}
	}
	metrics = foremost(t.listed(metrics))
	slices.SortStableFunc(metrics, func(a, b result.Member[*result.Metric]) int { return rank(a.Value) - rank(b.Value) })
	for position, m := range metrics {
		values := make([]*result.Metric, len(points))
		for i := range points {
			values[i], _ = points[i].Metrics.Get(m.Name)
		}
		// The first metric always stays, and the others go before the count does.
		c := &column{heading: label(m), cells: estimates(values), spare: 2 * position}
		for i, v := range values {
			if v != nil && v.Target != nil && v.Target.Met != nil && !*v.Target.Met && points[i].State == result.NotMet {
				c.cells[i] = cell{c.cells[i].text + " ✗", red}
			}
		}
		columns = append(columns, c)
		if m.Value.Target != nil {
			columns = append(columns, exactColumn(values, c.spare+1))
		}
	}
	return columns, len(seen) - len(metrics)
}

func exactColumn(values []*result.Metric, spare int) *column {
	c := &column{heading: "exact", right: true, spare: spare}
	for _, v := range values {
		c.add(exactOf(v))
	}
	return c
}

package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// sweep writes a row for each point, and a column for each metric that fits.
func (t *table) sweep() {
	all := t.result.Points
	t.tally()
	points := make([]result.Point, len(t.shown))
	index := &column{heading: "point", right: true}
	count := &column{heading: "replications", right: true, spare: 1}
	warmups, horizons := &column{heading: "warm-up", right: true, spare: 1}, &column{heading: "horizon", right: true, spare: 1}
	state, standing, marks := &column{}, &column{}, &column{}
	for row, i := range t.shown {
		p := &all[i]
		points[row] = *p
		standing.addStyled(t.standing(i))
		index.add(strconv.Itoa(i))
		count.add(digits.Grouped(p.Replications))
		lengths := present.Lengths(p)
		warmups.addStyled(windowStyle(p), lengths[0])
		horizons.addStyled(windowStyle(p), lengths[1])
		if s := t.stateOf(p); p.State == result.Fixed {
			state.add("")
		} else {
			state.addStyled(s.style, s.text)
		}
		marks.addStyled(yellow, t.notes.marks(i, func(string) bool { return true }))
	}
	metrics, hidden := t.metricsAcross(points)
	dropped := t.grid(slices.Concat([]*column{index}, t.sweptColumns(points), []*column{t.objectiveColumn(points)}, metrics,
		t.constraintColumns(points), []*column{warmups, horizons, count, state, standing, marks})...)
	metrics = slices.DeleteFunc(metrics, func(c *column) bool { return slices.Contains(dropped, c) })
	t.explainNoChange(metrics...)
	if slices.ContainsFunc(metrics, func(c *column) bool { return c.heading == present.DataHeading && !c.empty() }) {
		t.aside(present.ExplainData(t.result))
	}
	// Of the columns that can be dropped, only the figures are aligned to the left.
	for _, c := range dropped {
		if !c.right {
			hidden++
		}
	}
	var more []string
	if len(all) > len(points) {
		more = append(more, digits.Counted(len(all)-len(points), "more point"))
	}
	if hidden > 0 {
		more = append(more, digits.Counted(hidden, "more metric"))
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
	text := digits.Counted(len(points), "point")
	if counts[result.Fixed] < len(points) {
		for i, state := range states {
			states[i] = digits.Grouped(counts[state]) + " " + state
		}
		text += " (" + strings.Join(states, ", ") + ")"
	}
	text += " · " + digits.Counted(replications, "replication")
	if len(points) > 0 && !slices.ContainsFunc(points, func(p result.Point) bool { return p.Confidence != points[0].Confidence }) {
		text += " · " + present.Subject(t.result) + " with " + digits.Level(points[0].Confidence) + " intervals"
	}
	if len(points) > 0 && !slices.ContainsFunc(points, func(p result.Point) bool {
		return p.Rule != points[0].Rule || p.JointConfidence != points[0].JointConfidence
	}) {
		text += method(&points[0])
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
				c.add(digits.Significant(value.Number, 10))
			}
		}
		columns = append(columns, c)
	}
	return columns
}

// metricsAcross gives columns for the estimates and metrics, the most wanted first, and the
// number left without one. Points need not have the same metrics.
func (t *table) metricsAcross(points []result.Point) (columns []*column, hidden int) {
	all := present.Across(t.result, t.shown)
	metrics := t.inOrder(all)
	for position, m := range metrics {
		values := make([]*result.Metric, len(points))
		for i := range points {
			values[i], _ = points[i].Figure(m.Name)
		}
		// The first metric always stays, with its delta or the metric that it leads, and the others go before the count does.
		c := &column{heading: present.Label(m), cells: withIntervals(values), spare: 2 * position}
		if position == 1 && (m.Value.Delta || t.bestFirst(m.Name) == 0 || present.Rank(t.result, m) < present.Rank(t.result, metrics[0])) {
			c.spare = 0
		}
		for i, v := range values {
			markBaseline(&c.cells[i], &points[i], v)
			if v != nil && v.Target != nil && v.Target.Met != nil && !*v.Target.Met && points[i].State == result.NotMet {
				c.cells[i] = cell{c.cells[i].text + " ✗", red}
			}
		}
		columns = append(columns, c)
		if present.Rank(t.result, m) < present.Unasked || position == 0 {
			columns = append(columns, dataColumn(points, values, c.spare))
		}
		if m.Value.Target != nil || m.Value.Defined {
			columns = append(columns, exactColumn(values, c.spare+1))
		}
	}
	return columns, len(all) - len(metrics)
}

// inOrder gives the metrics that may have a column: the one that picks the best
// point, then the rest by rank, with each delta beside its own metric.
func (t *table) inOrder(all result.Object[*result.Metric]) result.Object[*result.Metric] {
	type metric = result.Member[*result.Metric]
	wanted := map[string]bool{}
	for _, m := range t.listed(all) {
		wanted[m.Name] = true
	}
	// With nothing else to show, each part is shown by its key.
	if len(wanted) == 0 {
		for _, p := range t.result.Parts(all) {
			wanted[p.Name+"."+p.Group.Key] = true
		}
	}
	metrics := slices.DeleteFunc(slices.Clone(all), func(m metric) bool {
		return !wanted[m.Name] && !m.Value.Delta && t.bestFirst(m.Name) > 0
	})
	metrics, _ = present.RankBottlenecks(t.result, metrics, t.result.Points...)
	metrics = present.ByRank(t.result, metrics)
	family := func(m metric) string {
		if m.Value.Delta {
			return strings.TrimSuffix(m.Name, ".delta")
		}
		return m.Name
	}
	first := map[string]int{}
	for i, m := range slices.Backward(metrics) {
		first[family(m)] = i
	}
	slices.SortStableFunc(metrics, func(a, b metric) int {
		return cmp.Or(first[family(a)]-first[family(b)], len(a.Name)-len(b.Name))
	})
	return metrics[:min(len(metrics), mostMetrics)]
}

// dataColumn is dropped just before the figure that it belongs to, whose spare is given.
func dataColumn(points []result.Point, values []*result.Metric, spare int) *column {
	c := &column{heading: present.DataHeading, right: true}
	if spare > 0 {
		c.spare = spare + 1
	}
	for i, v := range values {
		c.add(present.DataInterval(&points[i], v))
	}
	return c
}

func exactColumn(values []*result.Metric, spare int) *column {
	c := &column{heading: "exact", right: true, spare: spare}
	for _, v := range values {
		c.add(present.Exact(v))
	}
	return c
}

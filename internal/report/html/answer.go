package html

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// What the answer shows at most.
const (
	mostTiles   = 6
	mostRows    = 25
	mostColumns = 4 // of metrics
	mostSwept   = 12
	mostRivals  = 5
)

// rankedPoints orders the points by their claim to a row: the best and the
// candidates by their means, then a few that missed a target, then the rest.
func rankedPoints(r *result.Result) []int {
	ranked, taken := first(r.Leaders(), 1+mostRows/2), make([]bool, len(r.Points))
	for _, i := range ranked {
		taken[i] = true
	}
	closest := r.Closest()
	take := func(most int, wanted func(*result.Point) bool) {
		for _, i := range closest {
			if most > 0 && !taken[i] && wanted(&r.Points[i]) {
				ranked, taken[i], most = append(ranked, i), true, most-1
			}
		}
	}
	take(mostRows/4, func(p *result.Point) bool { return p.State == result.NotMet })
	take(len(taken), func(*result.Point) bool { return true })
	return ranked
}

// chosen gives the foremost of the ranked points, in the study's order.
func chosen(ranked []int, most int) []int { return slices.Sorted(slices.Values(first(ranked, most))) }

func answer(r *result.Result, ranked []int) section {
	s := section{Title: "Answer"}
	if r.Best != nil {
		s.Cards = []card{answerCard(r)}
	}
	shown := chosen(ranked, mostRows)
	metrics := mainMetrics(r, shown)
	if len(r.Points) != 1 {
		s.addTable(sweepTable(r, shown, first(metrics, mostColumns)))
		s.note("A point is one set of parameters, and a replication is one run of the model. " + explainInterval)
		s.explainNoChange()
		s.note(present.ExplainData(r))
		s.note(present.ExplainSampling(r))
		s.note(explainNoise(r))
		if others := len(metrics) - mostColumns; others > 0 {
			s.note("Not in this table: " + digits.Counted(others, "more metric") + ". See " + figuresTitle(r) + ".")
		}
		s.omit(len(r.Swept)-mostSwept, "swept parameter")
		s.omit(len(r.Points)-len(shown), "point")
		return s
	}
	for _, m := range first(metrics, mostTiles) {
		s.Tiles = append(s.Tiles, tile(r, &r.Points[0], m))
	}
	s.note("A replication is one run of the model. " + explainInterval)
	s.note(present.ExplainMargin(r))
	s.note(present.ExplainData(r))
	s.note(present.ExplainSampling(r))
	if others := len(metrics) - mostTiles; others > 0 {
		s.note("Not on these cards: " + digits.Counted(others, "more metric") + ". See " + figuresTitle(r) + ".")
	}
	return s
}

const explainInterval = "The ± or range beside a value is its confidence interval, which narrows with more replications."

// explainNoise names the metrics on which no swept parameter has an effect, or is "".
func explainNoise(r *result.Result) string {
	var names []string
	for _, m := range r.RealEffects() {
		if len(m.Value) == 0 {
			names = append(names, clip(m.Name, longestCell))
		}
	}
	if len(names) == 0 {
		return ""
	}
	return "The variation in " + listed(names, mostColumns, ", ") + " from point to point cannot be told from noise."
}

// mainMetrics gives the points' metrics that the study asks about, the most
// wanted first, or all of them if it asks about none.
func mainMetrics(r *result.Result, points []int) []metric {
	all := present.ByRank(r, present.Across(r, points))
	if end := slices.IndexFunc(all, func(m metric) bool { return present.Rank(r, m) == present.Unasked }); end > 0 {
		return all[:end]
	}
	return all
}

func tile(r *result.Result, p *result.Point, m metric) card {
	c := card{Title: present.Label(m), Badge: verdictBadge(r, p, m.Value)}
	c.Value, c.Interval = digits.Estimate(m.Value)
	c.Lines = dataLines(p, m.Value)
	asides := []string{present.Definition(m.Value)}
	if m.Value.Exact.Valid() {
		asides = append(asides, "exact value "+present.Exact(m.Value))
	}
	c.Aside = strings.TrimPrefix(strings.Join(asides, " · "), " · ")
	return c
}

func dataLines(p *result.Point, m *result.Metric) []string {
	if text := present.DataInterval(p, m); text != "" {
		return []string{text + ", " + present.DataHeading}
	}
	return nil
}

// pointName gives a point's index and what sets it apart.
func pointName(r *result.Result, index int) string {
	var values []string
	for _, name := range r.Swept {
		values = append(values, clip(name+" = "+param(&r.Points[index], name).Text, longestCell))
	}
	if len(values) == 0 {
		return fmt.Sprintf("point %d", index)
	}
	return fmt.Sprintf("point %d (%s)", index, listed(values, mostSwept, ", "))
}

func param(p *result.Point, name string) cell {
	value, _ := p.Params.Get(name)
	if value.IsText {
		return word(value.Text)
	}
	return numbers(digits.Significant(value.Number, 10))[0]
}

// sweepTable has a row for each of the points, and an estimate for each metric.
func sweepTable(r *result.Result, points []int, metrics []metric) table {
	t := table{Title: "Points", Head: numbers("Point")}
	if len(points) == 0 {
		return t
	}
	swept := first(r.Swept, mostSwept)
	for _, name := range swept {
		t.Head = append(t.Head, cell{Text: name, Class: param(&r.Points[points[0]], name).Class})
	}
	t.Head = append(t.Head, numbers(present.ObjectiveHeading(r))...)
	for _, m := range metrics {
		t.Head = append(t.Head, cell{Text: present.Label(m), Class: paired}, dataHeading, cell{Text: "Exact", Class: numeric})
	}
	t.Head = slices.Concat(t.Head, constraintHeadings(r.Best), numbers("Warm-up", "Horizon", "Replications"), []cell{word("State"), word("Rank"), word("Dropped out")})
	for _, i := range points {
		p, cells := &r.Points[i], numbers(fmt.Sprint(i))
		for _, name := range swept {
			cells = append(cells, param(p, name))
		}
		cells = append(cells, numbers(present.Objective(r, p))...)
		for _, m := range metrics {
			value, _ := p.Figure(m.Name)
			cells = slices.Concat(cells, estimate(p, value), numbers(present.DataInterval(p, value), present.Exact(value)))
		}
		place := placeOf(r.Best, i)
		t.add(cells, constraintCells(r, p), numbers(present.Lengths(p)...), numbers(digits.Grouped(p.Replications)),
			[]cell{stateOf(r, p.State), place, word(present.Exit(p))})
		t.Rows[len(t.Rows)-1].Best = place.Tone == good
	}
	return t
}

func placeOf(b *result.Best, point int) cell {
	switch {
	case b == nil || b.Point == nil:
	case point == *b.Point:
		return badge(good, "★ best")
	case slices.Contains(b.Candidates, point):
		return badge(warn, "candidate")
	}
	return cell{}
}

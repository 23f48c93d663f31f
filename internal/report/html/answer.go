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

func summary(r *result.Result) string {
	var replications uint64
	for i := range r.Points {
		replications += r.Points[i].Replications
	}
	parts := []string{r.Kind + " model", digits.Counted(len(r.Points), "point"), digits.Counted(replications, "replication")}
	if len(r.Points) > 0 {
		confidence := r.Points[0].Confidence
		if slices.ContainsFunc(r.Points, func(p result.Point) bool { return p.Confidence != confidence }) {
			parts = append(parts, "each point's intervals at its own confidence")
		} else {
			parts = append(parts, present.Subject(r)+" with "+digits.Level(confidence)+" confidence intervals")
		}
	}
	return strings.Join(parts, " · ")
}

// standing sums up the states of all the points, shown or not.
func standing(r *result.Result) []cell {
	var badges []cell
	if r.State != result.Done {
		badges = append(badges, badge(doubtOf(r), r.State+": these figures are from what was pooled so far"))
	}
	if s := r.Shard; s != nil {
		badges = append(badges, badge(warn, fmt.Sprintf("only shard %d/%d: croupier merge gives the whole result", s.Index, s.Count)))
	}
	counts := map[string]int{}
	for i := range r.Points {
		counts[r.Points[i].State]++
	}
	for _, state := range []string{result.Met, result.NotMet, result.Eliminated, result.Failed, result.Running, result.Fixed, result.Elsewhere} {
		if state == result.Running && r.State == result.Running {
			continue // the first badge has said so
		}
		b := stateOf(r, state)
		if len(r.Points) > 1 {
			b.Text += " at " + digits.Grouped(counts[state]) + " of " + digits.Counted(len(r.Points), "point")
		}
		if counts[state] > 0 {
			badges = append(badges, b)
		}
	}
	return append(badges, windowBadges(r)...)
}

// doubtOf gives the tone for what a result lacks. That is no fault while its study runs.
func doubtOf(r *result.Result) string {
	if r.State == result.Running {
		return neutral
	}
	return warn
}

// stateOf words a point's state. One left running by a study that has ended was stopped.
func stateOf(r *result.Result, state string) cell {
	switch {
	case state == result.Met:
		return badge(good, "✓ target met")
	case state == result.NotMet:
		return badge(bad, "✗ target not met")
	case state == result.Failed:
		return badge(bad, "✗ failed")
	case state == result.Fixed:
		return badge(neutral, "fixed count")
	case state == result.Running && r.State != result.Running:
		return badge(warn, "stopped")
	}
	return badge(neutral, state)
}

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

// rivals gives the candidates other than the best point, the closest first.
func rivals(r *result.Result) []int {
	leaders := r.Leaders()
	return leaders[min(len(leaders), 1):]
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
		metrics = first(metrics, mostColumns)
		s.addTable(sweepTable(r, shown, metrics))
		s.explainNoChange()
		s.note(present.ExplainData(r))
		s.note(present.ExplainSampling(r))
		for _, m := range first(r.RealEffects(), mostColumns) {
			if len(m.Value) == 0 {
				s.Notes = append(s.Notes, "The variation in "+clip(m.Name, longestCell)+" from point to point cannot be told from noise.")
			}
		}
		s.omit(len(r.Points)-len(shown), "point")
		return s
	}
	for _, m := range first(metrics, mostTiles) {
		s.Tiles = append(s.Tiles, tile(r, &r.Points[0], m))
	}
	s.note(present.ExplainMargin(r))
	s.note(present.ExplainData(r))
	s.note(present.ExplainSampling(r))
	if len(metrics) > mostTiles {
		s.note("The others, and their targets, are under " + figuresTitle(r) + ".")
	}
	return s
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

func bestCard(r *result.Result) card {
	b := r.Best
	aim := "least " + clip(b.Metric, longestCell)
	if b.Maximize {
		aim = "greatest " + clip(b.Metric, longestCell)
	}
	c := card{Tone: doubtOf(r), Title: "No best point: none can be ranked by the " + aim}
	lead, running := "Best: ", r.State == result.Running
	if running {
		lead, c.Title = "Best so far: ", "Points are ranked by the "+aim+" as they end"
	}
	if running && len(b.Unranked) > 0 && !slices.ContainsFunc(b.Unranked, func(u result.Unranked) bool { return u.Reason != result.Running }) {
		c.Aside = "Still running: " + digits.Counted(len(b.Unranked), "point") + "."
	} else if len(b.Unranked) > 0 {
		c.Aside = "Not ranked, having failed, missed a target, not finished or given no value: " + digits.Counted(len(b.Unranked), "point") + "."
	}
	if b.Point == nil {
		return c
	}
	c.Title = lead + pointName(r, *b.Point) + " has the " + aim
	if m, found := r.Points[*b.Point].Figure(b.Metric); found && !b.Known {
		c.Value, c.Interval = digits.Estimate(m)
		c.Interval += " " + m.Unit
	}
	others, confidence := rivals(r), " at "+digits.Level(b.Confidence)+" confidence"
	caveat := r.BestCaveat()
	if len(others) == 0 && caveat != "" {
		c.Lines = []string{"No other ranked point came close" + caveat + "."}
		return c
	}
	if len(others) == 0 {
		c.Lines = []string{"Every other ranked point is ruled out" + confidence + "."}
		if !running {
			c.Tone = good
		}
		return c
	}
	var names []string
	for _, i := range first(others, mostRivals) {
		names = append(names, pointName(r, i))
	}
	if len(others) > mostRivals {
		names = append(names, "and "+digits.Grouped(len(others)-mostRivals)+" more")
	}
	c.Lines = []string{digits.Counted(len(others), "other point") + " cannot be ruled out" + confidence + caveat + ": " + strings.Join(names, "; ") + "."}
	return c
}

// pointName gives a point's index and what sets it apart.
func pointName(r *result.Result, index int) string {
	var values []string
	for _, name := range first(r.Swept, mostSwept) {
		values = append(values, clip(name+" = "+param(&r.Points[index], name).Text, longestCell))
	}
	if len(values) == 0 {
		return fmt.Sprintf("point %d", index)
	}
	return fmt.Sprintf("point %d (%s)", index, strings.Join(values, ", "))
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

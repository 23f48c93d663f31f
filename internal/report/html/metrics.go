package html

import (
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// What the tables of metrics show at most.
const (
	mostDetailed   = 100  // points
	mostMetricRows = 2000 // over all those points
	mostOpenRows   = 40   // before the rest are folded away
	mostPartRows   = 12   // of stations, states and the like, before all those are folded away
	mostFitRows    = 40
)

type metric = present.Figure

// estimate gives the two cells under a paired heading. The metric may be nil.
func estimate(p *result.Point, m *result.Metric) []cell {
	var mean, interval string
	switch {
	case m == nil:
	case m.Delta && p.Baseline:
		mean = "baseline"
	case m.Delta:
		mean, interval = digits.Change(m)
	default:
		mean, interval = digits.Estimate(m)
	}
	return []cell{{Text: mean, Class: numeric}, {Text: interval, Class: "interval"}}
}

// explainNoChange says what the mark means, if one of the section's tables has it.
func (s *section) explainNoChange() {
	marked := func(r row) bool { return slices.Contains(r.Cells, cell{Text: digits.NoChange, Class: numeric}) }
	if slices.ContainsFunc(s.Tables, func(t table) bool { return slices.ContainsFunc(t.Rows, marked) }) {
		s.Notes = append(s.Notes, digits.NoChange+" means no detectable change from the baseline.")
	}
}

// verdictBadge is empty if the metric has no target.
func verdictBadge(r *result.Result, p *result.Point, m *result.Metric) cell {
	switch verdict := present.Judge(r, p, m); verdict {
	case present.NoTarget:
		return cell{}
	case present.Met:
		return badge(good, verdict.Long(p, m))
	case present.NotYet:
		return badge(neutral, verdict.Long(p, m))
	default:
		return badge(bad, verdict.Long(p, m))
	}
}

var dataHeading = cell{Text: "Allowing for the data", Class: numeric}

func figuresTitle(r *result.Result) string {
	if present.HasEstimates(r) {
		return "Estimates and metrics"
	}
	return "Metrics"
}

// allMetrics has a table for each point that there is room for.
func allMetrics(r *result.Result, ranked []int) section {
	s := section{Title: figuresTitle(r)}
	room, count := mostMetricRows, 0
	for ; count < min(len(ranked), mostDetailed) && room > 0; count++ {
		room -= len(r.Points[ranked[count]].Figures())
	}
	for _, i := range chosen(ranked, count) {
		p := &r.Points[i]
		all, neverBottlenecks := present.RankBottlenecks(r, p.Figures(), *p)
		if len(r.Points) > 1 && neverBottlenecks != "" {
			neverBottlenecks = "A point's table leaves out the links that never set its time."
		}
		if !slices.Contains(s.Notes, neverBottlenecks) {
			s.note(neverBottlenecks)
		}
		shown := first(present.ByRank(r, all), mostMetricRows)
		s.omit(len(all)-len(shown), "metric")
		estimates, metrics := present.Split(shown)
		if len(r.Points) > 1 {
			s.addTable(metricTable(r, p, append(estimates, metrics...), "All "+strings.ToLower(s.Title)+" at "+pointName(r, i), true))
			continue
		}
		s.addTable(metricTable(r, p, estimates, "Estimates", false))
		open, folded := foldParts(r, p, metrics)
		s.addTable(metricTable(r, p, open, "Metrics", false))
		s.addTable(metricTable(r, p, folded, digits.Counted(len(folded), "more metric"), true))
	}
	s.explainNoChange()
	s.note(present.ExplainControls(r))
	// With one point, the answer has said it.
	if len(r.Points) > 1 {
		s.note(present.ExplainMargin(r))
	}
	s.omit(len(r.Points)-count, "point")
	return s
}

// foldParts chooses the metrics that are shown at once. Those of the model's parts
// that the study does not ask about are folded away if they are many.
func foldParts(r *result.Result, p *result.Point, metrics []metric) (open, folded []metric) {
	owners := present.Gathered(r, p.Metrics)
	for _, m := range metrics {
		if _, owned := owners[m.Name]; owned && present.Rank(r, m) == present.Unasked {
			folded = append(folded, m)
		} else {
			open = append(open, m)
		}
	}
	if len(folded) <= mostPartRows || len(open) == 0 {
		open, folded = metrics, nil
	}
	shown := first(open, mostOpenRows)
	return shown, slices.Concat(open[len(shown):], folded)
}

func metricTable(r *result.Result, p *result.Point, metrics []metric, title string, folded bool) table {
	noun, value := "Metric", "Mean"
	if estimates, others := present.Split(metrics); len(others) == 0 {
		noun, value = "Estimate", "Value"
	} else if len(estimates) > 0 {
		noun, value = "Estimate or metric", "Value or mean"
	}
	t := table{Title: title, Folded: folded, Head: slices.Concat(
		[]cell{word(noun), {Text: value + ", " + digits.Level(p.Confidence) + " interval", Class: paired}, dataHeading},
		numbers("Exact", "SD", "Min", "Max", "Missing"), []cell{word("Definition"), word("Target")})}
	for _, member := range metrics {
		m, missing := member.Value, ""
		if m.Missing > 0 {
			missing = digits.Grouped(m.Missing)
		}
		spread := present.Spread(m)
		t.add([]cell{word(present.Label(member))}, estimate(p, m),
			numbers(present.DataInterval(p, m), present.Exact(m), spread[0], spread[1], spread[2], missing),
			[]cell{word(present.Definition(m)), verdictBadge(r, p, m)})
	}
	return t
}

// distributions gives the quantiles and the fitted families of the foremost points.
func distributions(r *result.Result, ranked []int) section {
	s := section{Title: "Quantiles and fits"}
	lead := []cell{{Text: "Point", Class: numeric}, word("Metric")}
	quantiles := table{Title: "Quantiles", Head: slices.Clone(lead)}
	for _, level := range result.Levels() {
		quantiles.Head = append(quantiles.Head, numbers(digits.Percent(level, 3))...)
	}
	fits := table{Title: "Fitted distributions", Head: slices.Concat(lead, []cell{word("Family")},
		numbers("Shape", "Scale", "Mean", "Variance", "KS distance"))}
	// The best point leads, so that its rows are the last to be cut.
	shown := first(ranked, mostRows)
	var levels present.Quantiles
	var notes []string
	for _, i := range shown {
		index := ""
		if len(r.Points) > 1 {
			index = strconv.Itoa(i)
		}
		for _, m := range present.ByRank(r, r.Points[i].Metrics) {
			name := append(numbers(index), word(present.Label(m)))
			if row := levels.Row(m.Value); row != nil {
				quantiles.add(name, numbers(row...))
			}
			if m.Value.Fits != nil {
				addFit(&fits, name, "Weibull", m.Value.Weibull)
				addFit(&fits, name, "Fréchet", m.Value.Frechet)
			}
			if note := present.Note(m.Value); note != "" && len(r.Points) == 1 {
				notes = append(notes, m.Name+": "+note+".")
			}
		}
	}
	if len(notes) > 0 {
		s.Cards = []card{{Lines: first(notes, mostWarnings)}}
	}
	remarks := present.Share(r, present.FitRemarks, nil)
	for _, remark := range first(remarks, mostExamples) {
		for _, line := range quoted(r, remark) {
			if !strings.HasSuffix(line, "…") {
				line = present.Sentence(line)
			}
			s.note(line)
		}
	}
	s.note(levels.Explain())
	s.omit(max(len(notes)-mostWarnings, 0)+max(len(remarks)-mostExamples, 0), "remark")
	s.omit(max(len(quantiles.Rows)-mostFitRows, 0)+max(len(fits.Rows)-mostFitRows, 0), "row")
	s.omit(len(r.Points)-len(shown), "point")
	quantiles.Rows, fits.Rows = first(quantiles.Rows, mostFitRows), first(fits.Rows, mostFitRows)
	for _, t := range []table{quantiles, fits} {
		if len(r.Points) > 1 && len(t.Rows) > mostRows {
			t.Title, t.Folded = t.Title+" at each point", true
		}
		s.addTable(t)
	}
	return s
}

func addFit(t *table, name []cell, family string, f *result.Fit) {
	if f == nil {
		return
	}
	var values []string
	for _, x := range []result.Number{f.Shape, f.Scale, f.Mean, f.Variance} {
		// A moment with no value is infinite.
		values = append(values, strings.Replace(digits.Significant(x, 4), digits.Absent, "∞", 1))
	}
	t.add(name, []cell{word(family)}, numbers(values...), numbers(digits.Significant(f.KS, 2)))
}

// sampleFits puts the rejected first, so that they are the last to be cut.
func sampleFits(r *result.Result) section {
	s := section{Title: "Fitted to data", Notes: []string{"Tests are at 5%, with Holm's correction."}}
	passed := slices.DeleteFunc(slices.Clone(r.Fits), result.SampleFit.Rejected)
	rejected := slices.DeleteFunc(slices.Clone(r.Fits), func(f result.SampleFit) bool { return !f.Rejected() })
	for _, f := range first(slices.Concat(rejected, passed), mostFitRows) {
		c := card{Title: f.Name(), Aside: f.Outcome(), Badge: badge(good, "✓ passes")}
		switch {
		case f.Rejected():
			c.Badge = badge(bad, "✗ rejected")
		case f.Runs.Reason != "" || f.ChiSquare.Reason != "":
			c.Badge = badge(warn, "not fully tested")
		}
		s.Tiles = append(s.Tiles, c)
	}
	s.omit(len(r.Fits)-len(s.Tiles), "fit")
	return s
}

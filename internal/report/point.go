package report

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// point writes a study's only point: a row for each estimate and metric, then the distributions.
func (t *table) point(p *result.Point) {
	var params []string
	for _, param := range p.Params {
		params = append(params, clip(param.Name+"="+param.Value.String()))
	}
	if len(params) > 0 {
		t.prose(dim, "", shorten(strings.Join(params, " ")))
	}
	if p.State == result.Failed {
		return
	}
	if p.State == result.Elsewhere {
		t.prose(plain, "", "run elsewhere, by other shards")
		return
	}
	state, count := t.stateOf(p), digits.Counted(p.Replications, "replication")
	if p.State == result.Fixed {
		t.prose(plain, "", count)
	} else {
		t.prose(state.style, "", state.text+" after "+count+method(p))
	}
	if text := present.Window(p); text != "" {
		t.prose(windowStyle(p), "", text)
	}
	if p.Replications == 0 {
		return
	}
	observed, others := t.splitObserved(p.Figures())
	others, neverBottlenecks := present.RankBottlenecks(t.result, others, *p)
	estimates, listed := present.Split(present.AskedFirst(t.result, t.listed(others)))
	values := t.figures(p, estimates, "estimate", "value")
	means := t.figures(p, listed, "metric", "mean")
	t.aside(neverBottlenecks)
	t.explainNoChange(values, means)
	t.aside(present.ExplainMargin(t.result))
	t.aside(present.ExplainData(t.result))
	metrics := t.foremost(listed)
	t.groups(p.Metrics)
	t.quantiles(metrics)
	for _, m := range metrics {
		if m.Value.Fits != nil && m.Value.Weibull != nil && m.Value.Frechet != nil {
			t.fits(m)
			t.fitRemarks(p, m.Name)
		}
	}
	t.observations(p, observed)
}

// windowStyle stresses a search that has ended without a steady state.
func windowStyle(p *result.Point) style {
	if p.Window != nil && !p.Window.Steady && p.State != result.Running {
		return yellow
	}
	return plain
}

// method words how a point's precision is judged, where that is not the default.
func method(p *result.Point) string {
	text := ""
	if p.Rule != result.Chebyshev {
		text = " · rule " + clip(p.Rule)
	}
	if p.JointConfidence > 0 {
		text += " · " + digits.Level(p.JointConfidence) + " jointly"
	}
	return text
}

// figures writes a grid of estimates or of metrics, and returns the column of their values.
func (t *table) figures(p *result.Point, all result.Object[*result.Metric], noun, value string) *column {
	var (
		names  = &column{heading: noun}
		data   = &column{heading: present.DataHeading}
		given  = &column{heading: "definition", spare: 2}
		exact  = &column{heading: "exact", right: true, spare: 1}
		sd     = &column{heading: "sd", right: true, spare: 2}
		least  = &column{heading: "min", right: true, spare: 4}
		most   = &column{heading: "max", right: true, spare: 3}
		target = &column{heading: "target"}
		marks  = &column{}
		values []*result.Metric
	)
	shown := t.foremost(all)
	for _, member := range shown {
		m := member.Value
		values = append(values, m)
		names.add(present.Label(member))
		exact.add(present.Exact(m))
		data.add(present.DataInterval(p, m))
		given.addStyled(dim, present.Definition(m))
		spread := present.Spread(m)
		sd.add(spread[0])
		least.add(spread[1])
		most.add(spread[2])
		verdict := present.Judge(t.result, p, m)
		target.addStyled(verdictStyles[verdict], verdict.Short(p, m))
		marks.addStyled(yellow, t.notes.marks(0, func(metric string) bool { return metric == member.Name }))
	}
	means := &column{heading: value + ", " + digits.Level(p.Confidence) + " interval", cells: withIntervals(values)}
	for i, m := range values {
		markBaseline(&means.cells[i], p, m)
	}
	t.grid(names, means, data, exact, sd, least, most, given, target, marks)
	if hidden := len(all) - len(shown); hidden > 0 {
		t.prose(dim, "… ", digits.Counted(hidden, "more "+noun)+"; "+seeOutput)
	}
	return means
}

var verdictStyles = [...]style{present.NoTarget: plain, present.Met: green, present.NotYet: yellow, present.NotMet: red}

func (t *table) quantiles(metrics result.Object[*result.Metric]) {
	spare := [len(result.Quantiles{})]int{4, 2, 6, 0, 5, 1, 0, 3}
	columns := []*column{{heading: "quantiles"}}
	for i, level := range result.Levels() {
		columns = append(columns, &column{heading: digits.Percent(level, 3), right: true, spare: spare[i]})
	}
	var quantiles present.Quantiles
	for _, m := range metrics {
		row := quantiles.Row(m.Value)
		if row == nil {
			continue
		}
		columns[0].add(present.Label(m))
		for i, text := range row {
			columns[i+1].add(text)
		}
	}
	t.grid(columns...)
	t.aside(quantiles.Explain())
}

// aside explains the grid above it, if there is anything to say.
func (t *table) aside(text string) {
	if text != "" {
		t.prose(dim, "", shorten(text))
	}
}

// fitRemarks says how well a metric's own fits do.
func (t *table) fitRemarks(p *result.Point, metric string) {
	for _, w := range present.FitRemarks(p) {
		if *w.Metric == metric {
			t.prose(plain, "", shorten(present.Sentence(w.Message)))
		}
	}
}

func (t *table) fits(m result.Member[*result.Metric]) {
	family := &column{heading: "fit to " + m.Name, cells: []cell{{text: "Weibull"}, {text: "Fréchet"}}}
	figures := []*column{
		{heading: "shape", right: true},
		{heading: "scale", right: true},
		{heading: "mean", right: true, spare: 1},
		{heading: "variance", right: true, spare: 2},
	}
	distance := &column{heading: "KS distance", right: true}
	for _, f := range []*result.Fit{m.Value.Weibull, m.Value.Frechet} {
		for i, x := range []result.Number{f.Shape, f.Scale, f.Mean, f.Variance} {
			if x.Valid() {
				figures[i].add(digits.Significant(x, 4))
			} else {
				figures[i].add("∞")
			}
		}
		distance.add(digits.Significant(f.KS, 2))
	}
	t.grid(slices.Concat([]*column{family}, figures, []*column{distance})...)
}

package report

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// thin leaves the table only a few of each variable's observations.
func (t *table) thin() {
	whole := t.result
	t.result = present.Thinned(whole)
	if text := present.ExplainThinned(whole, t.result); text != "" {
		t.thinned = text + " --output FILE.html draws the curves, and FILE.csv or FILE.json has every value."
	}
}

// splitObserved parts the observations that the study does not ask about from the other figures.
func (t *table) splitObserved(figures []present.Figure) (observed, others []present.Figure) {
	for _, m := range figures {
		if present.OnlyObserved(t.result, m) {
			observed = append(observed, m)
		} else {
			others = append(others, m)
		}
	}
	return observed, others
}

// observations writes a row for each, with its mean and the outer band of its curve.
func (t *table) observations(p *result.Point, observed []present.Figure) {
	names, marks := &column{heading: "observed"}, &column{}
	sd := &column{heading: "sd", right: true, spare: 3}
	levels, bands := result.Levels(), []float64{0.05, 0.5, 0.95}
	var quantiles []*column
	for i, level := range bands {
		quantiles = append(quantiles, &column{heading: digits.Percent(level, 3), right: true, spare: 1 + i%2})
	}
	var values []*result.Metric
	for _, m := range observed {
		values = append(values, m.Value)
		names.add(present.Label(m))
		sd.add(present.Spread(m.Value)[0])
		marks.addStyled(yellow, t.notes.marks(0, func(metric string) bool { return metric == m.Name }))
		row := new(present.Quantiles).Row(m.Value)
		for i, level := range bands {
			if row == nil {
				quantiles[i].add("")
			} else {
				quantiles[i].add(row[slices.Index(levels[:], level)])
			}
		}
	}
	data := dataColumn(slices.Repeat([]result.Point{*p}, len(values)), values, 0)
	means := &column{heading: "mean, " + digits.Level(p.Confidence) + " interval", cells: withIntervals(values)}
	t.grid(slices.Concat([]*column{names, means, data, sd}, quantiles, []*column{marks})...)
}

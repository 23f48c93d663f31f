package result

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
)

// Indices say how much of a metric's variance is due to one input.
type Indices struct {
	// First is the share that the input explains alone, and Total adds all its interactions.
	First Index `json:"first"`
	Total Index `json:"total"`
}

// An Index is one of Sobol's, with Student's interval. It has no value if the metric does not vary.
type Index struct {
	Value  Number `json:"value"`
	CILow  Number `json:"ci_low"`
	CIHigh Number `json:"ci_high"`
}

// UnmarshalJSON implements json.Unmarshaler, as Metric's does.
func (x *Indices) UnmarshalJSON(data []byte) error {
	type plain Indices
	none := Index{None(), None(), None()}
	*x = Indices{none, none}
	return json.Unmarshal(data, (*plain)(x))
}

// Figure gives the index in the form that reports know an estimate by.
func (x Index) Figure() *Metric {
	none := None()
	e := &Estimate{Value: x.Value, CILow: x.CILow, CIHigh: x.CIHigh, HalfWidth: (x.CIHigh - x.CILow) / 2, StandardError: none}
	return &Metric{
		Mean: e.Value, CILow: e.CILow, CIHigh: e.CIHigh, HalfWidth: e.HalfWidth, Estimate: e,
		Variance: none, Min: none, Max: none, ChebyshevRuns: none, Exact: none,
	}
}

// addSensitivity gives the point its indices, if the study asks for them.
func (p *Point) addSensitivity(l layout, summaries []*stats.Summary) {
	goal := l.GetGoal()
	inputs := goal.GetSensitivity().GetInputs()
	for _, m := range goal.GetSensitivity().GetMetrics() {
		name, found := l.GetMetrics()[m].GetName(), stats.NewIndices(summaries[m], inputs)
		multiple := found.Multiple(goal)
		index := func(x stats.Index) Index {
			half := float64(multiple * x.StandardError)
			return Index{Number(x.Value), Number(x.Value - half), Number(x.Value + half)}
		}
		byInput := make(Object[Indices], len(inputs))
		for i, input := range inputs {
			byInput[i] = Member[Indices]{input, Indices{index(found.First[i]), index(found.Total[i])}}
		}
		p.Sensitivity = append(p.Sensitivity, Member[Object[Indices]]{name, byInput})
		if p.Replications > 0 {
			p.warnOfIndices(name, found, found.Assess(goal))
		}
	}
}

func (p *Point) warnOfIndices(metric string, x *stats.Indices, a stats.Assessment) {
	const code = "sensitivity"
	switch {
	case x.Pairs == 0:
		p.warn(code, metric, "%s has no indices, as no replication gave it a value both as drawn and with its inputs redrawn", metric)
		return
	case a.Constant:
		p.warn(code, metric, "%s has no indices, as redrawing the inputs did not change it in %d replications; if a change is only rare, run more", metric, x.Pairs)
	case x.Varied < stats.Sections:
		p.warn(code, metric, "the indices of %s cannot be trusted, as redrawing the inputs changed it in too few replications; run more", metric)
	case p.State == NotMet && !a.Met:
		p.warn(code, metric, "the indices of %s are known to ±%.2g, and ±%g was asked for; that needs about %.0f replications, so raise precision.max or sensitivity.absolute",
			metric, a.HalfWidth, a.Wanted, a.Needed)
	}
	if x.Lost > 0 {
		p.warn(code, metric, "with inputs redrawn, %s had no value or the model failed in up to %d of %d replications; "+
			"its indices leave those out, which may bias them", metric, x.Lost, p.Replications)
	}
}

// addDifferences follows addPoint, with the sums behind the indices in order of the metrics' names.
func (d *digest) addDifferences(l layout, summaries []*stats.Summary) {
	asked := l.GetGoal().GetSensitivity()
	byName := func(a, b uint32) int { return cmp.Compare(l.GetMetrics()[a].GetName(), l.GetMetrics()[b].GetName()) }
	for _, m := range slices.SortedFunc(slices.Values(asked.GetMetrics()), byName) {
		for _, name := range stats.Differences(asked.GetInputs()) {
			d.scratch = summaries[m].Cross(name).AppendDigest(append(d.scratch[:0], 'S'))
			d.hash.Write(d.scratch)
		}
	}
}

package present

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// A Figure is one of result.Point.Figures: an estimate, or a metric with its mean.
type Figure = result.Member[*result.Metric]

// Across gives each figure that any of the points has, as the first of them has it.
// Estimates come first.
func Across(r *result.Result, points []int) []Figure {
	var all []Figure
	seen := map[string]bool{}
	for _, i := range points {
		for _, m := range r.Points[i].Figures() {
			if !seen[m.Name] {
				seen[m.Name], all = true, append(all, m)
			}
		}
	}
	estimates, metrics := Split(all)
	return append(estimates, metrics...)
}

// Split parts the estimates from the metrics, and keeps the order of each.
func Split(figures []Figure) (estimates, metrics []Figure) {
	for _, m := range figures {
		if m.Value.Estimate != nil {
			estimates = append(estimates, m)
		} else {
			metrics = append(metrics, m)
		}
	}
	return estimates, metrics
}

// HasEstimates says whether any point has one.
func HasEstimates(r *result.Result) bool {
	return slices.ContainsFunc(r.Points, func(p result.Point) bool { return len(p.Estimates) > 0 })
}

// Subject says what a result's figures are.
func Subject(r *result.Result) string {
	if HasEstimates(r) {
		return "estimates and means"
	}
	return "means"
}

// Noun says what a figure's value is.
func Noun(m *result.Metric) string {
	if m.Estimate != nil {
		return "estimate"
	}
	return "mean"
}

// Definition is an estimate's expression. A metric has none.
func Definition(m *result.Metric) string {
	if m.Estimate == nil {
		return ""
	}
	return m.Estimate.Expression
}

// Spread writes the sd, the least and the greatest of a metric's values. An estimate has none.
func Spread(m *result.Metric) (texts [3]string) {
	if m.Estimate != nil {
		return texts
	}
	sd, shown := result.Number(math.Sqrt(float64(m.Variance))), digits.Spread(m, 4)
	return [...]string{digits.Significant(sd, 3), digits.Significant(m.Min, shown), digits.Significant(m.Max, shown)}
}

// DataHeading stands over what DataInterval writes.
const DataHeading = "allowing for the data"

// DataInterval writes the interval of data_uncertainty, or nothing. The figure may be nil.
func DataInterval(p *result.Point, m *result.Metric) string {
	if m == nil || m.DataCILow == nil || m.DataCIHigh == nil || p.Baseline && m.Delta {
		return ""
	}
	return digits.Range(*m.DataCILow, *m.DataCIHigh)
}

// HasDataIntervals says whether the study asked for data_uncertainty, and got any.
func HasDataIntervals(r *result.Result) bool {
	has := func(m Figure) bool { return m.Value.DataCILow != nil }
	return slices.ContainsFunc(r.Points, func(p result.Point) bool { return slices.ContainsFunc(p.Figures(), has) })
}

// ExplainData says how the two intervals differ, or gives "" if there is only one.
func ExplainData(r *result.Result) string {
	if !HasDataIntervals(r) {
		return ""
	}
	return "The interval beside a value takes the inputs as known. The range \"" + DataHeading +
		"\" adds that they come from finite samples: more measurements narrow it, and more replications hardly do."
}

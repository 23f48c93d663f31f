package runner

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Carried asks for a metric's summaries to carry sections, tails or companions.
type Carried struct {
	// Metric and Baseline are indices among each side's metrics. Baseline counts
	// only if Carry has a baseline.
	Metric, Baseline int
	Carry            *pb.Carry
	// Controls and BaselineControls say what feeds each side's crosses for controlled means.
	Controls, BaselineControls []ControlSet
}

// A ControlSet is the controls of one controlled mean.
type ControlSet struct {
	// Columns names their stats.Cross, and Metrics has their indices.
	Columns []string
	Metrics []int
}

// addCarried pools the first rows of the controls' blocks, and of the baseline's, beside each metric's own.
func (r *Runner) addCarried(first uint64, rows int) {
	for _, c := range r.job.Carried {
		addControls(r.accumulators[c.Metric], c.Controls, r.columns, c.Metric, first, rows)
		if a := r.accumulators[c.Metric].Companion(stats.Baseline); a != nil {
			a.AddFrom(first, r.baselineColumn(c)[:rows])
			addControls(a, c.BaselineControls, r.baseline.columns, c.Baseline, first, rows)
		}
	}
}

func addControls(a *stats.Accumulator, sets []ControlSet, columns [][]float64, metric int, first uint64, rows int) {
	for _, set := range sets {
		chosen := make([][]float64, 0, stats.MostColumns)
		for _, m := range set.Metrics {
			chosen = append(chosen, columns[m])
		}
		a.Cross(set.Columns...).AddFrom(first, rows, append(chosen, columns[metric])...)
	}
}

// baselineColumn returns the baseline's block of a metric, missing where either side was skipped.
func (r *Runner) baselineColumn(c Carried) []float64 {
	column := r.baseline.columns[c.Baseline]
	for _, row := range r.point.skipped {
		column[row] = math.NaN()
	}
	return column
}

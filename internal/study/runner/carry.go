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
}

// addBaselines pools the first rows of the baseline's block beside the point's.
func (r *Runner) addBaselines(first uint64, rows int) {
	for _, c := range r.job.Carried {
		if a := r.accumulators[c.Metric].Companion(stats.Baseline); a != nil {
			a.AddFrom(first, r.baselineColumn(c)[:rows])
		}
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

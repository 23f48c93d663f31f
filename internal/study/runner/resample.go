package runner

import (
	"context"
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A resampler runs each replication again, with the same random numbers, on the model
// of its resample. It holds one resample's kernels at a time. A replication that
// fails there is missing from the resampled summaries, and harms nothing else.
type resampler struct {
	// twin has the main runner's job and accumulators, and a resample's models.
	twin *Runner
	// present is the resample in hand, or -1. It is not built if its models could not be.
	present int
	built   bool
	scratch []float64
}

// newResampler returns nil unless the job has resamples.
func newResampler(main *Runner) *resampler {
	if main.job.Resample == nil {
		return nil
	}
	job := main.job
	job.Bounds, job.Watch = nil, Watch{}
	twin := newSimulators(job)
	twin.accumulators = main.accumulators
	for _, c := range job.Carried {
		main.poolAllSingles(c, stats.Original)
		twin.poolAllSingles(c, stats.Resampled)
	}
	return &resampler{twin: twin, present: -1}
}

// prepare turns to the resample of a block, and returns the most rows that the block may have.
func (s *resampler) prepare(first uint64) uint64 {
	resample, run := stats.ResampleOf(first)
	if resample != s.present {
		s.twin.closeKernels()
		s.present, s.built = resample, true
		for _, side := range []*simulator{s.twin.point, s.twin.baseline} {
			side.job.Model = side.job.Resample(resample)
			s.built = s.built && side.job.Model != nil
		}
	}
	if !s.built {
		return run
	}
	return min(run, uint64(min(s.twin.point.width(), s.twin.baseline.width())))
}

// follow runs the rows that main has just run, and pools both runs by resample. It
// returns how many it has pooled, which is fewer only if ctx has ended.
func (s *resampler) follow(ctx context.Context, main *Runner, first uint64, rows int) int {
	twin := s.twin
	switch {
	case rows == 0:
	case s.built:
		rows, _ = twin.block(ctx, first, uint64(rows), true)
		twin.settleSingles(first, rows)
	default:
		for _, side := range []*simulator{twin.point, twin.baseline} {
			side.reserve(rows)
			side.skipped = side.skipped[:0]
			for _, column := range side.columns {
				vec.Fill(column[:rows], math.NaN())
			}
		}
	}
	if rows == 0 {
		return 0
	}
	if len(s.scratch) < rows {
		s.scratch = make([]float64, rows)
	}
	for _, c := range main.job.Carried {
		main.addWithin(c, stats.Original, s.present, rows)
		twin.addWithin(c, stats.Resampled, s.present, rows)
		vec.Sub(s.scratch[:rows], twin.columns[c.Metric][:rows], main.columns[c.Metric][:rows])
		main.accumulators[c.Metric].Companion(stats.Shift).Add(s.scratch[:rows])
	}
	return rows
}

// addWithin pools a metric's first rows, and the baseline's, in one section of a companion.
func (r *Runner) addWithin(c Carried, companion stats.Companion, section, rows int) {
	a := r.accumulators[c.Metric].Companion(companion)
	a.AddWithin(uint64(section), r.columns[c.Metric][:rows])
	if baseline := a.Companion(stats.Baseline); baseline != nil {
		baseline.AddWithin(uint64(section), r.baselineColumn(c)[:rows])
	}
}

// A Resample returns a point's model on one resample of its data, or nil if that cannot be built.
type Resample func(index int) engine.Model

// Package runner runs ranges of a model's replications into summaries, on one
// thread. It retries what fails, and adds derived metrics and deltas.
package runner

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
)

// A Job is all that a Runner needs to know of one point.
type Job struct {
	Model   engine.Model
	Streams random.Streams
	// Sketched has an element for each metric: the model's, then the derived,
	// then the deltas.
	Sketched []bool
	// Derive computes the Derived metrics from the model's. It is nil when
	// there are none.
	Derive  *expr.Program
	Derived int
	// SkipFailures counts a replication that fails as missing in every metric.
	SkipFailures bool
	// Bounds fail a replication that breaks them, even with SkipFailures.
	Bounds []Bounds
	// Deltas are the last metrics.
	Deltas []Delta
	// Baseline is run beside the model for the deltas, and fails a replication
	// when it fails. Only its model, streams and metrics count. When it is nil
	// the point is its own baseline.
	Baseline *Job
	Watch    Watch
	// Carried lists the metrics whose summaries carry more than their own sums.
	Carried []Carried
	// Resample is set, here and in Baseline, when Carried has resamples of every metric.
	Resample Resample
	// Sensitivity has no metrics unless Carried has their differences.
	Sensitivity Sensitivity
}

// A Delta is a metric less one of the baseline's, in the same replication.
type Delta struct {
	// Metric and Baseline are indices among each side's metrics.
	Metric, Baseline int
}

// An Outcome is what came of a range of replications.
type Outcome struct {
	// Count is how many of the leading replications were done.
	Count uint64
	// Summaries holds those replications and no others, one for each metric.
	Summaries []*stats.Summary
	// Failure is set when the replication just after them failed.
	Failure *engine.ReplicationError
	// Skipped holds the first and the last that were skipped, of the point's and of the baseline's.
	Skipped []*engine.ReplicationError
	// Width is the narrower kernel's, or 0 if none was asked.
	Width int
	// Values holds their metrics, a replication after another, unless there are
	// more than the runner was to keep.
	Values []float64
	// Ignored holds the first few, in byte order, of the keys that they gave and
	// that are not metrics.
	Ignored []string
}

// A Runner runs one point's replications on one thread.
type Runner struct {
	// Keep is the most values that an Outcome may hold.
	Keep int

	job Job
	// They are one and the same when the job has no baseline.
	point, baseline *simulator
	// columns are the point's.
	columns      [][]float64
	accumulators []*stats.Accumulator
	checks       []check
	pools        []*pool
	resampler    *resampler // nil unless the job has resamples
	redrawer     *redrawer  // nil unless it asks for sensitivity
	// width is the narrower kernel's at the last block.
	width int
}

// New returns a runner for the job. Close it when done.
func New(job Job) *Runner {
	r := newSimulators(job)
	for _, sketched := range job.Sketched {
		r.accumulators = append(r.accumulators, stats.NewAccumulator(sketched))
	}
	for _, c := range job.Carried {
		r.accumulators[c.Metric].Carry(c.Carry)
		r.poolAllSingles(c)
	}
	r.resampler = newResampler(r)
	r.redrawer = newRedrawer(r)
	return r
}

// newSimulators returns a runner that can fill blocks, but has nothing to pool them in.
func newSimulators(job Job) *Runner {
	point := newSimulator(job)
	r := &Runner{job: job, point: point, baseline: point, columns: point.columns, checks: newChecks(job.Watch)}
	if job.Baseline != nil {
		r.baseline = newSimulator(*job.Baseline)
	}
	return r
}

// Run runs count replications from first on. It stops early at a replication
// that fails, when ctx ends, or between blocks once enough, which may be nil,
// says so.
func (r *Runner) Run(ctx context.Context, first, count uint64, enough func() bool) Outcome {
	var outcome Outcome
	for outcome.Count < count && ctx.Err() == nil {
		done, failure := r.advance(ctx, first+outcome.Count, count-outcome.Count)
		for m, accumulator := range r.accumulators {
			accumulator.AddFrom(first+outcome.Count, r.columns[m][:done])
		}
		r.addCarried(first+outcome.Count, done)
		r.settleSingles(first+outcome.Count, done)
		r.redrawer.pool(r, first+outcome.Count, done)
		for _, c := range r.checks {
			c.add(r.point, done)
		}
		outcome.Count += uint64(done)
		outcome.Values = r.keep(outcome.Values, outcome.Count, done)
		outcome.Failure = failure
		if failure != nil || enough != nil && enough() {
			break
		}
	}
	outcome.Width = r.width
	outcome.Skipped, r.point.causes = r.point.causes, nil
	outcome.Skipped, r.baseline.causes = append(outcome.Skipped, r.baseline.causes...), nil
	outcome.Ignored, r.point.ignored = r.point.ignored, nil
	outcome.Summaries = make([]*stats.Summary, len(r.accumulators))
	for m, accumulator := range r.accumulators {
		outcome.Summaries[m] = accumulator.Take()
	}
	for _, p := range r.pools {
		p.complete(outcome.Summaries)
	}
	if r.resampler != nil {
		for _, p := range r.resampler.twin.pools {
			p.complete(outcome.Summaries)
		}
	}
	for _, c := range r.checks {
		outcome.Summaries[c.metric].SetCompanion(c.kind, c.accumulator.Take())
	}
	return outcome
}

// advance runs one block, and runs it again redrawn or on its resample if the job asks for those.
func (r *Runner) advance(ctx context.Context, first, most uint64) (int, *engine.ReplicationError) {
	if r.resampler != nil {
		most = min(most, r.resampler.prepare(first))
	}
	done, failure := r.block(ctx, first, most, r.job.SkipFailures)
	if !r.redrawer.follow(ctx, first, done) {
		return 0, nil
	}
	if r.resampler == nil {
		return done, failure
	}
	if rows := r.resampler.follow(ctx, r, first, done); rows < done {
		return rows, nil
	}
	return done, failure
}

// keep adds the block's rows to values, unless count rows are too many to keep.
func (r *Runner) keep(values []float64, count uint64, rows int) []float64 {
	if count*uint64(len(r.columns)) > uint64(r.Keep) {
		return nil
	}
	for row := range rows {
		for _, column := range r.columns {
			values = append(values, column[row])
		}
	}
	return values
}

// Replay returns the metrics of one replication. Unless trace is nil, it is
// first given the replication's events. A failure is never skipped.
func (r *Runner) Replay(ctx context.Context, replication uint64, trace func(row ...string) error) ([]float64, error) {
	if trace != nil {
		err := r.point.guard(func(k engine.Kernel) error {
			if tracer, ok := k.(engine.Tracer); ok {
				return tracer.Trace(ctx, replication, trace)
			}
			return errors.New("this kind of model has no events to trace")
		})
		if err != nil {
			return nil, err
		}
	}
	switch done, failure := r.block(ctx, replication, 1, false); {
	case failure != nil:
		return nil, failure
	case done == 0:
		return nil, ctx.Err()
	}
	values := make([]float64, len(r.columns))
	for m, column := range r.columns {
		values[m] = column[0]
	}
	return values, nil
}

// Close releases the columns, and whatever each kernel holds if it is an io.Closer.
func (r *Runner) Close() {
	r.closeKernels()
	r.point.release()
	r.baseline.release()
}

func (r *Runner) closeKernels() {
	r.point.close()
	r.baseline.close()
	r.redrawer.close()
	if r.resampler != nil {
		r.resampler.twin.Close()
	}
}

// block fills the columns with at most one block of replications, and returns
// how many rows are good. That is 0 with no failure only if ctx has ended.
// Each stage sees only the rows that passed the last, so the lowest failure wins.
func (r *Runner) block(ctx context.Context, first, most uint64, skip bool) (int, *engine.ReplicationError) {
	paired := r.baseline != r.point
	r.width = r.point.width()
	if paired {
		r.width = min(r.width, r.baseline.width())
	}
	done, failure := r.point.run(ctx, first, int(min(uint64(r.width), most)), skip)
	if paired {
		if rows, e := r.baseline.run(ctx, first, done, skip); rows < done {
			done, failure = rows, e
			if e != nil {
				e.Err = fmt.Errorf("the baseline failed: %w", e.Err)
			}
		}
		r.point.skipped = append(r.point.skipped, r.baseline.skipped...)
	}
	r.subtract(done)
	for _, row := range r.point.skipped {
		for _, column := range r.columns {
			column[row] = math.NaN()
		}
	}
	for _, b := range r.job.Bounds {
		if row, err := b.check(r.columns[b.Metric][:done]); err != nil {
			done, failure = row, &engine.ReplicationError{Replication: first + uint64(row), Err: err}
		}
	}
	return done, failure
}

// subtract fills in the deltas. One is not finite, and so is missing, whenever
// either side is.
func (r *Runner) subtract(rows int) {
	deltas := r.columns[len(r.columns)-len(r.job.Deltas):]
	for k, d := range r.job.Deltas {
		out, x, base := deltas[k][:rows], r.columns[d.Metric][:rows], r.baseline.columns[d.Baseline][:rows]
		for i := range out {
			out[i] = x[i] - base[i]
		}
	}
}

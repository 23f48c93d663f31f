package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/expr"
	"github.com/croupier-sim/croupier/internal/stats"
)

// tries is how often a replication is run before it counts as failed.
const tries = 3

// A Job is all that a Runner needs to know of one point.
type Job struct {
	Model   Model
	Streams random.Streams
	// Sketched has an element for each metric: the model's, then the derived.
	Sketched []bool
	// Derive computes the last Derived metrics from the model's. It is nil when
	// there are none.
	Derive  *expr.Program
	Derived int
	// SkipFailures counts a replication that fails as missing in every metric.
	SkipFailures bool
}

// An Outcome is what came of a range of replications.
type Outcome struct {
	// Count is how many of the leading replications were done.
	Count uint64
	// Summaries holds those replications and no others, one for each metric.
	Summaries []*stats.Summary
	// Failure is set when the replication just after them failed.
	Failure *ReplicationError
	// Width is the kernel's, or 0 if it was not asked.
	Width int
	// Values holds their metrics, a replication after another, unless there are
	// more than the runner was to keep.
	Values []float64
}

// A Runner runs one point's replications on one thread.
type Runner struct {
	// Keep is the most values that an Outcome may hold.
	Keep int

	job Job
	// kernel is nil until it is needed, and after a panic has left it unsound.
	kernel Kernel
	derive *expr.Evaluator
	// columns holds a block of every metric, and view is a window on to them.
	// They grow with the blocks, so that a short point costs little.
	columns, view [][]float64
	accumulators  []*stats.Accumulator
	// skipped holds the rows of the present block that failed.
	skipped []int
	// width is the kernel's at the last block.
	width int
}

// NewRunner returns a runner for the job. Close it when done.
func NewRunner(job Job) *Runner {
	n := len(job.Sketched)
	r := &Runner{job: job, columns: make([][]float64, n), view: make([][]float64, n)}
	for _, sketched := range job.Sketched {
		r.accumulators = append(r.accumulators, stats.NewAccumulator(sketched))
	}
	return r
}

// Run runs count replications from first on. It stops early at a replication
// that fails, when ctx ends, or between blocks once enough, which may be nil,
// says so.
func (r *Runner) Run(ctx context.Context, first, count uint64, enough func() bool) Outcome {
	var outcome Outcome
	for outcome.Count < count && ctx.Err() == nil {
		done, failure := r.block(ctx, first+outcome.Count, count-outcome.Count, r.job.SkipFailures)
		for m, accumulator := range r.accumulators {
			accumulator.Add(r.columns[m][:done])
		}
		outcome.Count += uint64(done)
		outcome.Values = r.keep(outcome.Values, outcome.Count, done)
		if outcome.Failure = failure; failure != nil || enough != nil && enough() {
			break
		}
	}
	outcome.Width = r.width
	outcome.Summaries = make([]*stats.Summary, len(r.accumulators))
	for m, accumulator := range r.accumulators {
		outcome.Summaries[m] = accumulator.Take()
	}
	return outcome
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
		err := r.guard(func(k Kernel) error {
			if tracer, ok := k.(Tracer); ok {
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

// Close releases whatever the kernel holds, if it is an io.Closer.
func (r *Runner) Close() {
	closer, ok := r.kernel.(io.Closer)
	r.kernel = nil
	if ok {
		// The kernel's work is already accounted for, so no fault here can matter.
		defer func() { _ = recover() }()
		_ = closer.Close()
	}
}

// block fills the columns with at most one block of replications, and returns
// how many rows are good. That is 0 with no failure only if ctx has ended.
func (r *Runner) block(ctx context.Context, first, most uint64, skip bool) (int, *ReplicationError) {
	size := 1
	// A kernel that cannot be made fails again in simulate, where it is reported.
	_ = r.guard(func(k Kernel) error {
		r.width = max(k.Width(), 1)
		size = int(min(uint64(r.width), most))
		return nil
	})
	r.reserve(size)
	r.skipped = r.skipped[:0]
	done, failure := r.fill(ctx, first, size, skip)
	if r.derive != nil && done > 0 {
		view, own := r.window(0, done), len(r.columns)-r.job.Derived
		r.derive.Run(view[:own], view[own:])
	}
	for _, row := range r.skipped {
		for _, column := range r.columns {
			column[row] = math.NaN()
		}
	}
	return done, failure
}

// fill runs the model for the rows below size, retrying those that fail.
func (r *Runner) fill(ctx context.Context, first uint64, size int, skip bool) (int, *ReplicationError) {
	row, step, failures := 0, size, 0
	for row < size {
		end := min(row+step, size)
		if failures > 0 {
			end = row + 1
		}
		err := r.simulate(ctx, first, row, end)
		if err == nil {
			row, failures = end, 0
			continue
		}
		if ctx.Err() != nil {
			return row, nil
		}
		if e, ok := errors.AsType[*ReplicationError](err); ok && e.Replication-first-uint64(row) < uint64(end-row) {
			row, err = int(e.Replication-first), e.Err
		} else if end-row > 1 {
			step = 1 // nothing says which it was, so go through them one by one
			continue
		}
		if failures++; failures < tries {
			continue
		}
		if !skip {
			return row, &ReplicationError{Replication: first + uint64(row), Err: err}
		}
		r.skipped = append(r.skipped, row)
		row, failures = row+1, 0
	}
	return size, nil
}

func (r *Runner) simulate(ctx context.Context, first uint64, from, to int) error {
	out := r.window(from, to)[:len(r.columns)-r.job.Derived]
	return r.guard(func(k Kernel) error { return k.Run(ctx, first+uint64(from), out) })
}

// guard calls f with a sound kernel, and turns a panic into an error.
func (r *Runner) guard(f func(Kernel) error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("the model panicked: %v", p)
			r.Close()
		}
	}()
	if r.kernel == nil {
		r.kernel = r.job.Model.NewKernel(r.job.Streams)
	}
	return f(r.kernel)
}

func (r *Runner) reserve(rows int) {
	if len(r.columns) == 0 || rows <= len(r.columns[0]) {
		return
	}
	cells := make([]float64, rows*len(r.columns))
	for m := range r.columns {
		r.columns[m] = cells[m*rows : (m+1)*rows]
	}
	if r.job.Derive != nil {
		r.derive = r.job.Derive.NewEvaluator(rows)
	}
}

func (r *Runner) window(from, to int) [][]float64 {
	for m, column := range r.columns {
		r.view[m] = column[from:to:to]
	}
	return r.view
}

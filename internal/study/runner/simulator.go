package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// tries is how often a replication is run before it counts as failed.
const tries = 3

// mostIgnored bounds an outcome's ignored keys. Keeping the first in byte order
// gives the same ones however the batches are cut.
const mostIgnored = 10

// Probe runs one replication of a model whose metrics are not known yet, as often
// as a Runner would try it. The error is a *engine.ReplicationError, or else ctx's.
func Probe(ctx context.Context, model engine.Prober, streams random.Streams, replication uint64) (names []string, values []float64, err error) {
	for range tries {
		if names, values, err = probeOnce(ctx, model, streams, replication); err == nil {
			return names, values, nil
		}
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
	}
	if e, ok := errors.AsType[*engine.ReplicationError](err); ok {
		err = e.Err
	}
	return nil, nil, &engine.ReplicationError{Replication: replication, Err: err}
}

func probeOnce(ctx context.Context, model engine.Prober, streams random.Streams, replication uint64) (names []string, values []float64, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = panicked(p)
		}
	}()
	if names, values, err = model.Probe(ctx, streams, replication); err == nil && len(names) == 0 {
		err = errors.New("the simulator's answer has no metrics: give at least one key whose value is a number")
	}
	return names, values, err
}

func panicked(p any) error { return fmt.Errorf("the model panicked: %v", p) }

// A simulator computes blocks of one model's metrics and of those derived from
// them. It retries what fails, and outlives a kernel that panics.
type simulator struct {
	job Job
	// own is how many of the metrics are the model's.
	own int
	// kernel is nil until it is needed, and after a panic has left it unsound.
	kernel engine.Kernel
	derive *expr.Evaluator
	// columns holds a block of every metric, and view is a window on to them.
	// They grow with the blocks, so that a short point costs little. The deltas'
	// columns are left to the caller.
	columns, view [][]float64
	buffer        vec.Buffer
	// viewer is nil unless the job watches some metrics.
	viewer *viewer
	// singles is empty unless the job carries single values.
	singles singles
	// skipped holds the rows of the present block that failed.
	skipped []int
	// causes holds the first and the last replication that was skipped, until the caller takes them.
	causes []*engine.ReplicationError
	// ignored holds the keys that are not metrics, until the caller takes them.
	ignored []string
}

func newSimulator(job Job) *simulator {
	n := len(job.Sketched)
	return &simulator{job: job, own: n - job.Derived - len(job.Deltas), columns: make([][]float64, n), view: make([][]float64, n)}
}

// close releases whatever the kernel holds, if it is an io.Closer.
func (s *simulator) close() {
	closer, ok := s.kernel.(io.Closer)
	s.kernel = nil
	if ok {
		// The kernel's work is already accounted for, so no fault here can matter.
		defer func() { _ = recover() }()
		_ = closer.Close()
	}
}

// release leaves the columns to the next point's simulator.
func (s *simulator) release() {
	clear(s.columns)
	s.buffer.Release()
}

// blockCells bounds the values in a block, which matters with thousands of metrics.
const blockCells = 1 << 21

// width is the kernel's, if there is room. It is 1 for a kernel that cannot be made, which fails
// again in run, where that is reported, and for one that gives single values,
// which are kept or dropped a replication at a time.
func (s *simulator) width() int {
	width := 1
	if len(s.singles.metrics) > 0 {
		return width
	}
	_ = s.guard(func(k engine.Kernel) error {
		width = max(min(k.Width(), blockCells/max(len(s.columns), 1)), 1)
		return nil
	})
	return width
}

// run fills the columns with size replications, no more than the width, and
// returns how many rows are good. That is fewer with no failure only if ctx
// has ended. The rows that it skips hold nothing of use.
func (s *simulator) run(ctx context.Context, first uint64, size int, skip bool) (int, *engine.ReplicationError) {
	s.reserve(size)
	s.skipped = s.skipped[:0]
	done, failure := s.fill(ctx, first, size, skip)
	if s.derive != nil && done > 0 {
		view := s.window(0, done)
		s.derive.Run(view[:s.own], view[s.own:s.own+s.job.Derived])
		if s.viewer != nil {
			s.deriveViews(done)
		}
	}
	return done, failure
}

// fill runs the model for the rows below size, retrying those that fail.
func (s *simulator) fill(ctx context.Context, first uint64, size int, skip bool) (int, *engine.ReplicationError) {
	row, step, failures := 0, size, 0
	for row < size {
		end := min(row+step, size)
		if failures > 0 {
			end = row + 1
		}
		err := s.simulate(ctx, first, row, end)
		if err == nil {
			row, failures = end, 0
			continue
		}
		if ctx.Err() != nil {
			return row, nil
		}
		if e, ok := errors.AsType[*engine.ReplicationError](err); ok && e.Replication-first-uint64(row) < uint64(end-row) {
			row, err = int(e.Replication-first), e.Err
		} else if end-row > 1 {
			step = 1 // nothing says which it was, so go through them one by one
			continue
		}
		failures++
		if failures < tries {
			continue
		}
		failure := &engine.ReplicationError{Replication: first + uint64(row), Err: err}
		if !skip {
			return row, failure
		}
		s.causes = append(s.causes[:min(len(s.causes), 1)], failure)
		s.skipped = append(s.skipped, row)
		row, failures = row+1, 0
	}
	return size, nil
}

func (s *simulator) simulate(ctx context.Context, first uint64, from, to int) error {
	out := s.window(from, to)[:s.own]
	s.singles.drop()
	return s.guard(func(k engine.Kernel) error {
		if s.viewer != nil {
			return k.(engine.Viewer).RunViews(ctx, first+uint64(from), out, s.viewer.rows(from, to, s.own))
		}
		err := k.Run(ctx, first+uint64(from), out)
		if ignorer, ok := k.(engine.Ignorer); ok {
			s.ignore(ignorer.Ignored())
		}
		return err
	})
}

func (s *simulator) ignore(keys []string) {
	if len(keys) == 0 {
		return
	}
	keys = slices.Concat(s.ignored, keys)
	slices.Sort(keys)
	keys = slices.Compact(keys)
	s.ignored = keys[:min(len(keys), mostIgnored)]
}

// guard calls f with a sound kernel, and turns a panic into an error.
func (s *simulator) guard(f func(engine.Kernel) error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = panicked(p)
			s.close()
		}
	}()
	if s.kernel == nil {
		s.kernel = s.job.Model.NewKernel(s.job.Streams)
		s.singles.ask(s.kernel)
	}
	return f(s.kernel)
}

func (s *simulator) reserve(rows int) {
	if len(s.columns) == 0 || rows <= len(s.columns[0]) {
		return
	}
	cells := s.buffer.Zeros(rows * len(s.columns))
	for m := range s.columns {
		s.columns[m] = cells[m*rows : (m+1)*rows]
	}
	s.viewer = newViewer(s.job, s.own, rows)
	if s.job.Derive != nil {
		s.derive = s.job.Derive.NewEvaluator(rows)
	}
}

func (s *simulator) window(from, to int) [][]float64 {
	for m, column := range s.columns {
		s.view[m] = column[from:to:to]
	}
	return s.view
}

package runner

import (
	"context"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// keptKernels is the most kernels that a redrawer keeps between blocks. Each has
// columns for all the inputs, so keeping every one would take quadratic memory.
const keptKernels = 32

// Sensitivity asks for the differences behind Sobol's indices.
type Sensitivity struct {
	// Metrics are the model's own, or derived. Their summaries carry the differences.
	Metrics []int
	// Redrawn has every stream redrawn, and Inputs those of one input each.
	Redrawn random.Streams
	Inputs  []random.Streams
	// Differences are as stats.Differences names them.
	Differences []string
}

// A redrawer runs each replication again on redrawn streams. One that fails
// there is missing from that run's differences, and harms nothing else.
type redrawer struct {
	metrics []int
	// The simulator takes each of streams in turn, with its kernel if that was kept.
	simulator *simulator
	streams   []random.Streams
	kernels   []engine.Kernel
	// values holds a block of each metric from each run, until all the runs are done.
	values  [][][]float64
	scratch []float64
	// sums holds, for each metric, the accumulator of each difference.
	sums [][]*stats.CrossAccumulator
}

// newRedrawer returns nil unless the job asks for sensitivity.
func newRedrawer(main *Runner) *redrawer {
	job, asked := main.job, main.job.Sensitivity
	if len(asked.Metrics) == 0 {
		return nil
	}
	job.Watch = Watch{}
	d := &redrawer{metrics: asked.Metrics, simulator: newSimulator(job), streams: slices.Concat([]random.Streams{asked.Redrawn}, asked.Inputs)}
	d.kernels = make([]engine.Kernel, min(len(d.streams), keptKernels))
	for range d.streams {
		d.values = append(d.values, make([][]float64, len(d.metrics)))
	}
	d.sums = make([][]*stats.CrossAccumulator, len(d.metrics))
	for k, m := range d.metrics {
		for _, name := range asked.Differences {
			d.sums[k] = append(d.sums[k], main.accumulators[m].Cross(name))
		}
	}
	return d
}

// follow makes the further runs of the rows that main has just run. It returns
// false if ctx ended first. d may be nil.
func (d *redrawer) follow(ctx context.Context, first uint64, rows int) bool {
	if d == nil {
		return true
	}
	s := d.simulator
	for run, streams := range d.streams {
		s.job.Streams = streams
		if run < len(d.kernels) {
			s.kernel = d.kernels[run]
		}
		finished := d.fill(ctx, first, rows, d.values[run])
		if run < len(d.kernels) {
			d.kernels[run], s.kernel = s.kernel, nil
		}
		s.close()
		if !finished {
			return false
		}
	}
	return true
}

// fill makes one run, in blocks of its kernel's own width.
func (d *redrawer) fill(ctx context.Context, first uint64, rows int, values [][]float64) bool {
	s := d.simulator
	for k := range values {
		values[k] = values[k][:0]
	}
	for row := 0; row < rows; {
		size := min(s.width(), rows-row)
		if done, _ := s.run(ctx, first+uint64(row), size, true); done < size || ctx.Err() != nil {
			return false
		}
		for k, m := range d.metrics {
			for _, skipped := range s.skipped {
				s.columns[m][skipped] = math.NaN()
			}
			values[k] = append(values[k], s.columns[m][:size]...)
		}
		row += size
	}
	return true
}

// pool adds the differences of the first rows of the last block. d may be nil.
func (d *redrawer) pool(main *Runner, first uint64, rows int) {
	if d == nil || rows == 0 {
		return
	}
	d.scratch = slices.Grow(d.scratch[:0], rows)[:rows]
	for k, m := range d.metrics {
		add := func(difference int, x, y []float64) {
			vec.Sub(d.scratch, x, y)
			d.sums[k][difference].AddFrom(first, rows, d.scratch)
		}
		ordinary, redrawn := main.columns[m], d.values[0][k]
		add(0, ordinary, redrawn)
		for input, mixed := range d.values[1:] {
			add(1+2*input, redrawn, mixed[k])
			add(2+2*input, ordinary, mixed[k])
		}
	}
}

// close releases the kernels. d may be nil.
func (d *redrawer) close() {
	for run := 0; d != nil && run < len(d.kernels); run++ {
		d.simulator.kernel, d.kernels[run] = d.kernels[run], nil
		d.simulator.close()
	}
}

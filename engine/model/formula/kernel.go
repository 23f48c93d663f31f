package formula

import (
	"context"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// cacheCells is how many values fit in the smallest usual level 1 cache.
	cacheCells = 32 << 10 / 8
	// scratchColumns allows for the expressions' intermediate values.
	scratchColumns = 2
	// Below minWidth the cost of each call outweighs that of missing the cache.
	minWidth, maxWidth = 128, 1024
)

type kernel struct {
	*model
	streams random.Streams
	sampler *variates.Sampler
	// columns holds the inputs, and is nil for one that no output uses. With the
	// evaluator it has room for rows, which grows with the blocks.
	columns   [][]float64
	evaluator *expr.Evaluator
	rows      int
	buffer    vec.Buffer
}

func (m *model) NewKernel(streams random.Streams) engine.Kernel {
	return &kernel{model: m, streams: streams, sampler: m.drawn.NewSampler(streams, m.program.Uses), columns: make([][]float64, len(m.inputs))}
}

func (k *kernel) Width() int {
	columns := len(k.inputs) + len(k.outputs) + scratchColumns
	width := maxWidth
	for width > minWidth && width*columns > cacheCells {
		width /= 2
	}
	return width
}

func (k *kernel) Run(_ context.Context, first uint64, out [][]float64) error {
	rows := len(out[0])
	if rows > k.rows {
		k.reserve(rows)
	}
	filled, err := k.sampler.Fill(k.columns, nil, variates.Lanes{Count: rows, First: first})
	k.evaluator.Run(k.columns, out)
	if err != nil {
		return &engine.ReplicationError{Replication: first + uint64(filled), Err: err}
	}
	return nil
}

func (k *kernel) reserve(rows int) {
	k.rows, k.evaluator = rows, k.program.NewEvaluator(rows)
	used := 0
	for i := range k.columns {
		if k.program.Uses(i) {
			used++
		}
	}
	cells := k.buffer.Zeros(rows * used)
	for i := range k.columns {
		if k.program.Uses(i) {
			k.columns[i], cells = cells[:rows:rows], cells[rows:]
		}
	}
}

// Close leaves the columns to the next point's kernel.
func (k *kernel) Close() error {
	k.rows = 0
	k.buffer.Release()
	return nil
}

// Trace gives a row for each input, let and output, in that order.
func (k *kernel) Trace(_ context.Context, replication uint64, emit func(row ...string) error) error {
	values, err := k.everyValue(replication)
	if err != nil {
		return err
	}
	if err := emit("section", "name", "value"); err != nil {
		return err
	}
	sections := []string{"input", "let", "output"}
	for s, entries := range [][]spec.Entry{k.inputs, k.lets, k.outputs} {
		for _, e := range entries {
			if err := emit(sections[s], e.Name, spec.FormatNumber(values[0])); err != nil {
				return err
			}
			values = values[1:]
		}
	}
	return nil
}

// everyValue compiles the formula again with its lets as outputs, and runs it.
func (k *kernel) everyValue(replication uint64) ([]float64, error) {
	steps := slices.Concat(k.lets, k.outputs)
	values := make([]float64, len(k.inputs)+len(steps))
	columns := slices.Collect(slices.Chunk(values, 1))
	c := spec.NewCompiler(k.scope)
	for _, input := range k.inputs {
		c.Input(input.Name)
	}
	k.drawn.Trace(values[:len(k.inputs)], nil, k.streams, replication, 0)
	if err := c.Outputs(steps); err != nil {
		return nil, err
	}
	c.Build().NewEvaluator(1).Run(columns[:len(k.inputs)], columns[len(k.inputs):])
	return values, nil
}

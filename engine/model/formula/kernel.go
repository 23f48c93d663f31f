package formula

import (
	"context"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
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
	streams []random.Stream
	// columns holds the inputs, and is nil for one that no output uses. With the
	// evaluator it has room for rows, which grows with the blocks.
	columns   [][]float64
	evaluator *expr.Evaluator
	rows      int
}

func (m *model) NewKernel(streams random.Streams) engine.Kernel {
	k := &kernel{model: m, streams: make([]random.Stream, len(m.inputs)), columns: make([][]float64, len(m.inputs))}
	for i, input := range m.inputs {
		k.streams[i] = streams.Named("input", input.Name)
	}
	return k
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
	for i, column := range k.columns {
		if column != nil {
			k.columns[i] = column[:rows]
			k.distributions[i].Fill(column[:rows], k.streams[i].Across(first, 0))
		}
	}
	k.evaluator.Run(k.columns, out)
	return nil
}

func (k *kernel) reserve(rows int) {
	k.rows, k.evaluator = rows, k.program.NewEvaluator(rows)
	for i := range k.columns {
		if k.program.Uses(i) {
			k.columns[i] = make([]float64, rows)
		}
	}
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
	for i, input := range k.inputs {
		c.Input(input.Name)
		k.distributions[i].Fill(columns[i], k.streams[i].Across(replication, 0))
	}
	if err := c.Outputs(steps); err != nil {
		return nil, err
	}
	c.Build().NewEvaluator(1).Run(columns[:len(k.inputs)], columns[len(k.inputs):])
	return values, nil
}

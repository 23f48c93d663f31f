package formula

import (
	"context"
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A trace writes rows until one cannot be written.
type trace struct {
	emit func(row ...string) error
	// step is empty outside the steps.
	step string
	err  error
}

func (t *trace) show(section string, names []string, values []float64) {
	for i, name := range names {
		if t.err == nil {
			t.err = t.emit(section, name, spec.FormatNumber(values[i]), t.step)
		}
	}
}

// Trace gives the inputs, the lets and the first values, then all that each step
// draws, works out and sets, then the outputs. The walker says how many steps
// there are. Their values come from a program that leaves nothing out.
func (w *walker) Trace(ctx context.Context, replication uint64, emit func(row ...string) error) error {
	c, err := w.stepCompiler()
	if err != nil {
		return err
	}
	lets, draws := entryNames(w.stepLets), entryNames(w.draws.Entries())
	for _, name := range lets {
		c.OutputName(name)
	}
	program := c.Build()
	values, moved := make([]float64, len(w.names)+len(draws)), make([]float64, program.Outputs())
	row, in, out := program.NewRow(), asColumns(values), asColumns(moved)
	t := &trace{emit: emit, err: emit("section", "name", "value", "step")}
	w.traceStart(t, replication, values)

	watched := w.newWalker(w.streams)
	watched.watch = func(step int64) error {
		t.step, values[w.counter] = strconv.FormatInt(step, 10), float64(step)
		w.draws.Trace(values[len(w.names):], values[:len(w.names)], w.streams, replication, uint64(step))
		row.Run(in, out)
		t.show("draw", draws, values[len(w.names):])
		t.show("let", lets, moved[w.step.Outputs():])
		t.show("variable", w.set.Names, moved)
		if w.stop != nil {
			t.show("stop", []string{"stop"}, moved[len(w.set.Names):])
		}
		for i, target := range w.set.Targets {
			values[w.firstVariable+target] = moved[i]
		}
		return t.err
	}
	metrics := make([]float64, len(w.metrics))
	if err := watched.Run(ctx, replication, asColumns(metrics)); err != nil {
		return err
	}
	t.step = ""
	t.show("output", entryNames(w.formula.outputs), metrics)
	return t.err
}

// traceStart fills in the leading columns' values at step 0, and shows them.
func (w *walker) traceStart(t *trace, replication uint64, values []float64) {
	inputs, started := len(w.formula.inputs), make([]float64, w.start.Outputs())
	w.formula.drawn.Trace(values[:inputs], nil, w.streams, replication, 0)
	w.start.NewRow().Run(asColumns(values), asColumns(started))
	copy(values[inputs:w.counter], started)
	t.show("input", w.names[:inputs], values)
	for _, let := range w.formula.lets {
		value, constant := w.scope.Lookup(let.Name)
		if !constant {
			value = values[slices.Index(w.names, let.Name)]
		}
		t.show("let", []string{let.Name}, []float64{value})
	}
	t.step = "0"
	t.show("variable", w.names[w.firstVariable:w.counter], values[w.firstVariable:])
}

// asColumns gives each value a column of one row.
func asColumns(values []float64) [][]float64 { return slices.Collect(slices.Chunk(values, 1)) }

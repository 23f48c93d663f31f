package lines

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
)

// reserved are the names by which a simulator is given something else.
var reserved = []string{"seed", "replication", "rng"}

// Inputs are the values that are drawn for each replication, and given to the
// simulator as parameters. The zero value has none.
type Inputs struct {
	set   *variates.Set
	names []string
}

// ReadInputs reads a model's keys "inputs" and "correlation".
func ReadInputs(model spec.Fields, scope *spec.Scope) (Inputs, error) {
	if !model.Has("inputs") && !model.Has("correlation") {
		return Inputs{}, nil
	}
	set, err := variates.Read(variates.Inputs(model), scope)
	if err != nil {
		return Inputs{}, err
	}
	scope.Require(revision.Dependence)
	in := Inputs{set: set}
	for _, e := range set.Entries() {
		if slices.Contains(reserved, e.Name) {
			return Inputs{}, e.Key.Errorf("an input cannot be named %q, as a simulator is given something else by that name", e.Name).Hint("choose another name")
		}
		in.names = append(in.names, e.Name)
	}
	return in, nil
}

// Names returns the inputs' names in the study's order. Callers do not change them.
func (in Inputs) Names() []string { return in.names }

// unusedInput is the code of the warning about an input that never reaches the simulator.
const unusedInput = "unused_input"

// NoteUnused warns of each input that is not given to the simulator, and that
// none depends on which is.
func (in Inputs) NoteUnused(scope *spec.Scope, given func(name string) bool) {
	for i, name := range in.names {
		if !slices.ContainsFunc(in.set.Dependents(i), func(j int) bool { return given(in.names[j]) }) {
			scope.Note(unusedInput, fmt.Sprintf("the input %q is drawn, but the program is never given it: write {%s} in an argument or a template, or leave the input out", name, name))
		}
	}
}

// A Replication is what a simulator is told of one, besides the point's parameters.
type Replication struct {
	Index, Seed uint64
	// Inputs are finite, and in the order of Inputs.Names. They are written with AppendValue.
	Inputs []float64
}

// AppendValue appends an input's value as a parameter's is written: with all its
// digits, and with no point if it is whole.
func AppendValue(b []byte, x float64) []byte { return append(b, spec.FormatNumber(x)...) }

// A feeder draws the inputs on one thread.
type feeder struct {
	inputs  Inputs
	streams random.Streams
	sampler *variates.Sampler
	// columns has a row for each replication of the last draw.
	columns [][]float64
}

func (in Inputs) newFeeder(streams random.Streams) feeder {
	f := feeder{inputs: in, streams: streams, columns: make([][]float64, len(in.names))}
	if len(in.names) > 0 {
		f.sampler = in.set.NewSampler(streams, nil)
	}
	return f
}

// draw returns how many of count replications can be run: they have a seed, and
// their inputs are in the columns. If that is fewer, the error says why the next cannot.
func (f *feeder) draw(first uint64, count int) (ready int, err error) {
	ready = int(min(uint64(count), seedCount-min(first, seedCount)))
	if ready < count {
		err = errNoSeed
	}
	if f.sampler == nil || ready == 0 {
		return ready, err
	}
	for i, column := range f.columns {
		f.columns[i] = slices.Grow(column[:0], ready)[:ready]
	}
	if filled, invalid := f.sampler.Fill(f.columns, nil, variates.Lanes{Count: ready, First: first}); invalid != nil {
		ready, err = filled, invalid
	}
	for i, column := range f.columns {
		if row := slices.IndexFunc(column[:ready], notFinite); row >= 0 {
			ready, err = row, fmt.Errorf("the input %q was drawn as %v, and a simulator is given only finite numbers: give its distribution a low and a high, or guard its expression", f.inputs.names[i], column[row])
		}
	}
	return ready, err
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

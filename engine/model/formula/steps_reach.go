package formula

import (
	"context"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
)

// exactSteps is the most steps that are taken, while a study is read, to find a value that no chance affects.
const exactSteps = 1000

// An analyst follows the inputs through the steps.
type analyst struct{ *stepped }

func (a analyst) Reach(inputs ...int) []bool { return a.reach(inputs, false) }

func (a analyst) Thresholds(input int) []float64 {
	return slices.Concat(a.start.compiler.Thresholds(input), a.step.compiler.Thresholds(input), a.end.compiler.Thresholds(input))
}

// reach reports which metrics depend on these inputs, or on the draws if those are to count.
func (m *stepped) reach(inputs []int, draws bool) []bool {
	reached := make([]bool, len(m.names)+len(m.draws.Entries()))
	for _, i := range inputs {
		reached[i] = true
	}
	for i := len(m.names); i < len(reached); i++ {
		reached[i] = draws
	}
	started := m.start.compiler.Reach(inputs...)
	copy(reached[len(m.formula.inputs):m.counter], started)
	atFirst := slices.Clone(reached[m.firstVariable:m.counter])
	// Whatever decides the number of steps bears on every variable that they set.
	length := m.spread(reached) || m.count != nil && started[len(started)-1]
	for _, target := range m.set.Targets {
		reached[m.firstVariable+target] = reached[m.firstVariable+target] || length
	}
	reached[m.counter] = length
	metrics := m.end.compiler.Reach(marked(reached[:len(m.names)])...)
	for v := range m.observed.Variables {
		for _, t := range m.observed.Times {
			metrics = append(metrics, atFirst[v] || t > 0 && reached[m.firstVariable+v])
		}
	}
	return metrics
}

// spread marks the draws and variables that come to depend on the marked columns, and reports whether the stop does.
func (m *stepped) spread(reached []bool) (stop bool) {
	draws := reached[len(m.names):]
	for grown := true; grown; {
		// A set of draws numbers its own columns first.
		for _, i := range m.draws.Dependents(marked(slices.Concat(draws, reached[:len(m.names)]))...) {
			draws[i] = true
		}
		moved := m.step.compiler.Reach(marked(reached)...)
		grown, stop = false, m.stop != nil && moved[len(moved)-1]
		for i, target := range m.set.Targets {
			if moved[i] && !reached[m.firstVariable+target] {
				reached[m.firstVariable+target], grown = true, true
			}
		}
	}
	return stop
}

func marked(marks []bool) (indexes []int) {
	for i, mark := range marks {
		if mark {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// findExact gives each metric that no chance affects its value, if that is a constant or a short run finds it.
func (m *stepped) findExact() {
	for i, value := range m.end.Constants() {
		m.metrics[i].Exact = value
	}
	first := m.start.Constants()[m.firstVariable-len(m.formula.inputs):]
	if times := m.observed.Times; len(times) > 0 && times[0] == 0 {
		for v := range m.variables {
			m.metrics[len(m.formula.outputs)+m.observed.Index(v, 0)].Exact = first[v]
		}
	}
	var certain []int
	for i, chancy := range m.reach(marked(slices.Repeat([]bool{true}, len(m.formula.inputs))), true) {
		if !chancy && m.metrics[i].Exact == nil {
			certain = append(certain, i)
		}
	}
	if len(certain) == 0 {
		return
	}
	w, out := m.newWalker(random.Streams{}), newColumns(len(m.metrics), 1)
	w.limit = min(w.limit, exactSteps)
	if w.Run(context.Background(), 0, out) != nil {
		return
	}
	for _, i := range certain {
		if x := out[i][0]; math.Abs(x) <= math.MaxFloat64 {
			m.metrics[i].Exact = &x
		}
	}
}

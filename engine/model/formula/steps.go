package formula

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/assign"
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/revision"
	"github.com/croupier-sim/croupier/internal/text/words"
)

// stepKeys are the keys under steps.
var stepKeys = []string{"count", "stop", "variables", "draw", "correlation", "let", "set", "observe"}

// A stepped is a formula with steps.
//
// Its programs share their leading input columns: the inputs, the lets that are
// not constant, the variables, and a counter, which is step in a step and steps
// in the outputs. A step's draws follow, and then what is hoisted out of it.
type stepped struct {
	// formula holds the sections outside steps, and has no program.
	formula *model
	// scope has the constant lets among its parameters.
	scope     *spec.Scope
	maxEvents int64

	variables, stepLets []spec.Entry
	count, stop         *spec.Node
	// fixed is the count if all replications share it, +Inf if there is none, and otherwise NaN.
	fixed    float64
	draws    *variates.Set
	set      assign.Set
	observed observe.Plan

	// names are those of the leading columns. The counter's is empty if the study has taken the name step.
	names                  []string
	firstVariable, counter int

	// start gives the lets, the first values, and the count if there is one. step
	// gives the values of set, and stop if there is one. end gives the outputs.
	start, step, end stage
	// The step is run as three programs: once for what no step changes, tick for
	// what only its number does, and move for the rest.
	once, tick, move *expr.Program

	metrics []engine.Metric
	engine.Analyst
}

// A stage is a program, with the compiler that can say what its outputs depend on.
type stage struct {
	*expr.Program
	compiler *spec.Compiler
}

func buildStepped(formula *model, steps *spec.Node) (engine.Model, error) {
	m := &stepped{formula: formula, scope: formula.scope, maxEvents: formula.scope.Limits.Events}
	m.scope.Require(revision.Steps)
	f, err := m.readSections(steps)
	if err != nil {
		return nil, err
	}
	for _, compile := range []func(spec.Fields) error{m.compileStart, m.compileStep, m.compileEnd, m.listMetrics} {
		if err := compile(f); err != nil {
			return nil, err
		}
	}
	m.Analyst = formula.drawn.Analyst(analyst{m})
	m.findExact()
	return m, nil
}

func (m *stepped) readSections(steps *spec.Node) (f spec.Fields, err error) {
	if f, err = steps.Fields(stepKeys...); err != nil {
		return f, err
	}
	m.count, m.stop = f.Get("count"), f.Get("stop")
	if m.count == nil && m.stop == nil {
		return f, steps.Errorf("nothing says when the steps end").Hint("give count: 100, or stop: CONDITION, or both")
	}
	if m.variables, err = f.Get("variables").Entries(); err != nil {
		return f, err
	}
	if m.stepLets, err = f.Get("let").Entries(); err != nil {
		return f, err
	}
	if err := m.checkGuesses(f); err != nil {
		return f, err
	}
	m.set, err = assign.Read(f.Get("set"), "variable", entryNames(m.variables))
	return f, err
}

func (m *stepped) listMetrics(f spec.Fields) (err error) {
	run := observe.Run{Variables: entryNames(m.variables), End: math.Inf(1), Steps: true}
	if !math.IsNaN(m.fixed) {
		run.End = m.fixed
	}
	if m.observed, err = observe.Read(f, m.scope, run); err != nil {
		return err
	}
	observed := m.observed.Metrics()
	for _, output := range m.formula.outputs {
		if slices.ContainsFunc(observed, func(metric engine.Metric) bool { return metric.Name == output.Name }) {
			return output.Key.Errorf("observe already gives a metric named %q", output.Name).Hint("choose another name")
		}
		m.metrics = append(m.metrics, engine.Metric{Name: output.Name, Headline: true})
	}
	m.metrics = append(m.metrics, observed...)
	return nil
}

func (m *stepped) Describe() engine.Description {
	facts := []string{words.Count(len(m.formula.inputs), "input"), words.Count(len(m.variables), "variable")}
	steps := 1.0
	if m.stop == nil && !math.IsNaN(m.fixed) {
		facts = append(facts, words.Count(int(m.fixed), "step"))
		steps = max(m.fixed, 1)
	}
	drawn := int(min(steps*float64(len(m.draws.Entries())), math.MaxInt32))
	return engine.Description{
		Metrics: m.metrics, Facts: append(facts, words.Count(len(m.formula.outputs), "output")),
		Dimensions: len(m.formula.inputs) + drawn,
	}
}

// wholeCount rounds a count that misses a whole number only by the rounding of
// its arithmetic, as 0.3/0.1 does. It reports whether the count is valid.
func wholeCount(x float64) (float64, bool) {
	whole := math.RoundToEven(x)
	return math.Abs(whole), math.Abs(x-whole) <= min(1e-15*whole, 1e-3)
}

const countRemedy = "round it with floor, ceil or round, and keep it from falling below 0 with max"

func countFault(x float64) string {
	return fmt.Sprintf("the count of steps is %s, and must be a whole number of 0 or more", spec.FormatNumber(x))
}

func entryNames(entries []spec.Entry) []string {
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = e.Name
	}
	return names
}

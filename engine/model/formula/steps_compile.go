package formula

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// compileStart also lays out the leading columns.
func (m *stepped) compileStart(f spec.Fields) error {
	m.names = entryNames(m.formula.inputs)
	c := newCompiler(m.scope, m.names)
	c.Explain(m.remediesBefore(f))
	if err := c.Let(m.formula.lets); err != nil {
		return err
	}
	for _, let := range m.formula.lets {
		// As a parameter, a constant is folded into a step's arithmetic and distributions.
		if x, constant := c.Constant(let.Name); constant {
			m.scope = m.scope.With(let.Name, x)
		} else {
			m.names = append(m.names, let.Name)
			c.OutputName(let.Name)
		}
	}
	m.firstVariable = len(m.names)
	if err := c.Let(m.variables); err != nil {
		return err
	}
	for _, v := range m.variables {
		m.names = append(m.names, v.Name)
		c.OutputName(v.Name)
	}
	m.counter = len(m.names)
	draws, _ := f.Get("draw").Entries() // A fault in them is reported when they are read.
	for _, e := range slices.Concat(draws, m.stepLets) {
		if err := c.Fresh(e); err != nil {
			return err
		}
	}
	m.names = append(m.names, m.unlessTaken("step", draws, m.stepLets))
	return m.compileCount(c)
}

// compileCount finishes the start.
func (m *stepped) compileCount(c *spec.Compiler) error {
	m.fixed = math.Inf(1)
	if m.count == nil {
		m.start = stage{c.Build(), c}
		return nil
	}
	output, err := c.Output(m.count)
	if err != nil {
		return err
	}
	m.start, m.fixed = stage{c.Build(), c}, math.NaN()
	c.Rebind("", output)
	if x, constant := c.Constant(""); constant {
		var valid bool
		if m.fixed, valid = wholeCount(x); !valid {
			return m.count.Errorf("%s", countFault(x)).Hint(countRemedy)
		}
		m.fixed = min(m.fixed, spec.MaxWhole)
	}
	return nil
}

func (m *stepped) compileStep(f spec.Fields) (err error) {
	source := variates.Source{
		Draws: f.Get("draw"), Correlation: f.Get("correlation"), Noun: "draw",
		Stream: []string{"steps", "draw"}, Outer: m.names, Later: m.stepLets, FirstDimension: len(m.formula.inputs),
	}
	if m.draws, err = variates.Read(source, m.scope); err != nil {
		return err
	}
	c, err := m.stepCompiler()
	if err != nil {
		return err
	}
	m.step = stage{c.Build(), c}
	m.once, m.move = m.step.Hoist(func(column int) bool {
		return column < m.counter && !slices.Contains(m.set.Targets, column-m.firstVariable)
	})
	m.tick, m.move = m.move.Hoist(func(column int) bool { return column == m.counter })
	return nil
}

func (m *stepped) stepCompiler() (*spec.Compiler, error) {
	c := newCompiler(m.scope, slices.Concat(m.names, entryNames(m.draws.Entries())))
	c.Explain(m.remediesWithin())
	if err := c.Let(m.stepLets); err != nil {
		return nil, err
	}
	if err := m.set.Compile(c); err != nil || m.stop == nil {
		return c, err
	}
	_, err := c.Output(m.stop)
	return c, err
}

func (m *stepped) compileEnd(spec.Fields) error {
	scope, counter := m.scope, m.unlessTaken("steps")
	if counter == "" {
		if err := m.checkStepsIsClear(); err != nil {
			return err
		}
	} else if m.stop == nil && !math.IsNaN(m.fixed) {
		scope, counter = scope.With(counter, m.fixed), ""
	}
	c := newCompiler(scope, append(slices.Clip(m.names[:m.counter]), counter))
	c.Explain(m.remediesAfter())
	if err := c.Outputs(m.formula.outputs); err != nil {
		return err
	}
	m.end = stage{c.Build(), c}
	return nil
}

// unlessTaken returns a counter's name, or "" if the study gives it a meaning of
// its own, among the parameters, the leading columns or these entries.
func (m *stepped) unlessTaken(name string, entries ...[]spec.Entry) string {
	if _, param := m.scope.Param(name); param || slices.Contains(m.names, name) || slices.Contains(entryNames(slices.Concat(entries...)), name) {
		return ""
	}
	return name
}

func newCompiler(scope *spec.Scope, inputs []string) *spec.Compiler {
	c := spec.NewCompiler(scope)
	for _, name := range inputs {
		c.Input(name)
	}
	return c
}

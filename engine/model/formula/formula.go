// Package formula is the model kind whose outputs are expressions over random
// inputs, and over variables that steps may change. Nothing carries from one
// replication to the next.
//
// It is exported for Croupier's own use, and may change in any release.
package formula

import (
	_ "embed"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/text/words"
)

//go:embed starter.yaml
var starter string

//go:embed canary.yaml
var canary string

// Kind is the formula kind.
var Kind = engine.Kind{Name: "formula", Starter: starter, Build: build, Schema: schema, Places: places, Canary: canary}

type model struct {
	scope                 *spec.Scope
	inputs, lets, outputs []spec.Entry
	// drawn holds the inputs' distributions.
	drawn   *variates.Set
	program *expr.Program
	// Analyst is the program's compiler, whose columns are the inputs and the metrics.
	engine.Analyst
}

func build(node *spec.Node, scope *spec.Scope) (engine.Model, error) {
	m := &model{scope: scope}
	if err := m.readSections(node); err != nil {
		return nil, err
	}
	if steps := node.Get("steps"); steps != nil {
		return buildStepped(m, steps)
	}
	c := newCompiler(scope, entryNames(m.inputs))
	if err := c.Let(m.lets); err != nil {
		return nil, err
	}
	if err := c.Outputs(m.outputs); err != nil {
		return nil, err
	}
	m.program, m.Analyst = c.Build(), m.drawn.Analyst(c)
	return m, nil
}

func (m *model) readSections(node *spec.Node) error {
	if err := checkStrayKeys(node); err != nil {
		return err
	}
	f, err := node.Fields("kind", "inputs", "correlation", "let", "steps", "outputs")
	if err != nil {
		return err
	}
	if m.drawn, err = variates.Read(variates.Inputs(f), m.scope); err != nil {
		return err
	}
	m.inputs = m.drawn.Entries()
	if m.lets, err = f.Get("let").Entries(); err != nil {
		return err
	}
	if m.outputs, err = f.Get("outputs").Entries(); err != nil {
		return err
	}
	if len(m.outputs) == 0 {
		return f.Key("outputs").Errorf("the formula has no outputs").Hint("name at least one, as in outputs: {y: 2 * x}")
	}
	return nil
}

func (m *model) Describe() engine.Description {
	metrics := make([]engine.Metric, len(m.outputs))
	constants := m.program.Constants()
	for i, output := range m.outputs {
		metrics[i] = engine.Metric{Name: output.Name, Headline: true, Exact: constants[i]}
	}
	facts := []string{words.Count(len(m.inputs), "input"), words.Count(len(m.outputs), "output")}
	return engine.Description{Metrics: metrics, Facts: facts, Dimensions: len(m.inputs)}
}

// Package formula is the model kind whose outputs are expressions over random
// inputs. Inputs are independent, and nothing carries from one replication to
// the next.
//
// It is exported for Croupier's own use, and may change in any release.
package formula

import (
	_ "embed"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/text/words"
)

//go:embed starter.yaml
var starter string

//go:embed canary.yaml
var canary string

// Kind is the formula kind.
var Kind = engine.Kind{Name: "formula", Starter: starter, Build: build, Schema: schema, Canary: canary}

type model struct {
	scope                 *spec.Scope
	inputs, lets, outputs []spec.Entry
	// distributions has one element for each input.
	distributions []random.Distribution
	program       *expr.Program
	// Analyst is the program's compiler, whose columns are the inputs and the metrics.
	engine.Analyst
}

func build(node *spec.Node, scope *spec.Scope) (engine.Model, error) {
	m := &model{scope: scope}
	if err := m.readSections(node); err != nil {
		return nil, err
	}
	c := spec.NewCompiler(scope)
	for _, input := range m.inputs {
		if err := c.Fresh(input); err != nil {
			return nil, err
		}
		d, err := distspec.Parse(input.Value, scope, spec.Plain)
		if err != nil {
			return nil, err
		}
		m.distributions = append(m.distributions, d)
		c.Input(input.Name)
	}
	if err := c.Let(m.lets); err != nil {
		return nil, err
	}
	if err := c.Outputs(m.outputs); err != nil {
		return nil, err
	}
	m.program, m.Analyst = c.Build(), c
	return m, nil
}

func (m *model) readSections(node *spec.Node) error {
	f, err := node.Fields("kind", "inputs", "let", "outputs")
	if err != nil {
		return err
	}
	if m.inputs, err = f.Get("inputs").Entries(); err != nil {
		return err
	}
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
	return engine.Description{Metrics: metrics, Facts: []string{words.Count(len(m.inputs), "input"), words.Count(len(m.outputs), "output")}}
}

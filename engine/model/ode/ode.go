// Package ode is the model kind for stocks that change at given rates, with
// events that change them at an instant.
//
// It integrates by Dormand and Prince's explicit Runge–Kutta pair of orders 5
// and 4, so a very stiff system is an error, not merely slow. A block of
// replications steps together, each with its own time and step size, so no
// replication's bits depend on its neighbours.
//
// It is exported for Croupier's own use, and may change in any release.
package ode

import (
	_ "embed"
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

//go:embed starter.yaml
var starter string

//go:embed canary.yaml
var canary string

// Kind is the ode kind.
var Kind = engine.Kind{Name: "ode", Starter: starter, Build: build, Schema: schema, Places: places, Canary: canary}

const (
	timeName         = "t"
	defaultTolerance = 1e-6
	// Error control cannot see a smooth pulse that comes and goes inside one step.
	// A model with the time in a rate, or with a condition, takes watchfulSteps at
	// least, and any other leastSteps.
	leastSteps, watchfulSteps = 10, 200
)

// A model's columns are its inputs, its fixed values, the time, the stocks and the modes.
type model struct {
	horizon, tolerance, maxStep float64
	maxEvents                   int64
	// The inputs are drawn once a replication, into as many columns as drawn says.
	inputs *variates.Set
	drawn  int
	// start computes the fixed values from the draws: the lets that do not
	// change, and the columns of the quantities.
	start  *expr.Program
	fixed  int
	stocks []stock
	events []event
	// visible has visibleCount outputs, for the parameters of events' draws. It is nil if none draws.
	visible      *expr.Program
	visibleCount int
	// rates has an output for each stock, and conditions one for each of watched.
	rates, conditions *expr.Program
	watched           []int
	// locked is rates with a column for the mode of each of switches. onStocks
	// marks those whose level may depend on a stock.
	locked   *expr.Program
	switches []expr.Switch
	onStocks []bool
	// clock is the time's column, and firstMode the one after the stocks.
	clock, firstMode int
	observed         observe.Plan
}

type stock struct {
	name    string
	initial quantity
}

// A reader holds what is needed only while a model is read.
type reader struct {
	*model
	scope *spec.Scope
	// names has a name for each draw and fixed value, empty if it has none.
	names []string
	// declared are the names of all the inputs, stocks and lets.
	declared []string
	// starting compiles start.
	starting *spec.Compiler
	// moving are the lets that depend on the time or a stock.
	moving []spec.Entry
}

func build(node *spec.Node, scope *spec.Scope) (engine.Model, error) {
	f, err := node.Fields("kind", "horizon", "tolerance", "max_step", "inputs", "correlation", "let", "stocks", "events", "observe")
	if err != nil {
		return nil, err
	}
	r := &reader{model: &model{maxEvents: scope.Limits.Events}, scope: scope, starting: spec.NewCompiler(scope)}
	for _, read := range []func(spec.Fields) error{r.readNames, r.readDraws, r.readLets, r.readInitials, r.readEvents, r.readRates, r.readSettings, r.readObserve} {
		if err := read(f); err != nil {
			return nil, err
		}
	}
	return r.model, nil
}

func (r *reader) readSettings(f spec.Fields) (err error) {
	if r.horizon, err = f.Need("horizon").Positive(r.scope); err != nil {
		return err
	}
	r.tolerance, err = f.Get("tolerance").Or(defaultTolerance).Checked(r.scope, spec.Plain, "from 1e-14 to 0.1", func(x float64) bool { return x >= 1e-14 && x <= 0.1 })
	if err != nil {
		return err
	}
	steps := float64(leastSteps)
	if len(r.watched) > 0 || r.rates.Uses(len(r.names)) {
		steps = watchfulSteps
	}
	r.maxStep, err = f.Get("max_step").Or(r.horizon / steps).Positive(r.scope)
	r.maxStep = min(r.maxStep, r.horizon)
	return err
}

func (m *model) Describe() engine.Description {
	d := engine.Description{Facts: []string{fmt.Sprintf("stocks: %d", len(m.stocks)), fmt.Sprintf("events: %d", len(m.events))}}
	for _, s := range m.stocks {
		for _, measure := range []string{"final", "mean", "min", "max"} {
			d.Metrics = append(d.Metrics, engine.Metric{Name: s.name + "." + measure, Headline: measure == "final"})
		}
	}
	d.Metrics = append(d.Metrics, m.observed.Metrics()...)
	d.Dimensions = len(m.inputs.Entries())
	return d
}

func (m *model) stockNames() []string {
	names := make([]string, len(m.stocks))
	for i, s := range m.stocks {
		names[i] = s.name
	}
	return names
}

func (m *model) stockIndex(name string) int {
	return slices.IndexFunc(m.stocks, func(s stock) bool { return s.name == name })
}

package ode

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// readNames checks that every name means one thing, and lists the stocks.
func (r *reader) readNames(f spec.Fields) error {
	if _, taken := r.scope.Param(timeName); taken {
		return f.Key("kind").Errorf("%q is the time in an ode model, and cannot be a parameter too", timeName).Hint("rename the parameter")
	}
	names := spec.NewCompiler(r.scope)
	for _, section := range []string{"inputs", "stocks", "let"} {
		entries, err := f.Get(section).Entries()
		if err != nil {
			return err
		}
		for _, e := range entries {
			if e.Name == timeName {
				return e.Key.Errorf("%q is the time in an ode model", timeName).Hint("choose another name")
			}
			if err := names.Fresh(e); err != nil {
				return err
			}
			r.declared = append(r.declared, e.Name)
			if names.Input(e.Name); section != "stocks" {
				continue
			}
			if _, err := e.Value.Fields("initial", "rate"); err != nil {
				return err
			}
			r.stocks = append(r.stocks, stock{name: e.Name})
		}
	}
	if len(r.stocks) == 0 {
		return f.Key("stocks").Errorf("the model has no stocks").Hint("name at least one, as in stocks: {x: {initial: 1, rate: -x}}")
	}
	return nil
}

// entries returns a section that readNames has checked.
func entries(f spec.Fields, section string) []spec.Entry {
	list, _ := f.Get(section).Entries()
	return list
}

func (r *reader) readDraws(f spec.Fields) (err error) {
	source := variates.Inputs(f)
	source.Later = slices.Concat(source.Later, entries(f, "stocks"))
	if r.inputs, err = variates.Read(source, r.scope); err != nil {
		return err
	}
	for _, e := range r.inputs.Entries() {
		r.addDrawn(e.Name)
	}
	for i, e := range entries(f, "stocks") {
		initial := e.Value.Get("initial")
		if !initial.IsMap() {
			continue
		}
		d, err := distspec.Parse(initial, r.scope, spec.Plain)
		if err != nil {
			return r.explainNames(initial, err, "the initial value")
		}
		r.initials = append(r.initials, randomInitial{[]string{"stock", e.Name, "initial"}, d})
		r.stocks[i].initial = r.addDrawn("")
	}
	return nil
}

// explainNames replaces the error of a distribution outside inputs that uses one of the model's own names.
func (r *reader) explainNames(n *spec.Node, err error, role string) error {
	place, name := variates.Mention(n, func(name string) bool { return name == timeName || slices.Contains(r.declared, name) })
	if place == nil {
		return err
	}
	refusal := place.Errorf("a distribution outside inputs may use only parameters, and %q is not one", name)
	if name == timeName || r.stockIndex(name) >= 0 {
		return refusal.Hint("use a parameter; what is drawn cannot follow the time or a stock")
	}
	return refusal.Hint("make this distribution an input, which may use the other inputs, and give its name as %s", role)
}

// addDrawn adds a column that is drawn once a replication, and returns its index.
func (r *reader) addDrawn(name string) int {
	r.drawn, r.names = r.drawn+1, append(r.names, name)
	return r.starting.Input(name)
}

// fix adds a column that is computed once a replication, and returns its index.
func (r *reader) fix(name string, n *spec.Node) (int, error) {
	if moving := r.movingName(n); moving != "" {
		return 0, n.Errorf("this is worked out before the run begins, so it cannot use %q, which changes", moving).Hint("use parameters, inputs, and lets made of those")
	}
	_, err := r.starting.Output(n)
	r.fixed, r.names = r.fixed+1, append(r.names, name)
	return len(r.names) - 1, err
}

// movingName returns a name in an expression whose value changes, or "".
func (r *reader) movingName(n *spec.Node) string {
	for _, name := range n.Names() {
		if name == timeName || r.stockIndex(name) >= 0 || slices.ContainsFunc(r.moving, func(e spec.Entry) bool { return e.Name == name }) {
			return name
		}
	}
	return ""
}

// readLets computes once the lets that do not change, rather than at every stage.
func (r *reader) readLets(f spec.Fields) error {
	for _, e := range entries(f, "let") {
		if r.movingName(e.Value) != "" {
			r.moving = append(r.moving, e)
			continue
		}
		if _, err := r.fix(e.Name, e.Value); err != nil {
			return err
		}
		if err := r.starting.Let([]spec.Entry{e}); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readInitials(f spec.Fields) (err error) {
	for i, e := range entries(f, "stocks") {
		if initial := e.Value.Need("initial"); !initial.IsMap() {
			if r.stocks[i].initial, err = r.fix("", initial); err != nil {
				return err
			}
		}
	}
	return nil
}

// compile returns a program over all the columns, with an output for each node.
// No column may be added after it is first called.
func (r *reader) compile(nodes []*spec.Node) (*expr.Program, error) {
	c := spec.NewCompiler(r.scope)
	for _, name := range slices.Concat(r.names, []string{timeName}, r.stockNames()) {
		c.Input(name)
	}
	if err := c.Let(r.moving); err != nil {
		return nil, err
	}
	for _, n := range nodes {
		if _, err := c.Output(n); err != nil {
			return nil, err
		}
	}
	return c.Build(), nil
}

func (r *reader) readRates(f spec.Fields) (err error) {
	var rates []*spec.Node
	for _, e := range entries(f, "stocks") {
		rates = append(rates, e.Value.Need("rate"))
	}
	r.start = r.starting.Build()
	if r.rates, err = r.compile(rates); err != nil {
		return err
	}
	r.clock, r.firstMode = len(r.names), len(r.names)+1+len(r.stocks)
	r.locked = r.rates.Lock(r.clock)
	r.switches = r.locked.Switches()
	r.onStocks = r.locked.LevelsUsing(r.clock+1, r.firstMode)
	return nil
}

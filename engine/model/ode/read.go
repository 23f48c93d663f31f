package ode

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/variates"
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
		r.drawn, r.names = r.drawn+1, append(r.names, e.Name)
		r.starting.Input(e.Name)
	}
	return nil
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
	for _, name := range n.NamesIn(r.scope) {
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
		if r.stocks[i].initial, err = r.readQuantity(e.Value.Need("initial"), false, "stock", e.Name, "initial"); err != nil {
			return err
		}
	}
	return nil
}

// compiler returns one that knows the lets and all the columns, and after those an
// event's draws. No column may be added after it is first called.
func (r *reader) compiler(draws ...string) (*spec.Compiler, error) {
	c := spec.NewCompiler(r.scope)
	for _, name := range slices.Concat(r.names, []string{timeName}, r.stockNames(), draws) {
		c.Input(name)
	}
	return c, c.Let(r.moving)
}

// compile returns a program with an output for each node.
func (r *reader) compile(nodes []*spec.Node, draws ...string) (*expr.Program, error) {
	c, err := r.compiler(draws...)
	if err != nil {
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

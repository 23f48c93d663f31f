package events

import (
	"maps"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// slot finds a name among the model's, or the draws of the event in hand.
func (r *reader) slot(name string) (int, bool) {
	if slot, ok := r.drawn[name]; ok {
		return slot, true
	}
	slot, ok := r.slots[name]
	return slot, ok
}

// names returns those in an expression, once each ${name} in it is replaced.
func (r *reader) names(n *spec.Node) []string {
	if len(n.References()) == 0 {
		return n.Names()
	}
	text, _ := n.Text(r.scope) // A fault in it is reported when it is compiled.
	parsed, err := expr.Parse(text)
	if err != nil {
		return nil
	}
	return parsed.Names()
}

// compile returns a formula with an output for each node. Its inputs are only the
// names that they use, so its size does not grow with the model's.
func (r *reader) compile(nodes ...*spec.Node) (f machine.Formula, err error) {
	c, named := spec.NewCompiler(r.scope), map[string]bool{}
	for _, n := range nodes {
		for _, name := range r.names(n) {
			if slot, ok := r.slot(name); ok && !named[name] {
				named[name], f.In = true, append(f.In, slot)
				c.Input(name)
			}
		}
		if _, err := c.Output(n); err != nil {
			return machine.Formula{}, r.explain(n)
		}
	}
	f.Program = c.Build()
	var end int
	f.Code, end = f.Program.Link(f.In, r.Scratch)
	r.Slots = max(r.Slots, end)
	return f, nil
}

// explain returns the fault in an expression, with a remedy that knows all the model's names.
func (r *reader) explain(n *spec.Node) error {
	c := spec.NewCompiler(r.scope)
	for _, name := range r.known() {
		c.Input(name)
	}
	c.Explain(r.remedies())
	_, err := c.Output(n)
	return err
}

func (r *reader) known() []string {
	return slices.Concat(slices.Sorted(maps.Keys(r.slots)), slices.Sorted(maps.Keys(r.drawn)))
}

// checkTimeless refuses the time, or a distribution, in what may change only when a variable does.
func (r *reader) checkTimeless(n *spec.Node, role string) error {
	if n.Get("dist") != nil {
		return n.Errorf("%s must be an expression, not a distribution", role).
			Hint("name the distribution under inputs, and use that name here; for a random delay, use after")
	}
	if !slices.Contains(r.names(n), timeName) {
		return nil
	}
	refusal := n.Errorf("%s cannot use the time %s, since it is worked out only when a variable changes", role, timeName)
	if role == "stop" {
		return refusal.Hint("to end at a time, give a horizon")
	}
	return refusal.Hint("use a variable that an event sets on time, as in {at: 10, set: {late: 1}} or {every: 1, set: {clock: t}}")
}

// checkSteady refuses whatever changes, in what is worked out once.
func (r *reader) checkSteady(n *spec.Node, role string) error {
	place, name := variates.Mention(n, func(name string) bool {
		slot, ok := r.slots[name]
		return ok && (r.moving[slot] || slot == r.Time)
	})
	if place == nil {
		return nil
	}
	return place.Errorf("%s is worked out before the run begins, so it cannot use %q, which changes", role, name).
		Hint("use parameters, inputs, and lets made of those")
}

// readQuantity reads a distribution or an expression, which may use the model's names.
func (r *reader) readQuantity(n *spec.Node, duration bool, stream ...string) (q machine.Quantity, err error) {
	q.Stream, q.Where = stream, n.Where()
	isOwn := func(name string) bool {
		_, ok := r.slots[name]
		return ok
	}
	if n.IsScalar() && slices.ContainsFunc(r.names(n), func(name string) bool { return isOwn(name) || r.isUnknown(name) }) {
		q.Params, err = r.compile(n)
		return q, err
	}
	var law *distspec.Varying
	if duration {
		law, err = distspec.ParseVaryingDuration(n, r.scope, isOwn)
	} else {
		law, err = distspec.ParseVarying(n, r.scope, spec.Plain, isOwn)
	}
	if err != nil {
		if place, _ := variates.Mention(n, func(name string) bool { return !isOwn(name) && r.isUnknown(name) }); place != nil {
			return q, r.explain(place)
		}
		return q, err
	}
	if law.Fixed != nil {
		q.Fixed, q.Ties = law.Fixed, duration && ticks.Fixed(law.Fixed) != nil
		return q, nil
	}
	q.Law = law
	q.Params, err = r.compile(law.Params...)
	return q, err
}

// isUnknown reports whether a name is neither a parameter nor built in.
func (r *reader) isUnknown(name string) bool {
	if _, isParam := r.scope.Param(name); isParam {
		return false
	}
	parsed, err := expr.Parse(name)
	if err == nil {
		_, err = parsed.Eval(nil)
	}
	return err != nil
}

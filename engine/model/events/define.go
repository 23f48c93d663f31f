package events

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// readDefinitions reads the lets and the measures.
func (r *reader) readDefinitions(spec.Fields) error {
	if err := r.bindConstants(); err != nil {
		return err
	}
	for _, e := range r.lets {
		if slot, varies := r.slots[e.Name]; varies {
			if err := r.define(e.Value, slot); err != nil {
				return err
			}
		}
	}
	for i, e := range r.measures {
		if err := r.define(e.Value, len(r.variables)+i); err != nil {
			return err
		}
	}
	return nil
}

// bindConstants checks the order of the lets and measures, and makes parameters of
// the lets that are constants, so that a duration made of them keeps its ties.
func (r *reader) bindConstants() error {
	c := spec.NewCompiler(r.scope)
	for _, e := range slices.Concat(r.inputs, r.variables) {
		c.Input(e.Name)
	}
	for _, e := range slices.Concat(r.lets, r.measures) {
		if err := r.checkTimeless(e.Value, "a let or a measure"); err != nil {
			return err
		}
	}
	c.Explain(r.remedies())
	if err := c.Let(r.lets); err != nil {
		return err
	}
	if err := c.Outputs(r.measures); err != nil {
		return err
	}
	var names []string
	var values []spec.Value
	for _, e := range r.lets {
		if x, ok := c.Constant(e.Name); ok && math.Abs(x) <= math.MaxFloat64 {
			names, values = append(names, e.Name), append(values, spec.Value{Number: x})
			delete(r.slots, e.Name)
		}
	}
	r.scope = r.scope.Binder(names)(values)
	return nil
}

func (r *reader) define(n *spec.Node, slot int) error {
	formula, err := r.compile(n)
	if err != nil {
		return err
	}
	definition := machine.Definition{Formula: formula, Slot: slot}
	r.moving[slot] = slot < len(r.Tracked) || slices.ContainsFunc(formula.In, func(in int) bool { return r.moving[in] })
	if !r.moving[slot] {
		r.Steady = append(r.Steady, definition)
		return nil
	}
	for _, in := range formula.In {
		r.Readers[in].Moving = append(r.Readers[in].Moving, int32(len(r.Moving)))
	}
	r.Moving = append(r.Moving, definition)
	return nil
}

package events

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// triggers has the key of each machine.Trigger.
var triggers = []string{machine.Rate: "rate", machine.When: "when", machine.After: "after", machine.Every: "every", machine.At: "at"}

func (r *reader) readEvents(spec.Fields) error {
	r.Events = make([]machine.Event, len(r.events))
	for i, entry := range r.events {
		e := &r.Events[i]
		e.Name = entry.Name
		if err := r.readEvent(e, entry); err != nil {
			return err
		}
		if e.Trigger == machine.Every || e.Trigger == machine.At {
			continue
		}
		for _, in := range e.Test.In {
			r.Readers[in].Events = append(r.Readers[in].Events, int32(i))
		}
	}
	return nil
}

func (r *reader) readEvent(e *machine.Event, entry spec.Entry) error {
	if err := checkEventShape(entry); err != nil {
		return err
	}
	f, err := entry.Value.Fields("rate", "after", "every", "from", "at", "when", "if", "draw", "correlation", "set")
	if err != nil {
		return err
	}
	key, err := f.OneOf(triggers...)
	switch {
	case err != nil:
		return err
	case key == "" && f.Has("if"):
		return entry.Key.Errorf("the event %q has a guard, but does not say when it fires", e.Name).Hint("to fire as soon as the condition holds, write when in place of if; or add rate, after, every or at")
	case key == "":
		return entry.Key.Errorf("the event %q does not say when it fires", e.Name).Hint("give it one of rate: X, after: DURATION, every: DURATION, at: TIME and when: CONDITION")
	case f.Has("from") && key != "every":
		return f.Key("from").Errorf(`"from" goes only with "every"`).Hint("to hold this event back, guard it with a variable that another sets, as in {at: 10, set: {open: 1}}")
	}
	e.Trigger, e.Where = machine.Trigger(slices.Index(triggers, key)), f.Get(key).Where()
	defer func() { r.drawn = nil }()
	for _, read := range []func(*machine.Event, spec.Fields) error{r.readTest, r.readTiming, r.readDraws, r.readSet} {
		if err := read(e, f); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readTest(e *machine.Event, f spec.Fields) (err error) {
	var nodes []*spec.Node
	for _, part := range [][2]string{{"rate", "a rate"}, {"when", "a condition"}, {"if", "a guard"}} {
		if !f.Has(part[0]) {
			continue
		}
		if err := r.checkTimeless(f.Get(part[0]), part[1]); err != nil {
			return err
		}
		nodes = append(nodes, f.Get(part[0]))
	}
	e.Guarded = f.Has("if")
	e.Test, err = r.compile(nodes...)
	return err
}

func (r *reader) readTiming(e *machine.Event, f spec.Fields) error {
	for _, key := range []string{"after", "every", "at", "from"} {
		if !f.Has(key) {
			continue
		}
		n, field := f.Get(key), &e.Delay
		if key == "at" || key == "from" {
			field = &e.First
			if err := r.checkSteady(n, `the time under "`+key+`"`); err != nil {
				return err
			}
		}
		if n.IsList() {
			return n.Errorf("%q takes one value, not a list", key).Hint("write an event for each time, or use every with from")
		}
		q, err := r.readQuantity(n, true, "event", e.Name, key)
		if err != nil {
			return err
		}
		if key == "every" && q.Fixed != nil {
			if _, most := q.Fixed.Support(); most == 0 {
				return n.Errorf(`"every" is 0, so time would never advance`).Hint("give a duration above 0")
			}
		}
		*field = &q
	}
	return nil
}

func (r *reader) readDraws(e *machine.Event, f spec.Fields) error {
	if f.Get("draw").Get("dist").IsScalar() {
		return f.Key("draw").Errorf("a draw needs a name").Hint("write draw: {size: {dist: …}}, and use size in set")
	}
	entries, err := f.Get("draw").Entries()
	if err != nil {
		return err
	}
	r.drawn = make(map[string]int, len(entries))
	for i, d := range entries {
		if _, taken := r.slots[d.Name]; taken || !r.isUnknown(d.Name) && d.Name != "pi" {
			return d.Key.Errorf("the name %q is already in use", d.Name).Hint("give the draw a name of its own, and use that in set")
		}
		r.drawn[d.Name] = r.FirstDraw + i
	}
	var used []string
	for _, d := range entries {
		variates.Mention(d.Value, func(name string) bool {
			if _, own := r.slot(name); own || r.isUnknown(name) {
				used = append(used, name)
			}
			return false
		})
	}
	if len(used) > 0 || f.Has("correlation") {
		return r.readJoint(e, f, used)
	}
	e.Draws = make([]machine.Quantity, len(entries))
	for i, d := range entries {
		if e.Draws[i], err = r.readQuantity(d.Value, false, "event", e.Name, "draw", d.Name); err != nil {
			return err
		}
	}
	return nil
}

// readJoint reads draws that are correlated, or whose parameters use some names.
func (r *reader) readJoint(e *machine.Event, f spec.Fields, used []string) (err error) {
	if slices.ContainsFunc(used, func(name string) bool { _, ok := r.slot(name); return !ok }) {
		used = r.known() // The error can then suggest any of them.
	}
	slices.Sort(used)
	source := variates.Source{Draws: f.Get("draw"), Correlation: f.Get("correlation"), Noun: "draw", Stream: []string{"event", e.Name, "draw"}}
	for _, name := range slices.Compact(used) {
		if slot, ok := r.slots[name]; ok {
			source.Outer, e.JointIn = append(source.Outer, name), append(e.JointIn, slot)
		}
	}
	e.Joint, err = variates.Read(source, r.scope)
	return err
}

func (r *reader) readSet(e *machine.Event, f spec.Fields) error {
	if n := f.Get("set"); !n.IsEmpty() && !n.IsMap() {
		return n.Errorf(`"set" must be a map from variables to their new values`).Hint("write it as in set: {up: up - 1}")
	}
	entries, err := f.Get("set").Entries()
	if err != nil {
		return err
	}
	values := make([]*spec.Node, len(entries))
	for i, entry := range entries {
		if err := r.checkAssignment(entry); err != nil {
			return err
		}
		e.Targets, values[i] = append(e.Targets, r.slots[entry.Name]), entry.Value
	}
	e.Set, err = r.compile(values...)
	return err
}

func (r *reader) checkAssignment(e spec.Entry) error {
	_, named := r.slot(e.Name)
	switch {
	case e.Value.Get("dist") != nil:
		return e.Value.Errorf("the new value of %q must be an expression, not a distribution", e.Name).Hint("name the distribution under draw, and use that name here")
	case strings.HasPrefix(e.Value.Raw(), "+"):
		return e.Value.Errorf("set gives the new value of %q, not a change to it", e.Name).Hint("write it out, as in %s: %[1]s + 1", e.Name)
	case r.isVariable(e.Name):
		return nil
	case named || !r.isUnknown(e.Name) || len(r.variables) == 0:
		return e.Key.Errorf("%q is not a variable, so it cannot be set", e.Name).Hint("list what changes under variables, each with a name of its own and its first value")
	}
	return e.Key.Unknown("variable", e.Name, r.Tracked[:len(r.variables)])
}

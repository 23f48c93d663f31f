package events

import (
	"math"
	"slices"
	"sync"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/engine/model/internal/window"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

const timeName = "t"

// A reader holds what is needed only while a model is read.
type reader struct {
	*model
	// scope gains the lets that are constants.
	scope                                     *spec.Scope
	inputs, variables, lets, measures, events []spec.Entry
	// slots has the slot of each name, and moving marks those that events can change.
	slots  map[string]int
	moving []bool
	// drawn has the slots of the draws, while an event's set is read.
	drawn map[string]int
}

func build(node *spec.Node, scope *spec.Scope) (engine.Model, error) {
	if err := checkGuesses(node, modelGuesses); err != nil {
		return nil, err
	}
	f, err := node.Fields("kind", "horizon", "warmup", "steady_state", "stop", "inputs", "correlation", "let", "variables", "events", "measures", "observe")
	if err != nil {
		return nil, err
	}
	r := &reader{model: &model{}, scope: scope, slots: map[string]int{}}
	r.Horizon, r.MaxEvents, r.trial = math.Inf(1), scope.Limits.Events, sync.OnceValue(r.runTrial)
	for _, read := range []func(spec.Fields) error{
		r.readSections, r.readNames, r.readInputs, r.readDefinitions, r.readInitials, r.readEvents, r.readStop, r.readTimes, r.checkPeriods, r.leaveLength, r.readObserve,
	} {
		if err := read(f); err != nil {
			return nil, err
		}
	}
	r.findScale()
	return r.model, nil
}

func (r *reader) readSections(f spec.Fields) (err error) {
	for _, section := range []struct {
		key, example string
		entries      *[]spec.Entry
	}{
		{"inputs", "{load: {dist: uniform, min: 1, max: 2}}", &r.inputs},
		{"variables", "{up: 5}", &r.variables},
		{"let", "{down: 5 - up}", &r.lets},
		{"measures", "{available: up >= 3}", &r.measures},
		{"events", eventsExample, &r.events},
	} {
		n := f.Get(section.key)
		if !n.IsEmpty() && !n.IsMap() {
			return n.Errorf("%q must be a map, in which each has a name", section.key).Hint("write it as in %s: %s", section.key, section.example)
		}
		if *section.entries, err = n.Entries(); err != nil {
			return err
		}
	}
	if len(r.events) == 0 {
		return f.Key("events").Errorf("the model has no events").Hint("name at least one, as in events: %s", eventsExample)
	}
	return nil
}

// readNames checks that every name means one thing, and lays out the slots.
func (r *reader) readNames(f spec.Fields) error {
	if _, taken := r.scope.Param(timeName); taken {
		return f.Key("kind").Errorf("%q is the time in an events model, and cannot be a parameter too", timeName).Hint("rename the parameter")
	}
	// A measure may report a let or an input under the same name.
	fresh := slices.DeleteFunc(slices.Clone(r.measures), func(e spec.Entry) bool {
		return e.Value.Raw() == e.Name && slices.ContainsFunc(slices.Concat(r.lets, r.inputs), func(other spec.Entry) bool { return other.Name == e.Name })
	})
	names := spec.NewCompiler(r.scope)
	for _, e := range slices.Concat(r.inputs, r.variables, r.lets, fresh) {
		if e.Name == timeName {
			return e.Key.Errorf("%q is the time in an events model", timeName).Hint("choose another name")
		}
		err := names.Fresh(e)
		if err != nil && e.Value.Raw() == e.Name && slices.Contains(entryNames(r.variables), e.Name) {
			return e.Key.Errorf("the variable %q is measured already", e.Name).Hint("remove this, and use %s.mean", e.Name)
		}
		if err != nil {
			return err
		}
		names.Input(e.Name)
	}
	r.Tracked = entryNames(slices.Concat(r.variables, r.measures))
	all := slices.Concat(r.Tracked, entryNames(r.inputs), entryNames(r.lets), []string{timeName})
	for slot, name := range all {
		r.slots[name] = slot
	}
	r.FirstInput, r.Time, r.FirstDraw, r.Scratch = len(r.Tracked), len(all)-1, len(all), len(all)
	for _, e := range r.events {
		draws, _ := e.Value.Get("draw").Entries() // A fault in them is reported when they are read.
		r.Scratch = max(r.Scratch, r.FirstDraw+len(draws))
	}
	r.Slots, r.Readers, r.moving = r.Scratch+1, make([]machine.Readers, r.Time), make([]bool, len(all))
	for slot := range r.variables {
		r.moving[slot] = true
	}
	return nil
}

func entryNames(entries []spec.Entry) []string {
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = e.Name
	}
	return names
}

func (r *reader) readInputs(f spec.Fields) (err error) {
	for _, e := range r.inputs {
		place, name := variates.Mention(e.Value, func(name string) bool { return r.isVariable(name) || name == timeName })
		if place != nil {
			return place.Errorf("an input is drawn once, before the run begins, so it cannot use %q", name).
				Hint("to draw anew each time an event fires, move it to that event's draw")
		}
	}
	r.Inputs, err = variates.Read(variates.Inputs(f), r.scope)
	return err
}

func (r *reader) isVariable(name string) bool {
	slot, ok := r.slots[name]
	return ok && slot < len(r.variables)
}

func (r *reader) readInitials(spec.Fields) (err error) {
	r.Initial = make([]machine.Quantity, len(r.variables))
	for i, e := range r.variables {
		if err := r.checkFirstValue(e); err != nil {
			return err
		}
		if r.Initial[i], err = r.readQuantity(e.Value, false, "variable", e.Name); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readStop(f spec.Fields) error {
	if !f.Has("stop") {
		return nil
	}
	if err := r.checkTimeless(f.Get("stop"), "stop"); err != nil {
		return err
	}
	stop, err := r.compile(f.Get("stop"))
	for _, in := range stop.In {
		r.Readers[in].Stop = true
	}
	r.Stop = &stop
	return err
}

func (r *reader) readTimes(f spec.Fields) (err error) {
	if r.steady, err = f.Get("steady_state").Or(1).Bool(r.scope); err != nil {
		return err
	}
	if r.auto, err = window.Auto(f, r.scope, "horizon", "stop"); err != nil || r.auto {
		return err
	}
	if !f.Has("horizon") && r.Stop == nil {
		return f.Errorf("nothing ends a replication").Hint("give a horizon, as in horizon: 1000, or a condition, as in stop: up == 0")
	}
	if f.Has("horizon") {
		if r.Horizon, err = f.Get("horizon").Positive(r.scope); err != nil {
			return err
		}
	}
	if r.Warmup, err = f.Get("warmup").Or(0).NonNegative(r.scope); err == nil && r.Warmup >= r.Horizon {
		return f.Get("warmup").Errorf("the warmup, %v, leaves nothing before the horizon, %v", r.Warmup, r.Horizon).Hint("the horizon includes the warmup, so raise it")
	}
	return err
}

func (r *reader) readObserve(f spec.Fields) (err error) {
	r.Observed, err = observe.Read(f, r.scope, observe.Run{Variables: r.Tracked, End: r.Horizon})
	return err
}

// findScale chooses the tick, and mends the times that only rounding keeps off one, such as 3*0.7.
func (m *model) findScale() {
	var lists [][]float64
	for i := range m.Events {
		for _, q := range []*machine.Quantity{m.Events[i].Delay, m.Events[i].First} {
			if q != nil && q.Ties {
				lists = append(lists, ticks.Fixed(q.Fixed))
			}
		}
	}
	slices.SortFunc(lists, slices.Compare)
	m.Scale = ticks.Find(lists, m.Horizon*(1+0x1p-50))
	m.Horizon, m.Warmup = m.onTick(m.Horizon), m.onTick(m.Warmup)
	for i, time := range m.Observed.Times {
		m.Observed.Times[i] = m.onTick(time)
	}
}

func (m *model) onTick(time float64) float64 {
	if count := m.Scale.Ticks(time); count == math.Floor(count) && count < 0x1p47 {
		return m.Scale.Time(count)
	}
	return time
}

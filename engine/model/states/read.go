package states

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/window"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// sumSlack is how far from 1 a choice's probabilities may sum.
const sumSlack = 1e-9

// A reader holds what is needed only while a model is read.
type reader struct {
	*model
	scope                  *spec.Scope
	stateNames, eventNames names
}

// names numbers the entries of a map.
type names struct {
	what    string
	entries []spec.Entry
	index   map[string]int
}

func newNames(what string, n *spec.Node) (names, error) {
	entries, err := n.Entries()
	index := make(map[string]int, len(entries))
	for i, e := range entries {
		index[e.Name] = i
	}
	return names{what, entries, index}, err
}

// find returns the index of the name that n gives.
func (ns names) find(n *spec.Node, scope *spec.Scope) (int, error) {
	name, err := n.Text(scope)
	if i, ok := ns.index[name]; ok || err != nil {
		return i, err
	}
	if len(ns.entries) == 0 {
		return 0, n.Errorf("unknown %s %q", ns.what, name).Hint("define it under %ss", ns.what)
	}
	known := make([]string, len(ns.entries))
	for i, e := range ns.entries {
		known[i] = e.Name
	}
	return 0, n.Unknown(ns.what, name, known)
}

func build(node *spec.Node, scope *spec.Scope) (engine.Model, error) {
	f, err := node.Fields("kind", "start", "states", "events", "horizon", "warmup", "steady_state", "observe")
	if err != nil {
		return nil, err
	}
	r := &reader{model: &model{horizon: math.Inf(1), maxEvents: scope.Limits.Events}, scope: scope}
	for _, read := range []func(spec.Fields) error{r.readTimes, r.readEvents, r.readStates, r.readObserve, r.leaveLength, r.checkPaths} {
		if err := read(f); err != nil {
			return nil, err
		}
	}
	r.run = r.inTicks()
	return r.model, nil
}

func (r *reader) readTimes(f spec.Fields) (err error) {
	if r.auto, err = window.Auto(f, r.scope, "horizon"); err != nil || r.auto {
		r.steady = true
		return err
	}
	if f.Has("horizon") {
		if r.horizon, err = f.Get("horizon").Positive(r.scope); err != nil {
			return err
		}
	}
	if r.steady, err = f.Get("steady_state").Or(1).Bool(r.scope); err != nil {
		return err
	}
	if r.warmup, err = f.Get("warmup").Or(0).NonNegative(r.scope); err == nil && r.warmup >= r.horizon {
		return f.Get("warmup").Errorf("the warmup, %v, leaves nothing before the horizon, %v", r.warmup, r.horizon).Hint("the horizon includes the warmup, so raise it")
	}
	return err
}

func (r *reader) readTiming(name string, n *spec.Node) (timing, error) {
	d, err := distspec.ParseDuration(n, r.scope)
	return timing{name, d, n.Where()}, err
}

func (r *reader) readEvents(f spec.Fields) (err error) {
	if r.eventNames, err = newNames("event", f.Get("events")); err != nil {
		return err
	}
	r.events = make([]timing, len(r.eventNames.entries))
	for i, e := range r.eventNames.entries {
		if r.events[i], err = r.readTiming(e.Name, e.Value); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readStates(f spec.Fields) (err error) {
	if r.stateNames, err = newNames("state", f.Need("states")); err != nil {
		return err
	}
	if r.start, err = r.stateNames.find(f.Need("start"), r.scope); err != nil {
		return err
	}
	r.states = make([]state, len(r.stateNames.entries))
	for i, e := range r.stateNames.entries {
		if err := r.readState(&r.states[i], e); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readState(s *state, e spec.Entry) error {
	s.name = e.Name
	f, err := e.Value.Fields("duration", "next", "when")
	switch {
	case err != nil:
		return err
	case f.Has("when") && (f.Has("duration") || f.Has("next")):
		return f.Key("when").Errorf("the state %q has a race, and a duration or next as well", s.name).Hint("make the duration an event, and list it under when")
	case f.Has("when"):
		return r.readRace(s, f.Get("when"))
	case !f.Has("duration") && !f.Has("next"):
		return nil
	}
	if s.duration, err = r.readTiming(s.name, f.Need("duration")); err != nil {
		return err
	}
	if next := f.Need("next"); next.IsMap() {
		return r.readChoice(s, next)
	}
	next, err := r.stateNames.find(f.Need("next"), r.scope)
	s.next, s.shares = []int{next}, []float64{1}
	return err
}

func (r *reader) readChoice(s *state, n *spec.Node) error {
	entries, err := n.Entries()
	if err != nil {
		return err
	}
	sum := 0.0
	for _, e := range slices.SortedFunc(slices.Values(entries), func(a, b spec.Entry) int { return cmp.Compare(a.Name, b.Name) }) {
		next, err := r.stateNames.find(e.Key, r.scope)
		if err != nil {
			return err
		}
		share, err := e.Value.Share(r.scope)
		if err != nil {
			return err
		}
		if sum += share; share > 0 {
			s.next, s.shares = append(s.next, next), append(s.shares, share)
		}
	}
	if math.Abs(sum-1) > sumSlack {
		return n.Errorf("the probabilities of what follows %q sum to %.10g", s.name, sum).Hint("make them sum to 1; a third may be written 1/3")
	}
	return nil
}

func (r *reader) readRace(s *state, n *spec.Node) error {
	entries, err := n.Entries()
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return n.Errorf("the race in %q has no events", s.name).Hint("list some, as in when: {fails: down}, or write {} for a final state")
	}
	s.race = make([]entrant, len(entries))
	// Two keys can come to one name through a parameter.
	listed := make(map[int]bool, len(entries))
	for i, e := range entries {
		if s.race[i].event, err = r.eventNames.find(e.Key, r.scope); err != nil {
			return err
		}
		if listed[s.race[i].event] {
			return e.Key.Errorf("the race in %q lists the event %q twice", s.name, r.events[s.race[i].event].name).Hint("list it once")
		}
		listed[s.race[i].event] = true
		if s.race[i].next, err = r.stateNames.find(e.Value, r.scope); err != nil {
			return err
		}
	}
	return nil
}

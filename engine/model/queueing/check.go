package queueing

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A visit is a customer of some class, or a fork's copy, at a station.
type visit struct {
	class, station int
	isCopy         bool
}

// reachable is the visits that can happen. Finding it costs only its own size.
type reachable struct {
	sys    *system.System
	visits []visit
	// from has, for each of them, the visits that lead to it.
	from map[visit][]visit
	// drawn marks those that can begin with no service time from a trace.
	drawn map[visit]bool
	// forks is those that can be reached.
	forks []forking
}

func (t *reachable) enter(v visit, drawn bool) {
	before, seen := t.drawn[v]
	if !seen {
		t.visits = append(t.visits, v)
	}
	t.drawn[v] = before || drawn
}

// onward returns the class in which a customer goes on from a visit, and their route.
func (t *reachable) onward(v visit) (class int, route *system.Route) {
	s := &t.sys.Stations[v.station]
	class = s.ClassAfter(v.class)
	return class, system.ForClass(s.Next, class)
}

// isExit reports whether a customer, as against a copy, can leave after a visit.
func (t *reachable) isExit(v visit) (exit bool) {
	class, route := t.onward(v)
	route.Follow(class, system.Leg{Copy: v.isCopy}, func(r *system.Route, leg system.Leg) {
		exit = exit || !leg.Copy && r.Fork == nil && leaves(r)
	})
	return exit
}

// follow notes the forks along a route, and calls f with each visit that it can lead to.
func (t *reachable) follow(route *system.Route, class int, isCopy bool, f func(visit, system.Leg)) {
	route.Follow(class, system.Leg{Copy: isCopy}, func(r *system.Route, leg system.Leg) {
		if r.Fork != nil {
			t.forks = append(t.forks, forking{r.Fork, class, leg.Copy})
			return
		}
		for _, station := range r.Stations {
			f(visit{class, station, leg.Copy}, leg)
		}
	})
}

// spread follows the routes from where customers enter.
func (t *reachable) spread() {
	for i := 0; i < len(t.visits); i++ {
		at := t.visits[i]
		class, route := t.onward(at)
		t.follow(route, class, at.isCopy, func(next visit, _ system.Leg) {
			t.enter(next, true)
			t.from[next] = append(t.from[next], at)
		})
	}
}

// upstream returns the visits from which a customer can come to any of the
// targets, themselves included.
func (t *reachable) upstream(targets []visit) map[visit]bool {
	found := map[visit]bool{}
	for todo := slices.Clone(targets); len(todo) > 0; todo = todo[1:] {
		if !found[todo[0]] {
			found[todo[0]], todo = true, append(todo, t.from[todo[0]]...)
		}
	}
	return found
}

// checkPaths follows the customers wherever they can go. A rule's condition is
// taken to go either way, unless it is a constant.
func (r *reader) checkPaths() error {
	t := &reachable{sys: r.sys, from: map[visit][]visit{}, drawn: map[visit]bool{}}
	for _, s := range r.sys.Sources {
		t.follow(&s.To, s.Class, false, func(v visit, leg system.Leg) { t.enter(v, s.Services == nil || leg.Later) })
	}
	for i := range r.sys.Stations {
		// The populations' class has no name, so it is the first.
		if r.sys.Stations[i].Population > 0 {
			t.enter(visit{station: i}, true)
		}
	}
	checks := []func(*reachable) error{r.checkServices, r.checkForks}
	if r.sys.Closed() {
		checks = append(checks, r.checkRoutesHold, r.checkStationsHold)
	} else if math.IsInf(r.sys.Horizon, 1) {
		checks = append(checks, r.checkExits)
	}
	t.spread()
	for _, check := range checks {
		if err := check(t); err != nil {
			return err
		}
	}
	return nil
}

// place returns a station's key, or failing that its name, as the place of an error.
func (r *reader) place(station int, key string) *spec.Node {
	if n := r.stations[station].Value.Get(key); n != nil {
		return n
	}
	return r.stations[station].Key
}

func (r *reader) checkServices(t *reachable) error {
	for _, v := range t.visits {
		i := v.station
		if !t.drawn[v] || system.ForClass(r.sys.Stations[i].Service, v.class).Distribution != nil {
			continue
		}
		at, name, class := r.place(i, "service"), r.names[i], r.sys.Classes[v.class]
		switch {
		case at == r.stations[i].Key:
			return at.Errorf("station %q has no service", name).Hint("add one, as in service: {dist: exponential, mean: 1}; a trace's times serve only on entry")
		case class == "":
			return at.Errorf("station %q has no service for the customers with no class who reach it", name).
				Hint("give their source a class, or give the station one service for all")
		}
		return at.Errorf("station %q has no service for the class %q, which reaches it", name, class).Hint("add that class under by_class")
	}
	return nil
}

// checkExits is for a run that only departures can end.
func (r *reader) checkExits(t *reachable) error {
	free := t.finishing()
	for _, v := range t.visits {
		i := v.station
		if t.drawn[v] && system.ForClass(r.sys.Stations[i].Service, v.class).Never() {
			return r.place(i, "service").Errorf("service at station %q never ends, so the run might never end", r.names[i]).Hint("end the run by horizon")
		}
		if free[v] {
			continue
		}
		who := "a customer"
		if class := r.sys.Classes[v.class]; class != "" {
			who += " of the class " + class
		}
		return r.place(i, "next").Errorf("%s who reaches station %q can never leave, so the run might never end", who, r.names[i]).
			Hint("give them a way out, with probabilities that sum to less than 1, or end the run by horizon")
	}
	return nil
}

func (r *reader) checkRoutesHold(t *reachable) error {
	for _, v := range t.visits {
		if i := v.station; t.isExit(v) {
			return r.place(i, "next").Errorf("the closed network leaks: customers leave after station %q", r.names[i]).
				Hint("give it a next whose probabilities sum to 1 or whose last rule has no if, or add a source")
		}
	}
	return nil
}

// checkStationsHold refuses a closed network's station that can lose a customer.
func (r *reader) checkStationsHold(t *reachable) error {
	total := population(r.sys)
	crowds := func(v visit, room int) bool {
		if total <= room {
			return false
		}
		// Customers of every class share the room, and all begin in the first.
		here := slices.DeleteFunc(slices.Clone(t.visits), func(other visit) bool { return other.station != v.station })
		for start := range t.upstream(here) {
			if start.class == 0 && !start.isCopy {
				room -= r.sys.Stations[start.station].Population
			}
		}
		return room < 0
	}
	for _, v := range t.visits {
		// A lost copy need not lose its customer, so that is left for the run to catch.
		if v.isCopy {
			continue
		}
		i, s := v.station, &r.sys.Stations[v.station]
		if s.Balk != nil && !isZero(*system.ForClass(s.Balk, v.class)) {
			return r.place(i, "balk").Errorf("the closed network leaks: customers can balk at station %q", s.Name).
				Hint("remove balk, and send them elsewhere with a rule under next")
		}
		if !s.Blocks && crowds(v, s.Capacity) {
			return r.place(i, "capacity").Errorf("the closed network leaks: station %q can fill, and then drops customers", s.Name).
				Hint("set when_full: block, or raise its capacity")
		}
		if s.Patience.Distribution != nil && (s.Demands() || s.Discipline != system.Sharing && s.Capacity > s.Servers && crowds(v, s.Servers)) {
			return r.place(i, "patience").Errorf("the closed network leaks: customers who wait at station %q can give up", s.Name).
				Hint("remove patience, or bring them back through a source with a population")
		}
	}
	return nil
}

// isZero reports whether a draw is absent, or always 0.
func isZero(d system.Draw) bool {
	value, fixed := d.Constant()
	return d.Distribution == nil || fixed && value == 0
}

package queueing

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A territory is where one class can go. Finding it costs only its own size.
type territory struct {
	class int
	// stations is those that the class can reach.
	stations []int
	// from has, for each of them, the stations that send the class there.
	from map[int][]int
	// drawn marks where a visit can begin with no service time from a trace.
	drawn map[int]bool
}

func newTerritory(class int) *territory {
	return &territory{class: class, from: map[int][]int{}, drawn: map[int]bool{}}
}

func (t *territory) enter(station int, drawn bool) {
	before, seen := t.drawn[station]
	if !seen {
		t.stations = append(t.stations, station)
	}
	t.drawn[station] = before || drawn
}

// spread follows the routes from where the class enters.
func (t *territory) spread(sys *system.System) {
	for i := 0; i < len(t.stations); i++ {
		at := t.stations[i]
		for _, next := range system.ForClass(sys.Stations[at].Next, t.class).Stations {
			t.enter(next, true)
			t.from[next] = append(t.from[next], at)
		}
	}
}

// upstream returns the stations from which the class can come to any of the
// targets, themselves included.
func (t *territory) upstream(targets []int) map[int]bool {
	found := map[int]bool{}
	for todo := slices.Clone(targets); len(todo) > 0; todo = todo[1:] {
		if !found[todo[0]] {
			found[todo[0]], todo = true, append(todo, t.from[todo[0]]...)
		}
	}
	return found
}

// checkPaths follows each class wherever it can go.
func (r *reader) checkPaths() error {
	territories := make([]*territory, len(r.sys.Classes))
	for class := range territories {
		territories[class] = newTerritory(class)
	}
	for _, s := range r.sys.Sources {
		for _, station := range s.To.Stations {
			territories[s.Class].enter(station, s.Services == nil)
		}
	}
	for i := range r.sys.Stations {
		// The populations' class has no name, so it is the first.
		if r.sys.Stations[i].Population > 0 {
			territories[0].enter(i, true)
		}
	}
	checks := []func(*territory) error{r.checkServices}
	if r.sys.Closed() {
		checks = append(checks, r.checkRoutesHold, r.checkStationsHold)
	} else if math.IsInf(r.sys.Horizon, 1) {
		checks = append(checks, r.checkExits)
	}
	for _, t := range territories {
		t.spread(r.sys)
		for _, check := range checks {
			if err := check(t); err != nil {
				return err
			}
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

func (r *reader) checkServices(t *territory) error {
	for _, i := range t.stations {
		if !t.drawn[i] || system.ForClass(r.sys.Stations[i].Service, t.class).Distribution != nil {
			continue
		}
		at, name, class := r.place(i, "service"), r.names[i], r.sys.Classes[t.class]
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
func (r *reader) checkExits(t *territory) error {
	exits := slices.DeleteFunc(slices.Clone(t.stations), func(i int) bool { return !leaves(system.ForClass(r.sys.Stations[i].Next, t.class)) })
	free := t.upstream(exits)
	for _, i := range t.stations {
		if t.drawn[i] && system.ForClass(r.sys.Stations[i].Service, t.class).Never() {
			return r.place(i, "service").Errorf("service at station %q never ends, so the run might never end", r.names[i]).Hint("end the run by horizon")
		}
		if free[i] {
			continue
		}
		who := "a customer"
		if class := r.sys.Classes[t.class]; class != "" {
			who += " of the class " + class
		}
		return r.place(i, "next").Errorf("%s who reaches station %q can never leave, so the run might never end", who, r.names[i]).
			Hint("give them a way out, with probabilities that sum to less than 1, or end the run by horizon")
	}
	return nil
}

func (r *reader) checkRoutesHold(t *territory) error {
	for _, i := range t.stations {
		if leaves(system.ForClass(r.sys.Stations[i].Next, t.class)) {
			return r.place(i, "next").Errorf("the closed network leaks: customers leave after station %q", r.names[i]).
				Hint("give it a next whose probabilities sum to 1, or add a source")
		}
	}
	return nil
}

// checkStationsHold refuses a closed network's station that can lose a customer.
func (r *reader) checkStationsHold(t *territory) error {
	total := population(r.sys)
	crowds := func(station, room int) bool {
		if total <= room {
			return false
		}
		for i := range t.upstream([]int{station}) {
			room -= r.sys.Stations[i].Population
		}
		return room < 0
	}
	for _, i := range t.stations {
		s := &r.sys.Stations[i]
		if !s.Blocks && crowds(i, s.Capacity) {
			return r.place(i, "capacity").Errorf("the closed network leaks: station %q can fill, and then drops customers", s.Name).
				Hint("set when_full: block, or raise its capacity")
		}
		if s.Patience.Distribution != nil && s.Discipline != system.Sharing && s.Capacity > s.Servers && crowds(i, s.Servers) {
			return r.place(i, "patience").Errorf("the closed network leaks: customers who wait at station %q can give up", s.Name).
				Hint("remove patience, or bring them back through a source with a population")
		}
	}
	return nil
}

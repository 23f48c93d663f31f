package queueing

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// disciplines is indexed by system.Discipline.
var disciplines = []string{"fcfs", "lcfs", "random", "priority", "preemptive", "ps", "rr"}

// nameStations numbers the stations, so that routes can refer to them.
func (r *reader) nameStations() error {
	for _, key := range kendallKeys {
		if r.model.Has(key) {
			return r.model.Key(key).Errorf("%s belongs here only with kendall", key).
				Hint("add kendall, as in kendall: M/M/1, or describe the model under sources and stations")
		}
	}
	entries, err := r.model.Get("stations").Entries()
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return r.model.Key("stations").Errorf("the model has no stations").Hint("add stations: {till: {service: 1}}, or kendall: M/M/1")
	}
	r.stations = slices.SortedFunc(slices.Values(entries), func(a, b spec.Entry) int { return strings.Compare(a.Name, b.Name) })
	r.sys.Stations, r.names = make([]system.Station, len(entries)), make([]string, len(entries))
	for i, e := range r.stations {
		r.sys.Stations[i].Name, r.names[i] = e.Name, e.Name
	}
	return nil
}

// station returns the index of the station that n names.
func (r *reader) station(n *spec.Node) (int, error) {
	name, err := n.Text(r.scope)
	if err != nil {
		return 0, err
	}
	i, found := slices.BinarySearch(r.names, name)
	if !found {
		return 0, n.Unknown("station", name, r.names)
	}
	return i, nil
}

func (r *reader) isStation(name string) bool {
	_, found := slices.BinarySearch(r.names, name)
	return found
}

func (r *reader) readPopulation() error {
	entries, err := r.model.Get("population").Entries()
	if err != nil {
		return err
	}
	for _, e := range entries {
		i, err := r.station(e.Key)
		if err != nil {
			return err
		}
		n, err := e.Value.Whole(r.scope, 0)
		if err != nil {
			return err
		}
		if err := r.seat(e.Value, n); err != nil {
			return err
		}
		r.sys.Stations[i].Population += int(n)
	}
	return nil
}

func (r *reader) readStations() error {
	for i, e := range r.stations {
		f, err := fields(e.Value, stationGuesses, "service", "servers", "capacity", "discipline", "quantum", "when_full", "patience", "balk", "set", "next",
			"needs", "take", "give",
			"at_shift_end", "breakdowns")
		if err != nil {
			return err
		}
		for _, step := range []func(*system.Station, spec.Fields) error{r.readRoom, r.readDiscipline, r.readVisit, r.readBalk, r.readSet, r.readShiftEnd, r.readBreakdowns, r.readUses} {
			if err := step(&r.sys.Stations[i], f); err != nil {
				return err
			}
		}
	}
	return nil
}

// readRoom reads how many fit in a station, and what becomes of the rest.
func (r *reader) readRoom(s *system.Station, f spec.Fields) (err error) {
	if err = r.readServers(s, f.Get("servers")); err != nil {
		return err
	}
	if s.Capacity = system.Unlimited; f.Has("capacity") {
		if s.Capacity, err = r.bound(f.Get("capacity")); err != nil {
			return err
		}
	}
	switch {
	case s.Capacity < s.Servers && s.Servers != system.Unlimited:
		return f.Get("capacity").Errorf("station %q has %d servers but a capacity of %d", s.Name, s.Servers, s.Capacity).
			Hint("capacity includes those in service, so make it at least %d", s.Servers)
	case s.Capacity < s.Population:
		return f.Get("capacity").Errorf("station %q starts with a population of %d but has a capacity of %d", s.Name, s.Population, s.Capacity).
			Hint("raise its capacity, or start some customers elsewhere")
	}
	whenFull, err := f.Get("when_full").Keyword(r.scope, "drop", "block", "displace")
	s.Blocks, s.Displaces = whenFull == "block", whenFull == "displace"
	if s.Displaces {
		r.operations()
		r.sys.Features |= system.Displacing
	}
	return err
}

func (r *reader) readDiscipline(s *system.Station, f spec.Fields) error {
	name, err := f.Get("discipline").Keyword(r.scope, disciplines...)
	if err != nil {
		return err
	}
	s.Discipline = system.Discipline(slices.Index(disciplines, name))
	switch {
	case s.Discipline == system.RoundRobin:
		s.Quantum, err = f.Need("quantum").Positive(r.scope)
	// A discipline that is a parameter may need the quantum at another point.
	case f.Has("quantum") && len(f.Get("discipline").References()) == 0:
		err = f.Key("quantum").Errorf("quantum has no meaning under %s", name).Hint("remove it, or set discipline: rr")
	}
	return err
}

// readVisit reads how long a customer waits and is served, and where they go next.
func (r *reader) readVisit(s *system.Station, f spec.Fields) (err error) {
	if f.Has("patience") {
		if s.Patience, err = r.varyingDuration(f.Get("patience")); err != nil {
			return err
		}
		if s.Patience.Never() {
			s.Patience = system.Draw{}
		}
	}
	if s.Service, err = perClass(r, f.Get("service"), r.varyingDuration); err != nil {
		return err
	}
	s.Next, err = perClass(r, f.Get("next"), r.route)
	return err
}

// perClass reads one value for all classes, or {by_class: ...} with one for
// each. What is absent is the zero value.
func perClass[T any](r *reader, n *spec.Node, read func(*spec.Node) (T, error)) ([]T, error) {
	if n == nil {
		return make([]T, 1), nil
	}
	if !r.isForm(n, "by_class") {
		value, err := read(n)
		return []T{value}, err
	}
	f, err := n.Fields("by_class")
	if err != nil {
		return nil, err
	}
	entries, err := f.Get("by_class").Entries()
	if err != nil {
		return nil, err
	}
	values := make([]T, len(r.sys.Classes))
	for _, e := range entries {
		class, found := slices.BinarySearch(r.sys.Classes, e.Name)
		if !found {
			return nil, r.unknownClass(e)
		}
		if values[class], err = read(e.Value); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (r *reader) unknownClass(e spec.Entry) error {
	named := slices.DeleteFunc(slices.Clone(r.sys.Classes), func(class string) bool { return class == "" })
	if len(named) == 0 {
		return e.Key.Errorf("unknown class %q", e.Name).Hint("give a source that class")
	}
	return e.Key.Unknown("class", e.Name, named)
}

package twin

import "slices"

// A server is one that can fail. The first so many of a station's are on duty.
type server struct {
	broken bool
	holder *customer
}

func (w *world) open(spec stationSpec) {
	s := &station{stationSpec: spec, onDuty: spec.servers.values[0]}
	w.places = append(w.places, s)
	if s.after != nil {
		s.machines = make([]server, int(slices.Max(spec.servers.values)))
		for i := range s.machines {
			w.wear(s, &s.machines[i])
		}
	}
	w.follow(&spec.servers, 0, func(onDuty float64) { w.changeShift(s, onDuty) })
}

// spare returns how many more could be served. It is below 0 while some work overtime.
func (s *station) spare() float64 {
	n := s.onDuty - float64(len(s.present)-len(s.line))
	for i, server := range s.machines {
		if float64(i) < s.onDuty && server.broken && server.holder == nil {
			n--
		}
	}
	return n
}

// engage gives a customer the first idle server on duty, and reports whether there is one.
func (s *station) engage(c *customer) bool {
	for i, server := range s.machines {
		if float64(i) < s.onDuty && !server.broken && server.holder == nil {
			s.machines[i].holder = c
			return true
		}
	}
	return false
}

// release frees a customer's server. Then those on overtime hand over to any who are idle, the last first.
func (s *station) release(c *customer) {
	for i := range s.machines {
		if s.machines[i].holder == c {
			s.machines[i].holder = nil
		}
	}
	s.handOver()
}

func (s *station) handOver() {
	for i := len(s.machines) - 1; float64(i) >= s.onDuty; i-- {
		if c := s.machines[i].holder; c != nil && s.engage(c) {
			s.machines[i].holder = nil
		}
	}
}

func (w *world) changeShift(s *station, onDuty float64) {
	s.onDuty = onDuty
	s.handOver()
	w.note("shift", nil, s)
	for s.interrupts && s.discipline != "ps" && s.spare() < 0 && s.working() > 0 {
		last := slices.MaxFunc(s.those(serving), func(a, b *customer) int { return a.visit.started - b.visit.started })
		w.suspend(last, "interrupt")
	}
	w.serve(s)
}

// wear schedules a server's next breakdown, or its repair if it is broken.
func (w *world) wear(s *station, one *server) {
	q, key, event := s.after, "after", "breakdown"
	if one.broken {
		q, key, event = s.repair, "repair", "repair"
	}
	w.after(w.value(q, nil, "station", s.name, "breakdowns", key), serverFails, func() {
		one.broken = !one.broken
		w.wear(s, one)
		w.note(event, nil, s)
		if c := one.holder; one.broken && c != nil && c.visit.state == serving {
			w.suspend(c, "interrupt")
		}
		s.handOver()
		w.serve(s)
	})
}

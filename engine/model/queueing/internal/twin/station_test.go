package twin

import "slices"

type station struct {
	stationSpec
	// present is everyone here, in order of arrival, and line those who wait, from its head.
	present, line []*customer
	onDuty        float64
	// machines is nil unless the servers can fail.
	machines []server
}

type state int

const (
	waiting state = iota
	serving
	blocked
)

// A visit is a customer's stay at one station.
type visit struct {
	station *station
	state   state
	// came, started and stuck are stamps: of their arrival, their latest start, and their being blocked.
	came, started, stuck int
	// priority is the one with which they came.
	arrived, service, left, priority float64
	// interrupted puts them before any who wait in the usual way.
	interrupted bool
	needs, take map[string]float64
	// bound is the station for which they wait when blocked.
	bound *station
}

// station returns the one of that name, or nil.
func (w *world) station(name string) *station {
	for _, s := range w.places {
		if s.name == name {
			return s
		}
	}
	return nil
}

func (s *station) full() bool { return s.capacity > 0 && len(s.present) >= s.capacity }

func (s *station) those(in state) (found []*customer) {
	for _, c := range s.present {
		if c.visit.state == in {
			found = append(found, c)
		}
	}
	return found
}

// working returns how many servers are serving someone.
func (s *station) working() float64 {
	n := float64(len(s.those(serving)))
	if s.discipline == "ps" {
		return min(n, s.onDuty)
	}
	return n
}

func (s *station) queue() float64 { return float64(len(s.present)) - s.working() }

func (w *world) arrive(c *customer, s *station) {
	service, class := s.service, ""
	if service.byClass != nil {
		service, class = service.byClass[c.class], c.class
	}
	if c.recorded != nil {
		service, class, c.recorded = c.recorded, "no stream", nil
	}
	v := &visit{station: s, arrived: w.now, priority: c.priority, service: w.value(service, c, "station", s.name, "service", class)}
	patience := 0.0
	if s.patience != nil {
		patience = w.value(s.patience, c, "station", s.name, "patience")
	}
	v.needs, v.take = w.amounts(c, s, "needs", s.needs), w.amounts(c, s, "take", s.take)
	w.count(s.name+".arrived", 1)
	if s.balk != nil && w.uniform("station", s.name, "balk") < w.value(s.balk, c, "no stream") {
		w.leave(c, s, "balk")
		return
	}
	if s.full() && s.whenFull == "displace" {
		w.displace(c, s)
	}
	if s.full() {
		w.leave(c, s, "drop")
		return
	}
	c.visit, v.left, v.came = v, v.service, w.stamp()
	s.present, s.line = append(s.present, c), append(s.line, c)
	w.note("arrive", c, s)
	w.serve(s)
	if v.started == 0 && s.patience != nil {
		c.timer = w.after(patience, patienceEnds, func() {
			w.withdraw(c)
			clear(c.taken)
			w.serve(s)
			w.leave(c, s, "abandon")
		})
	}
}

// least returns the latest to have come of the lowest priority, or nil. The customers are in order of arrival.
func least(customers []*customer) (found *customer) {
	for _, c := range customers {
		if found == nil || c.visit.priority <= found.visit.priority {
			found = c
		}
	}
	return found
}

func (w *world) displace(arrival *customer, s *station) {
	c := least(slices.DeleteFunc(slices.Clone(s.present), func(c *customer) bool {
		exposed := s.discipline == "preemptive" && c.visit.state == serving && !w.due(c.timer)
		return c.visit.state != waiting && !exposed
	}))
	if c != nil && c.priority < arrival.priority {
		w.withdraw(c)
		w.leave(c, s, "displace")
	}
}

// withdraw takes a customer out of their station, whatever they are doing there.
func (w *world) withdraw(c *customer) {
	s := c.visit.station
	w.stop(c.timer)
	s.present, s.line, c.visit = without(s.present, c), without(s.line, c), nil
	w.vacated = append(w.vacated, s)
	s.release(c)
}

// finish completes a visit, and lets the next in line start.
func (w *world) finish(c *customer) {
	v := c.visit
	w.count(v.station.name+".served", 1)
	w.count(v.station.name+".response", w.now-v.arrived)
	w.count(v.station.name+".wait", w.now-v.arrived-v.service)
	w.withdraw(c)
	w.note("finish", c, v.station)
	w.serve(v.station)
}

func (w *world) block(c *customer, to *station) {
	v := c.visit
	v.state, v.bound, v.stuck = blocked, to, w.stamp()
	w.note("block", c, v.station)
	w.serve(v.station)
}

// unblock fills the places that have come free, in that order, each with the longest blocked who will stay.
func (w *world) unblock() {
	for len(w.vacated) > 0 && !w.ended {
		to := w.vacated[0]
		var first *customer
		for _, c := range w.people {
			if v := c.visit; v != nil && v.bound == to && (first == nil || v.stuck < first.visit.stuck) {
				first = c
			}
		}
		if first == nil || to.full() {
			w.vacated = w.vacated[1:]
			continue
		}
		w.finish(first)
		w.arrive(first, to)
		if first.visit != nil {
			w.vacated = w.vacated[1:]
		}
	}
}

package twin

import "slices"

func (w *world) supply(r resourceSpec) {
	if r.tank {
		w.stock[r.name] = r.initial
		return
	}
	w.stock[r.name] = r.capacity.values[0]
	w.follow(&r.capacity, 0, func(capacity float64) {
		w.stock[r.name] = capacity
		w.shareOut()
	})
}

func (w *world) resource(name string) resourceSpec {
	return w.resources[slices.IndexFunc(w.resources, func(r resourceSpec) bool { return r.name == name })]
}

// held adds up what the customers have of a resource. No count of it is kept, so none can be lost.
func (w *world) held(name string) (sum float64) {
	for _, c := range w.people {
		sum += c.taken[name]
		if c.visit != nil && c.visit.state == serving {
			sum += c.visit.needs[name]
		}
	}
	return sum
}

func (w *world) free(name string) float64 { return max(w.stock[name]-w.held(name), 0) }

func (w *world) amounts(c *customer, s *station, key string, asked map[string]*quantity) map[string]float64 {
	amounts := map[string]float64{}
	for name, q := range asked {
		amounts[name] = w.value(q, c, "station", s.name, key, name, "")
	}
	return amounts
}

// supplied reports whether all that a customer asks for is free, once a victim, if any, is preempted.
func (w *world) supplied(c, victim *customer) bool {
	for _, r := range w.resources {
		asked := c.visit.needs[r.name] + c.visit.take[r.name]
		if asked == 0 {
			continue
		}
		if victim != nil {
			asked -= victim.visit.needs[r.name]
		}
		if w.held(r.name)+asked > w.stock[r.name] {
			return false
		}
	}
	return true
}

func (w *world) acquire(c *customer) {
	for name, amount := range c.visit.take {
		if w.resource(name).tank {
			w.stock[name] -= amount
		} else {
			c.taken[name] += amount
		}
	}
	clear(c.visit.take)
}

func (w *world) give(c *customer, s *station) {
	for name, amount := range w.amounts(c, s, "give", s.give) {
		if r := w.resource(name); r.tank {
			w.stock[name] = min(w.stock[name]+amount, r.capacity.values[0])
			continue
		}
		c.taken[name] -= amount
		w.misgiven = w.misgiven || c.taken[name] < 0
	}
}

// shares reports whether a station deals in resources, if only by displacing those who hold them.
func (w *world) shares(s *station) bool {
	return len(s.needs)+len(s.take)+len(s.give) > 0 || w.resources != nil && s.whenFull == "displace"
}

// shareOut starts the heads of line at the stations that use resources, the most deserving first.
func (w *world) shareOut() {
	// Schedules that change at one instant change together.
	if w.changing {
		w.after(0, scheduleChanges, w.shareOut)
		return
	}
	for !w.ended {
		var first, firstVictim *customer
		for _, s := range w.places {
			if !w.shares(s) {
				continue
			}
			if c, victim := w.starter(s); c != nil && (first == nil || c.goesBefore(first)) {
				first, firstVictim = c, victim
			}
		}
		if first == nil {
			return
		}
		w.start(first, firstVictim)
	}
}

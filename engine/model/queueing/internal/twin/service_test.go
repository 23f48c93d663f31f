package twin

import "slices"

// head returns who is next by a station's discipline, or nil.
func (w *world) head(s *station) *customer {
	if len(s.line) == 0 {
		return nil
	}
	head := s.line[0]
	if head.visit.interrupted {
		return head
	}
	for _, c := range s.line {
		switch s.discipline {
		case "lcfs":
			head = c
		case "priority", "preemptive":
			if c.goesBefore(head) {
				head = c
			}
		case "random":
			// Any pick is right, so the twin takes the one that was made.
			if next := len(w.trace); next < len(w.told) && w.told[next].customer == c.number {
				head = c
			}
		}
	}
	return head
}

func (c *customer) goesBefore(other *customer) bool {
	a, b := c.visit, other.visit
	return a.priority > b.priority || a.priority == b.priority && a.came < b.came
}

// starter returns the head of a line if they can start now, with whom they must preempt for it.
func (w *world) starter(s *station) (c, victim *customer) {
	c = w.head(s)
	if c == nil {
		return nil, nil
	}
	if spare := s.spare(); spare <= 0 && s.discipline != "ps" {
		victim = least(s.those(serving))
		if s.discipline != "preemptive" || spare < 0 || victim == nil || victim.visit.priority >= c.visit.priority || w.due(victim.timer) {
			return nil, nil
		}
	}
	if !w.supplied(c, victim) {
		return nil, nil
	}
	return c, victim
}

// serve starts those who can start after a change at a station.
func (w *world) serve(s *station) {
	if w.shares(s) {
		w.shareOut()
		return
	}
	for c, victim := w.starter(s); c != nil; c, victim = w.starter(s) {
		w.start(c, victim)
	}
}

func (w *world) start(c, victim *customer) {
	v, s := c.visit, c.visit.station
	if victim != nil {
		w.suspend(victim, "preempt")
	}
	w.stop(c.timer)
	v.state, v.started, v.interrupted, s.line = serving, w.stamp(), false, without(s.line, c)
	s.engage(c)
	w.acquire(c)
	w.note("start", c, s)
	if s.discipline == "rr" && v.left > s.quantum+instant {
		c.timer = w.after(s.quantum, serviceEnds, func() {
			w.suspend(c, "yield")
			w.serve(s)
		})
		return
	}
	c.timer = w.after(v.left, serviceEnds, func() {
		clear(v.needs)
		w.give(c, s)
		if !w.misgiven {
			w.change(c, s)
			next, class := s.next, ""
			if next.byClass != nil {
				next, class = next.byClass[c.class], c.class
			}
			w.send(c, next, []string{"station", s.name, "next", class})
			w.serve(s)
		}
	})
}

// suspend puts one who is being served back in line: at its head if they are interrupted.
func (w *world) suspend(c *customer, event string) {
	v, s := c.visit, c.visit.station
	w.stop(c.timer)
	v.state, v.interrupted = waiting, event == "interrupt" && s.discipline != "preemptive"
	if v.interrupted {
		s.line = slices.Insert(s.line, 0, c)
	} else {
		s.line = append(s.line, c)
	}
	s.release(c)
	w.note(event, c, s)
}

// speed returns how fast each of those in service is served.
func (s *station) speed() float64 { return s.working() / float64(max(len(s.those(serving)), 1)) }

// retimeShares sets when those who share servers will end, if nothing changes.
func (w *world) retimeShares() {
	for _, s := range w.places {
		if s.discipline == "ps" {
			speed := s.speed()
			for _, c := range s.those(serving) {
				c.timer.at = w.now + c.visit.left/speed
			}
		}
	}
}

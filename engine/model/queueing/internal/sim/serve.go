package sim

import "github.com/croupier-sim/croupier/engine/model/queueing/internal/system"

// fill starts all who can start at a station. It follows anything that may let them.
func (l *loop) fill(s *station) {
	if s.dispatch != nil {
		s.dispatch()
		return
	}
	for l.ready(s) {
		l.startHead(s)
	}
}

// ready reports whether someone waits, and there is a server for the head of the
// line, if only by preemption.
func (l *loop) ready(s *station) bool {
	switch {
	case !s.anyWaiting():
		return false
	case s.busy < s.working || s.Discipline == system.Sharing:
		return true
	}
	return s.Discipline == system.Preemptive && s.busy == s.working && l.outranks(s, s.heap.entries[0].key)
}

// startHead starts the head of the line at a station that is ready.
func (l *loop) startHead(s *station) {
	e := s.call()
	if s.Discipline == system.Sharing {
		l.settle(e.who, s)
		l.beginShare(e.who, s)
		return
	}
	if s.busy >= s.working {
		l.preempt(s)
	}
	s.busy++
	l.start(e, s)
}

// settle ends a customer's wait.
func (l *loop) settle(c *customer, s *station) {
	if c.impatient {
		c.impatient = false
		s.impatient--
		l.calendar.cancel(c)
	}
	c.visit.waited += l.now - c.since
	c.since = l.now
}

// start begins a customer's service, or their next turn, on a server counted busy.
func (l *loop) start(e entry, s *station) {
	c := e.who
	if c.impatient {
		l.settle(c, s)
	}
	c.visit.waited += l.now - c.since
	c.since, c.state = l.now, serving
	if s.Discipline == system.Preemptive {
		s.ranked.push(entry{e.reversed(), c})
	}
	l.calendar.schedule(c, l.now+s.turn(c), endRank)
	l.note("start", c, s)
	runHooks(s.onStart, c)
}

// turn returns how long a customer keeps the server, unless preempted.
func (s *station) turn(c *customer) float64 {
	if s.Discipline == system.RoundRobin && c.left > s.Quantum*(1+sliver) {
		return s.Quantum
	}
	return c.left
}

// outranks reports whether a place in line may preempt the latest to come of the
// lowest priority in service.
func (l *loop) outranks(s *station, place key) bool {
	if len(s.ranked.entries) == 0 || s.ranked.entries[0].reversed().major <= place.major {
		return false
	}
	l.calendar.tidy()
	// Service that ends at this very instant is done, and its server nearly free.
	return l.calendar.entries[s.ranked.entries[0].who.at[inCalendar]].time() != l.now
}

// preempt frees the server of the one who is outranked.
func (l *loop) preempt(s *station) { l.interrupt(s.ranked.entries[0].who, s, "preempt") }

// interrupt returns one who is serving to the head of the line, with the service
// done. Under Preemptive they keep their place by priority. It starts nobody.
func (l *loop) interrupt(c *customer, s *station, how string) {
	if e := l.stop(c, s); s.Discipline == system.Preemptive {
		s.wait(e)
	} else {
		s.lead(c)
	}
	l.note(how, c, s)
}

// stop takes one who is serving off their server, and returns their place in line.
func (l *loop) stop(c *customer, s *station) entry {
	e := entry{who: c}
	if s.Discipline == system.Preemptive {
		e.key = s.ranked.remove(int(c.at[inStation])).reversed()
	}
	l.calendar.cancel(c)
	c.left, c.since = max(c.left-(l.now-c.since), 0), l.now
	s.busy--
	runHooks(s.onStop, c)
	runHooks(s.onFree, c)
	return e
}

// endTurn handles the timer of a customer in service.
func (l *loop) endTurn(c *customer) {
	s := &l.stations[c.station]
	switch turn := s.turn(c); {
	case turn != c.left:
		c.left, c.since = c.left-turn, l.now
		runHooks(s.onStop, c)
		s.wait(entry{who: c})
		l.note("yield", c, s)
		if !s.extended {
			l.start(s.call(), s)
			return
		}
		l.free(c, s)
	case s.Discipline == system.Preemptive:
		s.ranked.remove(int(c.at[inStation]))
		l.finish(c, s)
		// One who could not preempt c at this instant may outrank someone else in service.
		if len(s.heap.entries) > 0 {
			l.fill(s)
		}
	default:
		l.finish(c, s)
	}
}

// free gives a customer's server to whoever can start.
func (l *loop) free(c *customer, s *station) {
	s.busy--
	runHooks(s.onFree, c)
	l.fill(s)
}

// withdraw takes a customer out of their station, whatever they are doing there,
// and leaves them away, with their stay so far in before. It counts no loss and
// starts nobody, so fill must follow.
func (l *loop) withdraw(c *customer) {
	s := &l.stations[c.station]
	switch c.state {
	case serving:
		l.stop(c, s)
	case sharing:
		l.stopShare(c, s)
	case blocked:
		l.endBlock(c, s)
		s.busy--
		runHooks(s.onFree, c)
	default:
		s.desert(c)
		l.settle(c, s)
	}
	served := c.visit.served - c.left
	s.book.forsaken += c.visit.waited
	s.book.wasted += served
	c.before.waited += c.visit.waited
	c.before.served += served
	c.state = away
	l.vacate(s)
}

package sim

// noise, times the clock, is the waiting that rounding alone can make of none.
const noise = 0x1p-48

// shares is the state of processor sharing. Everyone is served at one speed, so
// one number tracks them all, and an event costs only a step in a heap.
type shares struct {
	// work is the service that each has had since the station was last empty,
	// as of the time updated. A customer is done when it reaches their key.
	work, updated float64
}

// workAt returns work as it will be at a time, if nobody comes or goes.
func (s *station) workAt(now float64) float64 {
	if n := len(s.heap.entries); n > s.working {
		return s.work + (now-s.updated)*float64(s.working)/float64(n)
	}
	return s.work + (now - s.updated)
}

// pauseShares brings work up to date and stops the timer, before the number of
// customers or servers changes. scheduleShare must follow.
func (l *loop) pauseShares(s *station) {
	if len(s.heap.entries) == 0 {
		s.shares = shares{0, l.now}
		return
	}
	s.noteCrowding(l.now)
	s.shares = shares{s.workAt(l.now), l.now}
	if s.working > 0 {
		l.calendar.cancel(s.heap.entries[0].who)
	}
}

// noteCrowding comes before work is brought up to date.
func (s *station) noteCrowding(now float64) {
	if len(s.heap.entries) > s.working && now > s.updated {
		s.crowdedUntil = now
	}
}

func (l *loop) beginShare(c *customer, s *station) {
	l.pauseShares(s)
	s.joined++
	s.busy++
	c.state = sharing
	s.heap.push(entry{timeKey(s.work+c.left, s.joined), c})
	l.note("start", c, s)
	l.scheduleShare(s)
	runHooks(s.onStart, c)
}

// stopShare takes out a customer whose service is not complete.
func (l *loop) stopShare(c *customer, s *station) {
	sofar := s.sharedSoFar(c, l.now)
	c.visit.waited, c.left = sofar.waited, c.visit.served-sofar.served
	l.pauseShares(s)
	s.heap.remove(int(c.at[inStation]))
	s.busy--
	l.scheduleShare(s)
	runHooks(s.onStop, c)
	runHooks(s.onFree, c)
}

// scheduleShare sets the timer of the next to finish.
func (l *loop) scheduleShare(s *station) {
	if n := len(s.heap.entries); n > 0 && s.working > 0 {
		left := max(s.heap.entries[0].time()-s.work, 0)
		if n > s.working {
			left = left * float64(n) / float64(s.working)
		}
		l.calendar.schedule(s.heap.entries[0].who, l.now+left, endRank)
	}
}

func (l *loop) endShare(c *customer) {
	s := &l.stations[c.station]
	s.noteCrowding(l.now)
	s.shares = shares{max(s.work, s.heap.remove(0).time()), l.now}
	// Rounding can add up to more than noise. A system with no features keeps its released bits.
	if s.crowdedUntil > c.since || l.sys.Features == 0 {
		c.visit.waited += slowed(l.now-c.since-c.visit.served, l.now)
	}
	l.scheduleShare(s)
	l.finish(c, s)
}

// sharedSoFar splits a sharing customer's time so far into service and the rest.
func (s *station) sharedSoFar(c *customer, now float64) stay {
	served := c.visit.served - (s.heap.entries[c.at[inStation]].time() - s.workAt(now))
	return stay{c.visit.waited + slowed(now-c.since-served, now), served}
}

func slowed(by, now float64) float64 {
	if by < noise*now {
		return 0
	}
	return by
}

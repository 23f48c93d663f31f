package sim

import "github.com/croupier-sim/croupier/engine/model/queueing/internal/system"

var displaceExtension = extension{when: system.Displacing, install: installDisplacing}

func installDisplacing(l *loop, _ int) {
	for i := range l.stations {
		if s := &l.stations[i]; s.Displaces {
			s.extended = true
			s.makeRoom = func(c *customer) { l.displace(c, s) }
		}
	}
}

// displace pushes out someone of lower priority than an arrival, if there is anyone.
// Nobody starts until the arrival has joined the line.
func (l *loop) displace(arrival *customer, s *station) {
	c := l.leastDeserving(s)
	if c == nil || c.order <= arrival.order {
		return
	}
	l.withdraw(c)
	l.pauseDispatch(true)
	l.lose(c, s, "displace")
	l.pauseDispatch(false)
}

// leastDeserving returns the latest to have come of the lowest priority, among
// those who can be pushed out. It may return nil.
func (l *loop) leastDeserving(s *station) (least *customer) {
	compare := func(c *customer) {
		if least == nil || (key{least.order, least.came}).before(key{c.order, c.came}) == 1 {
			least = c
		}
	}
	for _, first := range []*customer{s.line.first, s.front.first} {
		for c := first; c != nil; c = c.next {
			compare(c)
		}
	}
	if s.Discipline != system.Sharing {
		for _, e := range s.heap.entries {
			compare(e.who)
		}
	}
	l.calendar.tidy()
	for _, e := range s.ranked.entries {
		// Service that ends at this very instant is done.
		if l.calendar.entries[e.who.at[inCalendar]].time() != l.now {
			compare(e.who)
		}
	}
	return least
}

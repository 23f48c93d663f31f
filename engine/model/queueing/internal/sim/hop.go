package sim

import "github.com/croupier-sim/croupier/engine/model/queueing/internal/system"

// hopFeatures are those that hop supports.
const hopFeatures = system.RateSchedules | system.Measures | system.Observing

// plain reports whether every station is first-come with room for all, nobody
// gives up, and no route looks at the queues.
func plain(sys *system.System) bool {
	if !sys.Features.Within(hopFeatures) {
		return false
	}
	for i := range sys.Stations {
		s := &sys.Stations[i]
		if s.Discipline != system.FCFS || s.Capacity != system.Unlimited || s.Patience.Distribution != nil {
			return false
		}
		for _, r := range s.Next {
			if r.Shortest {
				return false
			}
		}
	}
	for i := range sys.Sources {
		if sys.Sources[i].To.Shortest {
			return false
		}
	}
	return true
}

// hop is finish, release, visit and start in one piece for a plain network that
// is not traced, where most of their cost is calls and cases that cannot arise.
func (l *loop) hop(c *customer) {
	s, now, class := &l.stations[c.station], l.now, c.class
	r := system.ForClass(s.next, class)
	next := r.choices[0]
	if len(r.choices) > 1 {
		next = r.pick()
	}
	s.book.add(c.visit)
	if s.tap != nil {
		s.tap.add(c.visit)
	}
	c.before.waited += c.visit.waited
	c.before.served += c.visit.served
	s.present--
	if head := s.line.first; head == nil {
		s.busy--
	} else {
		s.line.remove(head)
		head.visit.waited, head.since, head.state = now-head.since, now, serving
		l.calendar.schedule(head, now+head.left, endRank)
	}
	if next == system.Leave {
		l.depart(c, s)
		return
	}
	s = &l.stations[next]
	service := l.duration(system.ForClass(s.service, class))
	s.book.arrived++
	s.present++
	c.station, c.since, c.visit, c.left = s.index, now, stay{served: service}, service
	if s.busy < s.Servers {
		s.busy++
		l.calendar.schedule(c, now+service, endRank)
	} else {
		c.state = waiting
		s.line.push(c)
	}
}

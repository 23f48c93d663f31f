package sim

import (
	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// sliver is the share of a quantum by which a last turn may run over, so that
// rounding does not send a customer round again for nothing.
const sliver = 1e-9

// A station is the working state of a system.Station.
type station struct {
	system.Station
	index    int32
	book     *stationBook
	service  []reader
	next     []route
	patience reader
	picker   draw.Reader
	// tap is nil unless the single visits are wanted.
	tap *tap

	// present counts everyone here. busy counts the servers that are serving or
	// held, held those that are held, and impatient those who may yet give up.
	present, busy, held, impatient int
	// entrants is its places in the tournaments that follow present.
	entrants []entrant
	room
	// ranked holds those in service, least deserving first, under Preemptive.
	ranked heap
	shares
	// blocked is those at other stations who wait for room here, and awaited
	// counts this station's held servers by the station that they wait for.
	blocked list
	awaited map[int32]int
	// searched is the last search for a deadlock that came here.
	searched uint64
}

func (s *station) init(sys *system.System, index int, book *stationBook, open *opener) {
	s.Station, s.index, s.book = sys.Stations[index], int32(index), book
	s.heap.index, s.ranked.index = inStation, inStation
	s.service, s.next = make([]reader, len(s.Service)), make([]route, len(s.Next))
	for i, d := range s.Service {
		open.reader(&s.service[i], d, serviceStream(sys, &s.Station, i)...)
	}
	for i, r := range s.Next {
		s.next[i].init(r, open, "station", s.Name, "next", classOf(sys, len(s.Next), i))
	}
	open.reader(&s.patience, s.Patience, "station", s.Name, "patience")
	if s.Discipline == system.Random {
		s.picker = draw.NewUniforms(open.streams.Named("station", s.Name, "discipline"), open.size)
		open.opened = append(open.opened, &s.picker)
	}
}

func serviceStream(sys *system.System, s *system.Station, entry int) []string {
	return []string{"station", s.Name, "service", classOf(sys, len(s.Service), entry)}
}

// classOf names the class of one of a station's entries, or none if all share it.
func classOf(sys *system.System, entries, entry int) string {
	if entries == 1 {
		return ""
	}
	return sys.Classes[entry]
}

func (s *station) clear() {
	s.present, s.busy, s.held, s.impatient, s.shares, s.blocked = 0, 0, 0, 0, shares{}, list{}
	s.line, s.heap.entries, s.ranked.entries, s.joined = list{}, s.heap.entries[:0], s.ranked.entries[:0], 0
	clear(s.awaited)
	s.announce()
}

// visit brings a customer to a station. Their service time and patience are
// drawn even if they are dropped, so that two designs see the same customers.
func (l *loop) visit(c *customer, s *station, service float64) {
	if service < 0 {
		service = l.duration(system.ForClass(s.service, l.sources[c.source].Class))
	}
	patience := 0.0
	if s.patience.given() {
		patience = l.duration(&s.patience)
	}
	s.book.arrived++
	if s.present >= s.Capacity {
		l.lose(c, s, "drop")
		return
	}
	s.present++
	s.announce()
	c.station, c.since, c.visit, c.left, c.impatient = s.index, l.now, stay{served: service}, service, false
	l.note("arrive", c, s)
	if s.Discipline == system.Sharing {
		l.beginShare(c, s)
		return
	}
	s.joined++
	place := key{l.sources[c.source].order, s.joined}
	if s.busy < s.Servers || s.Discipline == system.Preemptive && l.preempt(s, place) {
		s.busy++
		l.start(entry{place, c}, s)
		return
	}
	s.wait(entry{place, c})
	if s.patience.given() {
		c.impatient = true
		s.impatient++
		l.calendar.schedule(c, l.now+patience, patienceRank)
	}
}

// start begins a customer's service, or their next turn, on a server counted busy.
func (l *loop) start(e entry, s *station) {
	c := e.who
	if c.impatient {
		c.impatient = false
		s.impatient--
		l.calendar.cancel(c)
	}
	c.visit.waited += l.now - c.since
	c.since, c.state = l.now, serving
	if s.Discipline == system.Preemptive {
		s.ranked.push(entry{e.reversed(), c})
	}
	l.calendar.schedule(c, l.now+s.turn(c), endRank)
	l.note("start", c, s)
}

// turn returns how long a customer keeps the server, unless preempted.
func (s *station) turn(c *customer) float64 {
	if s.Discipline == system.RoundRobin && c.left > s.Quantum*(1+sliver) {
		return s.Quantum
	}
	return c.left
}

// preempt frees the server of the latest to come of the lowest priority, if
// that is below place's. They keep their place in line, and the service done.
func (l *loop) preempt(s *station, place key) bool {
	if len(s.ranked.entries) == 0 || s.ranked.entries[0].reversed().major <= place.major {
		return false
	}
	c := s.ranked.entries[0].who
	l.calendar.tidy()
	// Service that ends at this very instant is done, and its server nearly free.
	if l.calendar.entries[c.at[inCalendar]].time() == l.now {
		return false
	}
	l.calendar.cancel(c)
	c.left, c.since = max(c.left-(l.now-c.since), 0), l.now
	s.busy--
	s.wait(entry{s.ranked.remove(0).reversed(), c})
	l.note("preempt", c, s)
	return true
}

// endTurn handles the timer of a customer in service.
func (l *loop) endTurn(c *customer) {
	s := &l.stations[c.station]
	switch turn := s.turn(c); {
	case turn != c.left:
		c.left, c.since = c.left-turn, l.now
		s.wait(entry{who: c})
		l.note("yield", c, s)
		l.start(s.call(), s)
	case s.Discipline == system.Preemptive:
		s.ranked.remove(int(c.at[inStation]))
		l.finish(c, s)
		// Those who spared c at this instant may outrank someone else in service.
		for len(s.heap.entries) > 0 && l.preempt(s, s.heap.entries[0].key) {
			s.busy++
			l.start(s.call(), s)
		}
	default:
		l.finish(c, s)
	}
}

// finish sends on a customer whose service is complete, if there is room.
func (l *loop) finish(c *customer, s *station) {
	next := l.choose(system.ForClass(s.next, l.sources[c.source].Class))
	if next == system.Leave {
		l.release(c, s)
		l.depart(c, s)
	} else if to := &l.stations[next]; to.Blocks && to.present >= to.Capacity && to != s {
		l.block(c, s, to)
	} else {
		l.release(c, s)
		l.visit(c, to, drawn)
	}
}

// release ends a customer's visit, and gives their server to the next in line.
func (l *loop) release(c *customer, s *station) {
	s.book.add(c.visit)
	if s.tap != nil {
		s.tap.add(c.visit)
	}
	c.before.waited += c.visit.waited
	c.before.served += c.visit.served
	l.vacate(s)
	l.note("finish", c, s)
	if s.line.first != nil || len(s.heap.entries) > 0 && s.Discipline != system.Sharing {
		l.start(s.call(), s)
	} else {
		s.busy--
	}
}

func (l *loop) vacate(s *station) {
	s.present--
	s.announce()
	if s.blocked.first != nil {
		l.vacated = append(l.vacated, s)
	}
}

// giveUp handles the timer of a waiting customer.
func (l *loop) giveUp(c *customer) {
	s := &l.stations[c.station]
	s.desert(c)
	s.impatient--
	s.book.forsaken += l.now - c.since
	l.vacate(s)
	l.lose(c, s, "abandon")
}

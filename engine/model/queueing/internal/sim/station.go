package sim

import (
	"math"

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
	stationHooks

	// present counts everyone here. busy counts the servers that are serving or
	// held, held those that are held, and impatient those who may yet give up.
	present, busy, held, impatient int
	// working is how many servers are on duty and not broken. It is at most Servers,
	// and falls below busy while some finish their work.
	working int
	// shift is nil, or follows the schedule of servers.
	shift *system.Cursor
	// entrants is its places in the tournaments that follow present.
	entrants []entrant
	room
	// ranked holds those in service, least deserving first, under Preemptive.
	ranked heap
	shares
	// crowdedUntil is the latest time up to which sharing is known to have slowed anyone.
	crowdedUntil float64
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
	s.front, s.working, s.crowdedUntil = list{}, s.Servers, 0
	clear(s.awaited)
	s.announce()
}

// visit brings a customer to a station. Their service time and patience are
// drawn even if they are dropped, so that two designs see the same customers.
func (l *loop) visit(c *customer, s *station, service float64) {
	patience, stays := 0.0, true
	if s.greet != nil {
		service, patience, stays = s.greet(c, service)
	} else {
		if service < 0 {
			r := system.ForClass(s.service, c.class)
			service = l.checked(r, r.Next())
		}
		if s.patience.given() {
			patience = l.checked(&s.patience, s.patience.Next())
		}
	}
	runHooks(s.onCome, c)
	s.book.arrived++
	if !stays {
		l.lose(c, s, "balk")
		return
	}
	if s.present >= s.Capacity && !l.findRoom(c, s) {
		l.lose(c, s, "drop")
		return
	}
	s.present++
	s.announce()
	c.station, c.since, c.visit, c.left, c.impatient = s.index, l.now, stay{served: service}, service, false
	l.note("arrive", c, s)
	s.joined++
	e := entry{key{c.order, s.joined}, c}
	switch {
	case s.extended:
		l.join(e, s, patience)
	case s.Discipline == system.Sharing:
		l.beginShare(c, s)
	case s.busy < s.working:
		s.busy++
		l.start(e, s)
	case s.Discipline == system.Preemptive && l.outranks(s, e.key):
		l.preempt(s)
		s.busy++
		l.start(e, s)
	default:
		s.wait(e)
		if s.patience.given() {
			l.limitWait(c, s, patience)
		}
	}
}

// findRoom reports whether a place is made for a customer at a full station.
func (l *loop) findRoom(c *customer, s *station) bool {
	if s.makeRoom != nil {
		s.makeRoom(c)
	}
	return s.present < s.Capacity
}

// join puts an arrival in line at an extended station, and sees who can start.
func (l *loop) join(e entry, s *station, patience float64) {
	c := e.who
	if l.personal {
		l.joined++
		c.came = l.joined
	}
	runHooks(s.onJoin, c)
	// One who finds a server free and nobody waiting needs no random pick.
	if s.Discipline == system.Sharing || s.Discipline == system.Random && s.busy < s.working && !s.anyWaiting() {
		c.state = leading
		s.front.push(c)
	} else {
		s.wait(e)
	}
	l.fill(s)
	if (c.state == waiting || c.state == leading) && (s.patience.given() || s.greet != nil) && !math.IsInf(patience, 1) {
		l.limitWait(c, s, patience)
	}
}

// limitWait has a waiting customer give up after a time, unless they have started.
func (l *loop) limitWait(c *customer, s *station, patience float64) {
	if l.personal {
		c.patience = patience
	}
	c.impatient = true
	s.impatient++
	l.calendar.schedule(c, l.now+patience, patienceRank)
}

// finish sends on a customer whose service is complete.
func (l *loop) finish(c *customer, s *station) {
	if s.extended {
		runHooks(s.onStop, c)
		runHooks(s.onServed, c)
	}
	l.send(c, system.ForClass(s.next, c.class), s, drawn)
}

// release ends a customer's visit, and gives their server to the next in line.
func (l *loop) release(c *customer, s *station) {
	s.book.add(c.visit)
	if s.tap != nil {
		s.tap.add(c.visit)
	}
	c.before.waited += c.visit.waited
	c.before.served += c.visit.served
	c.state = away
	l.vacate(s)
	l.note("finish", c, s)
	switch {
	case s.extended:
		l.free(c, s)
	case s.anyWaiting():
		l.start(s.call(), s)
	default:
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
	if l.personal {
		// A difference of times would be rounded, and could then seem longer than the patience.
		c.before.waited += c.patience
	}
	c.state = away
	l.vacate(s)
	if s.extended {
		// The one behind may need less than they did.
		l.surrender(c)
		l.fill(s)
	}
	l.lose(c, s, "abandon")
}

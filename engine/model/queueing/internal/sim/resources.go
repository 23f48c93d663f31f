package sim

import "github.com/croupier-sim/croupier/engine/model/queueing/internal/system"

var resourceExtension = extension{
	when:    system.Resources,
	sums:    func(sys *system.System) int { return 2 * len(sys.Resources) },
	install: installResources,
	metrics: resourceMetrics,
	measure: measureResources,
}

// An allocator shares the resources among the stations.
type allocator struct {
	*loop
	pools []pool
	// users has an entry for every station.
	users []user
	// candidates is the stations at which someone may have become able to start.
	// Invariant: between events, nobody at any other can.
	candidates []*user
	// paused puts off dispatch, and afterChanges resumes it once every schedule has changed.
	paused       bool
	afterChanges *timer
	// replications counts those begun, to tell what an earlier one left in a record.
	replications uint64
	// nextSearch is the count of events at the next search for those who can never start.
	nextSearch int64
}

// A user is a station with its uses of resources.
type user struct {
	*station
	uses      []use
	candidate bool
}

// A use is the working state of a system.Use.
type use struct {
	pool              *pool
	needs, take, give []reader
}

func installResources(l *loop, first int) {
	a := &allocator{loop: l, pools: make([]pool, len(l.sys.Resources)), users: make([]user, len(l.stations))}
	l.allocator, a.afterChanges = a, l.newTimer(a.startAll)
	for i := range a.pools {
		p := &a.pools[i]
		p.init(&l.sys.Resources[i], i)
		p.size, p.used = l.newLevel(first+2*i), l.newLevel(first+2*i+1)
		p.timer = l.newTimer(func() {
			p.changes.Advance()
			l.resize(p)
			a.offer(p)
			a.dispatch()
		})
	}
	for i := range a.users {
		a.users[i].station = &l.stations[i]
		a.installUser(&a.users[i])
	}
	l.resourceFree = a.freeOf
	l.onBegin = append(l.onBegin, a.begin)
	l.onLeave = append(l.onLeave, func(c *customer, _ bool) {
		a.returnTaken(c)
		a.dispatch()
	})
	l.onCheck = append(l.onCheck, a.watch)
	l.onEnd = append(l.onEnd, a.findStuck)
}

func (a *allocator) installUser(u *user) {
	// What a displaced customer held is handed out when the arrival has joined the line.
	if len(u.Uses) == 0 && !u.Displaces {
		return
	}
	for _, spec := range u.Uses {
		p := &a.pools[spec.Resource]
		open := func(key string, amounts []system.Draw) []reader {
			readers := make([]reader, len(amounts))
			for i, d := range amounts {
				a.opener.reader(&readers[i], d, "station", u.Name, key, p.Name, classOf(a.sys, len(amounts), i))
			}
			return readers
		}
		u.uses = append(u.uses, use{p, open("needs", spec.Needs), open("take", spec.Take), open("give", spec.Give)})
		if spec.Needs != nil || spec.Take != nil {
			p.users = append(p.users, u)
		}
	}
	u.extended = true
	u.onCome = append(u.onCome, func(c *customer) { a.ask(c, u) })
	u.onStart = append(u.onStart, func(c *customer) { a.acquire(c, u) })
	u.onStop = append(u.onStop, func(c *customer) { a.returnNeeds(c, u) })
	u.onServed = append(u.onServed, func(c *customer) { a.give(c, u) })
	u.dispatch = func() {
		a.consider(u)
		a.dispatch()
	}
}

func (a *allocator) begin() {
	a.replications++
	for _, u := range a.candidates {
		u.candidate = false
	}
	a.candidates, a.paused, a.nextSearch = a.candidates[:0], false, checkEvery
	for i := range a.pools {
		a.beginPool(&a.pools[i])
	}
}

// consider makes a station a candidate.
func (a *allocator) consider(u *user) {
	if !u.candidate && u.anyWaiting() {
		u.candidate = true
		a.candidates = append(a.candidates, u)
	}
}

// offer follows anything that may leave more of a pool free.
func (a *allocator) offer(p *pool) {
	for _, u := range p.users {
		a.consider(u)
	}
}

// dispatch starts all who can start. The schedules that change at one instant
// change together, so it waits for the last of them.
func (a *allocator) dispatch() {
	switch {
	case a.paused || len(a.candidates) == 0:
	case a.changing:
		a.setTimer(a.afterChanges, a.now, scheduleRank)
	default:
		a.startAll()
	}
}

// pauseDispatch brackets changes that are to count as one. A dispatch must follow them.
func (l *loop) pauseDispatch(paused bool) {
	if l.allocator != nil {
		l.allocator.paused = paused
	}
}

func (a *allocator) startAll() {
	for u := a.mostDeserving(); u != nil; u = a.mostDeserving() {
		a.startHead(u.station)
	}
}

// mostDeserving returns the station whose head of line is to start next, or nil.
// Those whose heads cannot start cease to be candidates.
func (a *allocator) mostDeserving() (best *user) {
	var least key
	kept := a.candidates[:0]
	for _, u := range a.candidates {
		u.candidate = a.ready(u.station) && a.supplied(u)
		if !u.candidate {
			continue
		}
		kept = append(kept, u)
		c := u.head()
		if place := (key{c.order, c.came}); best == nil || place.before(least) == 1 {
			best, least = u, place
		}
	}
	a.candidates = kept
	return best
}

// supplied reports whether all that the head of a ready station's line asks for is free.
func (a *allocator) supplied(u *user) bool {
	c := u.head()
	preempts := u.Discipline == system.Preemptive && u.busy >= u.working
	for i, ask := range c.holdings.asks {
		p := u.uses[i].pool
		free := p.stock - p.held
		if preempts {
			free += u.ranked.entries[0].who.holdings.asks[i].needs
		}
		if ask.total() <= max(free, 0) {
			continue
		}
		if a.tracer != nil && !c.holdings.noted {
			c.holdings.noted = true
			a.note("short of "+p.Name, c, u.station)
		}
		return false
	}
	return true
}

package sim

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

const (
	// eventsPerSearched is how many events pass between searches, for each record
	// that a search looks at.
	eventsPerSearched = 16
	// deepestFork is how far forks within forks are followed. Beyond it all may go well.
	deepestFork = 64
)

// A stuckSearch finds the customers who can never move. It begins with all who
// wait, and takes out whoever could move if all went well for those who are
// already out. So it may miss someone, who is found later, but it never errs.
type stuckSearch struct {
	*allocator
	stuck     []*customer
	prospects []prospect
	// kept is what the stuck hold of each pool, and refilled marks the tanks that a giver may reach.
	kept     []float64
	refilled []bool
	// answered has those at a fork of whose copies one may move.
	answered map[*customer]bool
	// grew is set when the search has learnt something in this pass.
	grew bool
}

// A prospect is what may yet happen at a station.
type prospect struct {
	// Someone may arrive, start, finish or leave their place.
	arrives, starts, finishes, leaves bool
	// jammed counts the servers that the stuck hold.
	jammed int
}

// watch searches now and then, at a cost in proportion to the events.
func (a *allocator) watch() {
	if a.err == nil && a.guard.events >= a.nextSearch {
		a.nextSearch = a.guard.events + checkEvery + eventsPerSearched*int64(a.crowd.used+len(a.users))
		a.findStuck()
	}
}

// findStuck fails the replication if a customer will wait for a resource for ever.
func (a *allocator) findStuck() {
	if !slices.ContainsFunc(a.users, func(u user) bool { return len(u.uses) > 0 && u.anyWaiting() }) {
		return
	}
	s := &stuckSearch{
		allocator: a, prospects: make([]prospect, len(a.users)), answered: map[*customer]bool{},
		kept: make([]float64, len(a.pools)), refilled: make([]bool, len(a.pools)),
	}
	for i := range a.crowd.used {
		if c := a.crowd.at(i); c.state != absent {
			s.stuck = append(s.stuck, c)
		}
	}
	s.grew = true
	for pass := 0; s.grew && len(s.stuck) > 0; pass++ {
		if pass > deepestFork+4*len(s.users) {
			return
		}
		s.grew = false
		s.sumHoldings()
		for i := range s.users {
			s.foresee(&s.users[i])
		}
		before := len(s.stuck)
		s.stuck = slices.DeleteFunc(s.stuck, s.moves)
		s.grew = s.grew || len(s.stuck) < before
	}
	if len(s.stuck) > 0 {
		s.report()
	}
}

// sumHoldings adds up what the stuck hold.
func (s *stuckSearch) sumHoldings() {
	clear(s.kept)
	for i := range s.prospects {
		s.prospects[i].jammed = 0
	}
	for _, c := range s.stuck {
		for _, h := range s.takenBy(c) {
			s.kept[h.pool.index] += h.units
		}
		if c.state == blocked {
			s.prospects[c.station].jammed++
		}
	}
}

// learn sets one of the search's flags.
func (s *stuckSearch) learn(flag *bool) {
	if !*flag {
		*flag, s.grew = true, true
	}
}

// foresee works out what may happen at a station.
func (s *stuckSearch) foresee(u *user) {
	p := &s.prospects[u.index]
	if !p.starts && (p.jammed < u.Servers || u.Discipline == system.Sharing) {
		if c := u.knownHead(); c == nil || s.escapes(c) || s.lacking(c) == nil {
			s.learn(&p.starts)
		}
	}
	if p.arrives && (p.starts || u.letsPass()) {
		s.finishAt(u)
	}
}

// knownHead returns the head of the line, or nil if there is none or they have yet to be drawn.
func (s *station) knownHead() *customer {
	if !s.anyWaiting() || s.Discipline == system.Random && s.front.first == nil {
		return nil
	}
	return s.head()
}

// letsPass reports whether a newcomer might start ahead of a head of line who cannot.
func (u *user) letsPass() bool {
	varies := func(amounts []system.Draw) bool {
		return len(amounts) > 1 || slices.ContainsFunc(amounts, func(d system.Draw) bool {
			_, fixed := d.Constant()
			return !fixed
		})
	}
	return (u.Discipline == system.LCFS || u.Discipline == system.Priority || u.Discipline == system.Preemptive) &&
		slices.ContainsFunc(u.Uses, func(use system.Use) bool { return varies(use.Needs) || varies(use.Take) })
}

// finishAt notes that service may end at a station.
func (s *stuckSearch) finishAt(u *user) {
	p := &s.prospects[u.index]
	if p.finishes {
		return
	}
	s.learn(&p.finishes)
	for i := range u.uses {
		if use := &u.uses[i]; len(use.give) > 0 {
			s.learn(&s.refilled[use.pool.index])
		}
	}
	for i := range u.Next {
		s.sendAlong(&u.Next[i])
	}
}

// sendAlong notes that someone may take a route.
func (s *stuckSearch) sendAlong(r *system.Route) {
	for _, i := range r.Stations {
		s.learn(&s.prospects[i].arrives)
	}
}

// escapes reports whether one who waits may leave without being served.
func (s *stuckSearch) escapes(c *customer) bool {
	u := &s.users[c.station]
	return c.impatient || s.cancellable(c) || u.Displaces && u.Capacity != system.Unlimited && s.prospects[c.station].arrives
}

// cancellable reports whether a customer is a copy that a fork may yet cancel.
func (s *stuckSearch) cancellable(c *customer) bool {
	for depth := 0; c.parent != nil && c.awaited(); depth++ {
		c = c.parent
		if depth == deepestFork || c.fan.fork.Cancel && (c.fan.timed || s.answered[c]) {
			return true
		}
	}
	return false
}

// moves reports whether a customer may move on, and notes what follows if so.
func (s *stuckSearch) moves(c *customer) bool {
	source := &s.sources[c.source]
	switch {
	case c.state == coming:
		s.sendAlong(&source.To)
		return true
	case c.state == forked && !s.leavesFork(c), c.state != forked && !s.leavesStation(c):
		return false
	case c.parent != nil:
		if c.awaited() {
			s.answered[c.parent] = true
		}
	case source.Population > 0:
		s.sendAlong(&source.To)
	}
	return true
}

func (s *stuckSearch) leavesFork(c *customer) bool {
	w := c.fan
	if !w.timed && !s.answered[c] && !s.cancellable(c) {
		return false
	}
	s.sendAlong(&w.fork.Then)
	for i := range w.fork.Branches {
		s.sendAlong(&w.fork.Branches[i])
	}
	return true
}

func (s *stuckSearch) leavesStation(c *customer) bool {
	p, served := &s.prospects[c.station], true
	switch c.state {
	case waiting, leading:
		served = p.starts && s.excess(c) == nil
		if !served && !s.escapes(c) {
			return false
		}
	case blocked:
		to := &s.stations[c.at[inStation]]
		if to.present >= to.Capacity && !s.prospects[to.index].leaves && !s.cancellable(c) {
			return false
		}
	}
	s.learn(&p.leaves)
	if served {
		s.finishAt(&s.users[c.station])
	}
	return true
}

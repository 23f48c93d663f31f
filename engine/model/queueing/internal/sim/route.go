package sim

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// A route is the working state of a system.Route.
type route struct {
	// choices ends with system.Leave if a customer may leave.
	choices  []int
	shortest bool
	// direct is set if everyone goes to the one station in choices.
	direct bool
	choice draw.Choice
	// ahead[taken:] is the picks that a board has made early and not used.
	ahead []int
	taken int
	// tournament is nil unless the shortest is to be found among many.
	tournament *tournament
	// rules, unless nil, choose the route that a customer takes in place of this.
	rules []rule
	// fork, unless nil, takes over the customer.
	fork *fork
}

func (r *route) init(spec system.Route, open *opener, name ...string) {
	if spec.Fork != nil {
		r.fork = newFork(spec.Fork, open, name...)
		return
	}
	if spec.Rules != nil {
		r.rules = newRules(spec.Rules, open, name)
		return
	}
	r.choices, r.shortest = slices.Clone(spec.Stations), spec.Shortest
	if r.shortest && len(r.choices) > mostScanned {
		r.tournament = open.tournament(r.choices)
	}
	shares := slices.Clone(spec.Shares)
	if spec.Leaves > 0 || len(r.choices) == 0 {
		r.choices, shares = append(r.choices, system.Leave), append(shares, spec.Leaves)
	}
	r.direct = len(r.choices) == 1 && r.choices[0] != system.Leave
	if len(r.choices) > 1 && !r.shortest {
		r.choice = draw.NewChoice(shares, open.streams.Named(name...), open.size)
		open.opened = append(open.opened, r)
	}
}

// Begin moves to the first pick of a replication.
func (r *route) Begin(replication uint64) {
	r.choice.Begin(replication)
	r.ahead, r.taken = r.ahead[:0], 0
}

// pick returns the next of a route's random choices.
func (r *route) pick() int {
	if r.taken < len(r.ahead) {
		r.taken++
		return r.ahead[r.taken-1]
	}
	return r.choices[r.choice.Next()]
}

// pickAhead replaces the picks made early with twice as many, up to mostRead.
// A route with one choice has them too, so that all are followed alike.
func (r *route) pickAhead() {
	size := min(max(2*len(r.ahead), 8), mostRead)
	ahead := slices.Grow(r.ahead, size-len(r.ahead))[:size]
	if len(r.choices) > 1 {
		for i := range ahead {
			ahead[i] = r.choices[r.choice.Next()]
		}
	} else {
		for i := len(r.ahead); i < size; i++ {
			ahead[i] = r.choices[0]
		}
	}
	r.ahead, r.taken = ahead, 0
}

// send takes a customer along a route. from is the station whose server they hold,
// or nil if none, and then they cannot be blocked. service is the time that
// a trace gives for the visit, or drawn.
func (l *loop) send(c *customer, r *route, from *station, service float64) {
	for r.rules != nil {
		r = l.follow(r.rules, c)
	}
	var to *station
	if r.fork == nil {
		if next := l.choose(r); next != system.Leave {
			to = &l.stations[next]
		}
	}
	if from != nil {
		if to != nil && to.Blocks && to.present >= to.Capacity && to != from {
			l.block(c, from, to)
			if from.extended {
				// Their needs are free, though their server is not.
				l.fill(from)
			}
			return
		}
		if to == nil && r.fork == nil {
			l.surrender(c)
		}
		l.release(c, from)
	}
	switch {
	case to != nil:
		l.visit(c, to, service)
	case r.fork != nil:
		l.beginFork(c, r.fork, service)
	default:
		l.depart(c, from)
	}
}

// choose returns the index of the next station, or system.Leave.
func (l *loop) choose(r *route) int {
	if len(r.choices) == 1 {
		return r.choices[0]
	}
	return l.chooseAmong(r)
}

func (l *loop) chooseAmong(r *route) int {
	if !r.shortest {
		return r.pick()
	}
	if r.tournament != nil {
		return r.choices[r.tournament.winner()]
	}
	best := r.choices[0]
	for _, i := range r.choices[1:] {
		if l.stations[i].present < l.stations[best].present {
			best = i
		}
	}
	return best
}

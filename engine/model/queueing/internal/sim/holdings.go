package sim

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// nearlyAll is the share of a holding by which a gift may miss it, and still be all of it.
const nearlyAll = 1e-9

// holdings are a customer's dealings with the resources, in the pools' units.
type holdings struct {
	// taken is what they are to give back. It is valid only in the replication
	// that the allocator counted so, and is empty again when they have left.
	taken       []holding
	replication uint64
	// asks has an entry for each use of the last station with any that they came to.
	asks []ask
	// noted is set once the trace has said what they are waiting for.
	noted bool
}

type holding struct {
	pool  *pool
	units float64
}

// An ask is what a customer must have of one resource to start. take is 0 once they have taken it.
type ask struct{ needs, take float64 }

func (k ask) total() float64 { return k.needs + k.take }

// takenBy returns what a customer has taken and is to give back.
func (a *allocator) takenBy(c *customer) []holding {
	h := &c.holdings
	if h.replication != a.replications {
		h.replication, h.taken = a.replications, h.taken[:0]
	}
	return h.taken
}

// holdingOf returns a customer's holding of a pool, which may be of nothing.
func (a *allocator) holdingOf(c *customer, p *pool) *holding {
	taken := a.takenBy(c)
	i := slices.IndexFunc(taken, func(h holding) bool { return h.pool == p })
	if i < 0 {
		i, c.holdings.taken = len(taken), append(taken, holding{pool: p})
	}
	return &c.holdings.taken[i]
}

// amount works out one of a use's amounts for a customer.
func (a *allocator) amount(c *customer, u *user, p *pool, byClass []reader) float64 {
	if len(byClass) == 0 {
		return 0
	}
	r := system.ForClass(byClass, c.class)
	if !r.given() {
		return 0
	}
	x := a.value(r, c)
	if x >= 0 && x <= math.MaxFloat64 {
		return x
	}
	a.fail(fmt.Errorf("%s: station %q has an amount of %.6g for the resource %q, at time %.6g; make it a finite number from 0, as with max(0, …) or low: 0",
		r.Draw.Where, u.Name, x, p.Name, a.time()))
	return 0
}

// ask works out what an arrival must have to start.
func (a *allocator) ask(c *customer, u *user) {
	h := &c.holdings
	h.asks, h.noted = h.asks[:0], false
	for i := range u.uses {
		use, p := &u.uses[i], u.uses[i].pool
		h.asks = append(h.asks, ask{p.unitsDown(a.amount(c, u, p, use.needs)), p.unitsDown(a.amount(c, u, p, use.take))})
	}
}

// acquire hands a customer who starts what they asked for.
func (a *allocator) acquire(c *customer, u *user) {
	c.holdings.noted = false
	for i := range c.holdings.asks {
		ask, p := &c.holdings.asks[i], u.uses[i].pool
		if ask.total() == 0 {
			continue
		}
		p.held += ask.needs
		if p.Consumed {
			p.stock -= ask.take
		} else if ask.take > 0 {
			p.held += ask.take
			a.holdingOf(c, p).units += ask.take
		}
		ask.take = 0
		a.bookPool(p)
	}
}

// putBack returns what was held to a pool. It starts nobody.
func (a *allocator) putBack(p *pool, units float64) {
	if units > 0 {
		p.held -= units
		a.bookPool(p)
		a.offer(p)
	}
}

func (a *allocator) returnNeeds(c *customer, u *user) {
	for i, ask := range c.holdings.asks {
		a.putBack(u.uses[i].pool, ask.needs)
	}
}

func (a *allocator) returnTaken(c *customer) {
	for _, h := range a.takenBy(c) {
		a.putBack(h.pool, h.units)
	}
	c.holdings.taken = c.holdings.taken[:0]
}

// give makes the gifts of a customer whose service is complete.
func (a *allocator) give(c *customer, u *user) {
	for i := range u.uses {
		use, p := &u.uses[i], u.uses[i].pool
		amount := a.amount(c, u, p, use.give)
		switch {
		case amount == 0:
		case p.Consumed:
			p.stock = max(p.stock, min(p.stock+p.unitsUp(amount), p.capacity))
			a.bookPool(p)
			a.offer(p)
		default:
			a.giveBack(c, u, use, amount)
		}
	}
}

func (a *allocator) giveBack(c *customer, u *user, use *use, amount float64) {
	p := use.pool
	h, units := a.holdingOf(c, p), p.unitsDown(amount)
	// Each amount was rounded to a unit, so parts may miss their whole by a few.
	if math.Abs(units-h.units) <= h.units*nearlyAll {
		units = h.units
	}
	if units > h.units {
		a.fail(fmt.Errorf("%s: at time %.6g a customer at station %q gives %.12g of the resource %q, but holds %.12g; have them take it first, or make it a tank with consumed: true",
			system.ForClass(use.give, c.class).Draw.Where, a.time(), u.Name, amount, p.Name, p.amount(h.units)))
		return
	}
	h.units -= units
	a.putBack(p, units)
}

// surrender returns all that a customer has taken, just before they leave, so that
// it is free as soon as their server is. It starts nobody.
func (l *loop) surrender(c *customer) {
	if l.allocator != nil {
		l.allocator.returnTaken(c)
	}
}

// freeOf returns how much of a resource could be had now.
func (a *allocator) freeOf(resource int) float64 {
	p := &a.pools[resource]
	return p.amount(p.free())
}

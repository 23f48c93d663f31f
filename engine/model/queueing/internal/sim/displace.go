package sim

import (
	stdheap "container/heap"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

var displaceExtension = extension{when: system.Displacing, install: installDisplacing}

// A displacer finds whom to push out of one station.
type displacer struct {
	*loop
	station *station
	// visits has everyone there, and some who have since gone.
	visits visitHeap
	// exempt is scratch space for the visits that cannot be pushed out just now.
	exempt []entry
}

// A visitHeap gives up first the latest to have come of the lowest priority. Its
// keys are a customer's order and came, which also tells whether the visit lasts.
type visitHeap []entry

func (h *visitHeap) Len() int           { return len(*h) }
func (h *visitHeap) Less(i, j int) bool { return (*h)[j].before((*h)[i].key) == 1 }
func (h *visitHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *visitHeap) Push(e any)         { *h = append(*h, e.(entry)) }

// Pop returns nothing, since the caller has read the root already.
func (h *visitHeap) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}

// add pushes an entry without allocating it.
func (h *visitHeap) add(e entry) {
	*h = append(*h, e)
	stdheap.Fix(h, len(*h)-1)
}

func installDisplacing(l *loop, _ int) {
	for i := range l.stations {
		s := &l.stations[i]
		if !s.Displaces || s.Capacity == system.Unlimited {
			continue
		}
		d := &displacer{loop: l, station: s}
		s.extended, s.makeRoom, s.onJoin = true, d.displace, append(s.onJoin, d.enrol)
		l.onBegin = append(l.onBegin, func() { d.visits = d.visits[:0] })
	}
}

func (d *displacer) enrol(c *customer) {
	if len(d.visits) > 2*d.station.present+16 {
		d.visits = slices.DeleteFunc(d.visits, d.over)
		stdheap.Init(&d.visits)
	}
	d.visits.add(entry{key{c.order, c.came}, c})
}

// over reports whether a visit is past the point at which it could be cut short.
func (d *displacer) over(visit entry) bool {
	c := visit.who
	return c.came != visit.minor || c.station != d.station.index || c.state != waiting && c.state != leading && c.state != serving
}

// safe reports whether a customer is in service that no arrival can end. A service
// that ends at this very instant is done.
func (d *displacer) safe(c *customer) bool {
	if c.state != serving {
		return false
	}
	d.calendar.tidy()
	return d.station.Discipline != system.Preemptive || d.calendar.entries[c.at[inCalendar]].time() == d.now
}

// displace pushes out someone of lower priority than an arrival, if there is anyone.
// Nobody starts until the arrival has joined the line.
func (d *displacer) displace(arrival *customer) {
	c := d.leastBelow(arrival.order)
	if c == nil {
		return
	}
	d.withdraw(c)
	d.pauseDispatch(true)
	d.lose(c, d.station, "displace")
	d.pauseDispatch(false)
}

// leastBelow returns the latest to have come of the lowest priority, among those
// who can be pushed out and whose order is past a given one. It may return nil.
func (d *displacer) leastBelow(order uint64) (least *customer) {
	d.exempt = d.exempt[:0]
	for least == nil && len(d.visits) > 0 && d.visits[0].major > order {
		visit := d.visits[0]
		stdheap.Pop(&d.visits)
		switch {
		case d.over(visit):
		case d.safe(visit.who):
			d.exempt = append(d.exempt, visit)
		default:
			least = visit.who
		}
	}
	for _, visit := range d.exempt {
		d.visits.add(visit)
	}
	return least
}

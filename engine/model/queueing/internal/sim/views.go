package sim

import (
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// middle returns where the first half of the window ends: at a time, or after so
// many departures. Only one of the two is finite and above 0, as with the whole.
func middle(sys *system.System) (time float64, departures int64) {
	return sys.Warmup + float64((sys.Horizon-sys.Warmup)/2), (sys.Customers + 1) / 2
}

// A viewer measures a replication in the engine's views, from its books.
type viewer struct {
	// scratch is the books of the view in hand.
	scratch *books
	// averages marks the metrics that are taken over customers, and not over time.
	averages []bool
	row      []float64
}

func newViewer(sys *system.System) *viewer {
	v := &viewer{scratch: newPlainBooks(sys)}
	for _, name := range Metrics(sys) {
		v.averages = append(v.averages, strings.HasSuffix(name, "response") || strings.HasSuffix(name, "wait") || strings.HasPrefix(name, "response.p"))
	}
	return v
}

// put fills a row of the views. whole is the replication's own metrics.
func (v *viewer) put(views *engine.Views, row int, b *books, whole []float64) {
	if b.early != nil {
		views.Put(engine.Early, row, v.measure(b.early, whole))
		views.Put(engine.Late, row, v.measure(v.late(b), whole))
	}
	if views[engine.Uncut] != nil {
		uncut := v.measure(v.uncut(b), whole)
		for m, value := range whole {
			if !v.averages[m] {
				uncut[m] = value
			}
		}
		views.Put(engine.Uncut, row, uncut)
	}
}

// measure takes a percentile to move in proportion to the mean response, since
// only the whole window has a histogram.
func (v *viewer) measure(b *books, whole []float64) []float64 {
	v.row = b.measure(v.row[:0])
	for i := range b.sys.Percentiles {
		v.row[firstPercentile+i] = whole[firstPercentile+i] * (v.row[0] / whole[0])
	}
	return v.row
}

// late returns the books of the window's second half.
func (v *viewer) late(b *books) *books {
	late := v.scratch
	late.copyFrom(b)
	late.start = b.early.end
	late.whole.subtract(&b.early.whole)
	for i := range late.classes {
		late.classes[i].subtract(&b.early.classes[i])
	}
	for i := range late.stations {
		late.stations[i].subtract(&b.early.stations[i].account)
		late.stations[i].opening = b.early.stations[i].closing
	}
	for i, sum := range b.early.sums {
		late.sums[i] -= sum
	}
	return late
}

// uncut returns the books as if those present at the window's end had left in it,
// with their waits so far and all their service, and those present at its start
// had not. In a steady state the two cancel.
func (v *viewer) uncut(b *books) *books {
	uncut := v.scratch
	uncut.copyFrom(b)
	forks := b.sys.Features.Any(system.Forks)
	for i := range uncut.stations {
		s := &uncut.stations[i]
		edges := s.openingLessClosing(b)
		s.subtract(&edges)
		if !forks {
			uncut.whole.subtract(&edges)
		}
	}
	if forks {
		edges := b.customers.openingLessClosing(b)
		uncut.whole.subtract(&edges)
	}
	return uncut
}

// openingLessClosing returns the visits of those present at the window's start, less those at its end.
func (s *stationBook) openingLessClosing(b *books) account {
	opening, closing := s.opening.account(b.start), s.closing.account(b.end)
	opening.subtract(&closing)
	return opening
}

// countOnce adds a customer to a census, unless they are a copy. here is their
// wait so far and all their service, at their station or fork.
func (c *customer) countOnce(into *census, here stay, now float64) {
	if c.parent == nil {
		into.add(stay{waited: c.before.waited + here.waited}, c.before.served+here.served, now)
	}
}

// account returns the visits of those counted, as if they had waited no longer.
func (c *census) account(now float64) account {
	sofar := c.total(now)
	return account{stay: stay{sofar.waited, c.service}, departed: c.present}
}

func (a *account) subtract(b *account) {
	a.waited -= b.waited
	a.served -= b.served
	a.forsaken -= b.forsaken
	a.wasted -= b.wasted
	a.departed -= b.departed
	a.arrived -= b.arrived
	a.lost -= b.lost
}

// copyFrom takes another's sums, but not its histogram.
func (b *books) copyFrom(other *books) {
	b.whole, b.start, b.end = other.whole, other.start, other.end
	copy(b.sums, other.sums)
	copy(b.classes, other.classes)
	copy(b.stations, other.stations)
}

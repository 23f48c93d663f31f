package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

const (
	// mostChanges is how far the schedules are followed, in search of a time when all have enough.
	mostChanges = 1 << 16
	// mostShortages is how many stations an error names.
	mostShortages = 4
)

// A shortage is a resource of which a customer can never have what they ask for.
type shortage struct {
	who   *customer
	pool  *pool
	units float64
	cause shortageCause
}

type shortageCause uint8

const (
	tooSmall shortageCause = iota
	neverRefilled
	neverTogether
	keptByStuck
)

// excess returns what a waiting customer asks for beyond a resource's greatest capacity, or nil.
func (s *stuckSearch) excess(c *customer) *shortage {
	for i, use := range s.users[c.station].uses {
		if units := c.holdings.asks[i].total(); units > use.pool.most {
			return &shortage{c, use.pool, units, tooSmall}
		}
	}
	return nil
}

// lacking returns why a waiting customer could not start even if all who are not
// stuck returned what they hold, or nil.
func (s *stuckSearch) lacking(c *customer) *shortage {
	var changing []threshold
	var last *shortage
	for i, use := range s.users[c.station].uses {
		p, units := use.pool, c.holdings.asks[i].total()
		kept := s.kept[p.index]
		switch {
		case units == 0 || p.Consumed && units <= p.stock:
		case units > s.peak(p):
			return &shortage{c, p, units, tooSmall}
		case p.Consumed && !s.refilled[p.index]:
			return &shortage{c, p, units, neverRefilled}
		case p.Consumed:
		case units+kept > s.peak(p):
			return &shortage{c, p, units, keptByStuck}
		case !math.IsInf(p.changes.Next, 1):
			changing = append(changing, threshold{p.Capacity, p.changes, p.amount(units+kept) * (1 - roundoff)})
			last = &shortage{c, p, units, neverTogether}
		}
	}
	if u := &s.users[c.station]; last != nil && u.shift != nil {
		changing = append(changing, threshold{u.Shifts, *u.shift, 1})
	}
	if len(changing) > 1 && !everMet(changing) {
		return last
	}
	return nil
}

// peak returns a pool's greatest capacity from now on. A change at the horizon
// itself is no part of the run, so the capacity before it counts too.
func (l *loop) peak(p *pool) float64 {
	if p.Capacity.Repeats() {
		return p.most
	}
	peak := p.changes.Value
	for i := p.Capacity.Len() - 1; i >= 0; i-- {
		start, value := p.Capacity.Step(i)
		peak = max(peak, value)
		if start <= l.now && start < l.sys.Horizon {
			break
		}
	}
	return p.unitsUp(peak)
}

// A threshold is a value that a schedule must reach, from a cursor on.
type threshold struct {
	schedule *system.Schedule
	system.Cursor
	least float64
}

// everMet reports whether some thresholds may all be reached at one time. It
// follows their schedules until these end, or all repeat together.
func everMet(all []threshold) bool {
	// From since on, only the schedules that repeat still change.
	since := math.NaN()
	for range mostChanges {
		if !slices.ContainsFunc(all, func(t threshold) bool { return t.Value < t.least }) {
			return true
		}
		now := slices.MinFunc(all, func(a, b threshold) int { return cmp.Compare(a.Next, b.Next) }).Next
		midway := func(t threshold) bool { return t.schedule.Repeats() && math.Mod(now-since, t.schedule.Period()) != 0 }
		if math.IsInf(now, 1) || now > since && !slices.ContainsFunc(all, midway) {
			return false
		}
		for i := range all {
			if t := &all[i]; t.Next == now {
				t.Advance()
				if !t.schedule.Repeats() || math.IsNaN(since) {
					since = now
				}
			}
		}
		if slices.ContainsFunc(all, func(t threshold) bool { return !t.schedule.Repeats() && !math.IsInf(t.Next, 1) }) {
			since = math.NaN()
		}
	}
	return true
}

// report fails the replication if any of the stuck is short of a resource.
func (s *stuckSearch) report() {
	var found []*shortage
	named := make([]bool, len(s.users))
	slices.SortFunc(s.stuck, func(a, b *customer) int { return cmp.Compare(a.came, b.came) })
	for _, c := range s.stuck {
		if c.state != waiting && c.state != leading || named[c.station] {
			continue
		}
		short := s.excess(c)
		if short == nil && c == s.stations[c.station].knownHead() {
			short = s.lacking(c)
		}
		if short != nil {
			found, named[c.station] = append(found, short), true
		}
	}
	if len(found) == 0 {
		return
	}
	// Any other cause may be what keeps the holders waiting.
	first := slices.MinFunc(found, func(a, b *shortage) int { return cmp.Compare(a.cause, b.cause) })
	if first.cause != keptByStuck {
		s.fail(fmt.Errorf("a customer can never start: %s, %s", s.describe(first), s.explain(first)))
		return
	}
	var waits []string
	for _, short := range found[:min(len(found), mostShortages)] {
		waits = append(waits, s.describe(short))
	}
	s.fail(fmt.Errorf("deadlock: customers can never start, since those who hold what they ask for are waiting too: %s; "+
		"have them take all that they will need at once, or in one order, or raise the capacity", strings.Join(waits, ", and ")))
}

func (s *stuckSearch) describe(short *shortage) string {
	c, p := short.who, short.pool
	return fmt.Sprintf("station %q has waited since time %.6g for %.6g of the resource %q",
		s.stations[c.station].Name, s.sys.Scale.Time(c.since), p.amount(short.units), p.Name)
}

// explain gives the cause and the remedy of a shortage that is no deadlock.
func (s *stuckSearch) explain(short *shortage) string {
	p := short.pool
	switch {
	case short.cause == neverRefilled:
		return fmt.Sprintf("which has %.6g left and nobody to refill it; send someone to a station that gives it, or give the customers patience", p.amount(p.stock))
	case short.cause == neverTogether:
		return "whose schedule never has enough at the same time as the station's other schedules; make them overlap"
	case short.units <= p.most:
		return fmt.Sprintf("whose schedule stays at %.6g or below from now on; give it a period or a higher last value, or give the customers patience", p.amount(s.peak(p)))
	}
	return fmt.Sprintf("whose capacity is at most %.6g; raise it, or ask for less", p.amount(p.most))
}

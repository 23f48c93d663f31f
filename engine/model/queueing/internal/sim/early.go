package sim

import (
	"cmp"
	"context"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// runEarly handles the events up to a time an instant at a time, restoring the
// ties that rounding has broken. A plain network loses nothing by them, and
// must agree with the recurrence.
func (l *loop) runEarly(ctx context.Context, until float64) {
	var near []entry
	for (!l.plain || l.sys.Features != 0) && !l.halted {
		l.calendar.tidy()
		if len(l.calendar.entries) == 0 || l.calendar.entries[0].time() > until {
			return
		}
		next := l.calendar.entries[0].time()
		if l.calendar.isNear(1, next) || l.calendar.isNear(2, next) {
			near = l.calendar.near(near[:0], 0, next)
			l.tie(near, next)
		}
		l.runEvents(ctx, next)
	}
}

// tie brings events that are near a time forward to it, if that changes their order.
func (l *loop) tie(events []entry, time float64) {
	if l.misordered(events) {
		for _, e := range events {
			l.calendar.rise(int(e.who.at[inCalendar]), entry{timeKey(time, e.minor), e.who})
		}
	}
}

// isNear reports whether there is an entry at i, with a time near to time.
func (c *calendar) isNear(i int, time float64) bool {
	return i < len(c.entries) && ticks.Near(time, c.entries[i].time())
}

// near appends the entries from i down whose time is near to time.
func (c *calendar) near(found []entry, i int, time float64) []entry {
	if !c.isNear(i, time) {
		return found
	}
	return c.near(c.near(append(found, c.entries[i]), 2*i+1, time), 2*i+2, time)
}

// misordered reports whether events would go otherwise if they were at one instant.
func (l *loop) misordered(events []entry) bool {
	slices.SortFunc(events, func(a, b entry) int { return cmp.Or(cmp.Compare(a.major, b.major), cmp.Compare(a.minor, b.minor)) })
	for i, e := range events[1:] {
		// A service that ends at this instant is not preempted.
		escapes := e.who.state == serving && l.stations[e.who.station].Discipline == system.Preemptive
		if e.major > events[i].major && (e.minor < events[i].minor || escapes) {
			return true
		}
	}
	return false
}

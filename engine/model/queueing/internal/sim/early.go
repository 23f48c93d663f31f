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
		near = l.calendar.near(near[:0], 0, next)
		if l.misordered(near) {
			for _, e := range near {
				l.calendar.rise(int(e.who.at[inCalendar]), entry{timeKey(next, e.minor), e.who})
			}
		}
		l.runEvents(ctx, next)
	}
}

// near appends the entries from i down whose time is near to time.
func (c *calendar) near(found []entry, i int, time float64) []entry {
	if i >= len(c.entries) || !ticks.Near(time, c.entries[i].time()) {
		return found
	}
	return c.near(c.near(append(found, c.entries[i]), 2*i+1, time), 2*i+2, time)
}

// misordered reports whether events would go otherwise if they were at one instant.
func (l *loop) misordered(events []entry) bool {
	slices.SortFunc(events, func(a, b entry) int { return cmp.Or(cmp.Compare(a.major, b.major), cmp.Compare(a.minor, b.minor)) })
	for i, e := range events[1:] {
		// A service that ends at this instant is not preempted.
		spared := e.who.state == serving && l.stations[e.who.station].Discipline == system.Preemptive
		if e.major > events[i].major && (e.minor < events[i].minor || spared) {
			return true
		}
	}
	return false
}

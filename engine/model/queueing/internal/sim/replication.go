package sim

import (
	"context"
	"math"
)

func (l *loop) simulate(ctx context.Context, replication uint64) error {
	l.begin(replication)
	if warmup := l.sys.Warmup; warmup > 0 {
		l.books.singles.pause(true)
		l.runUntil(ctx, warmup)
		l.books.singles.pause(false)
		l.books.clear()
		for _, v := range l.levels {
			v.since = warmup
		}
		l.count(warmup, l.books, opening)
	}
	if l.sys.Customers > 0 {
		l.quota = l.sys.Customers
	}
	if l.books.early != nil {
		l.runFirstHalf(ctx)
	}
	l.runUntil(ctx, l.sys.Horizon)
	l.closeBooks(l.books, l.sys.Horizon)
	for _, hook := range l.onEnd {
		if l.err == nil {
			hook()
		}
	}
	return l.err
}

// closeBooks ends a window that was to last until a time, unless its quota came first.
func (l *loop) closeBooks(b *books, until float64) {
	b.end = l.now
	if l.quota != 0 && !math.IsInf(until, 1) {
		b.end = until
	}
	l.count(b.end, b, closing)
	for _, v := range l.levels {
		v.book(b, b.end)
	}
}

// runFirstHalf fills the early books, and leaves the run as if it had never paused.
func (l *loop) runFirstHalf(ctx context.Context) {
	time, departures := middle(l.sys)
	rest := l.sys.Customers - departures
	l.quota -= rest
	l.runUntil(ctx, time)
	if l.quota == 0 && rest > 0 && l.err == nil {
		l.halted = false
		l.unblock()
	}
	l.books.early.copyFrom(l.books)
	l.closeBooks(l.books.early, time)
	l.quota += rest
}

func (l *loop) begin(replication uint64) {
	l.now, l.guard, l.quota, l.halted, l.err, l.vacated = 0, guard{}, -1, false, nil, l.vacated[:0]
	l.unchecked, l.losses = 0, lossWatch{}
	l.books.clear()
	l.calendar.clear()
	l.crowd.clear()
	for _, r := range l.opener.opened {
		r.Begin(replication)
	}
	for i := range l.stations {
		l.stations[i].clear()
	}
	for _, t := range l.timers {
		t.pending = false
	}
	for _, v := range l.levels {
		v.value, v.since = 0, 0
	}
	for _, hook := range l.onBegin {
		hook()
	}
	for i := range l.stations {
		for n := 0; n < l.stations[i].Population && !l.halted; n++ {
			c := l.newCustomer(uint16(len(l.sys.Sources)))
			l.admit(c, &l.sources[c.source])
			l.visit(c, &l.stations[i], drawn)
		}
	}
	for i := range l.sys.Sources {
		l.sources[i].sent = 0
		for n := 0; n < max(l.sources[i].Population, 1) && !l.halted; n++ {
			l.expect(l.newCustomer(uint16(i)))
		}
	}
}

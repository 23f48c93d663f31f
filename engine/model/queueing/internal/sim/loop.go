package sim

import (
	"context"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// checkEvery is how many events pass between the guard's checks.
	checkEvery = 1 << 12
	// The readers of a network hold about readAhead draws between them, to stay
	// in the cache, and each from leastRead to mostRead.
	readAhead, leastRead, mostRead = 4096, 32, 256
)

// A loop simulates any network, one event at a time.
type loop struct {
	sys      *system.System
	books    *books
	sources  []source
	stations []station
	opener   opener
	// tracer is nil unless the events are wanted.
	tracer *tracer
	// plain lets an event take hop.
	plain bool
	// board is nil unless the network fits one.
	board *board
	// personal gives each customer traits of their own.
	personal bool
	loopHooks
	timers []*timer
	levels []*level
	// allocator is nil unless there are resources.
	allocator *allocator
	// surplus is nil unless there are forks, and doomed is room for the copies being cancelled.
	surplus *level
	doomed  []*customer
	// atForks counts the customers who wait at a fork.
	atForks int64

	now      float64
	calendar calendar
	crowd    crowd
	turn     turn
	guard    guard
	losses   lossWatch
	// quota is how many more departures end the run. Below 0 it never does.
	quota int64
	// halted stops the loop, and err says why if something is wrong.
	halted bool
	err    error
	// changing is set during a change in a schedule.
	changing bool
	// joined counts the arrivals at extended stations.
	joined uint64
	// vacated is the stations whose blocked customers may now come in.
	vacated []*station
	// unchecked counts the events that the guard has not been told of.
	unchecked int64
	// searches counts the searches for a deadlock, and stuck is room for one.
	searches uint64
	stuck    []int32
}

func newLoop(sys *system.System, streams random.Streams, b *books) *loop {
	l := &loop{sys: sys, books: b, sources: make([]source, len(sys.Sources), len(sys.Sources)+1), stations: make([]station, len(sys.Stations))}
	l.plain, l.personal = plain(sys), sys.Features.Any(personalFeatures)
	open := &l.opener
	*open = opener{streams: streams, scale: sys.Scale, classes: sys.Classes, size: min(max(readAhead/(len(sys.Stations)+len(sys.Sources)), leastRead), mostRead)}
	for i := range l.sources {
		l.sources[i].init(&sys.Sources[i], open)
	}
	// The stations' populations belong to a source of their own, which sends nobody.
	l.sources = append(l.sources, source{Source: &system.Source{}, traits: traits{class: slices.Index(sys.Classes, ""), order: priorityOrder(0)}})
	for i := range l.stations {
		l.stations[i].init(sys, i, &b.stations[i], open)
		l.stations[i].tap = b.singles.station(i)
	}
	for _, e := range b.extensions {
		e.install(l, e.first)
	}
	for _, t := range open.tournaments {
		t.enrol(l.stations)
	}
	if fitsBoard(sys) {
		l.board = newBoard(l)
	}
	return l
}

// time returns now in the study's unit.
func (l *loop) time() float64 { return l.sys.Scale.Time(l.now) }

func (l *loop) fail(err error) {
	if l.halted = true; l.err == nil {
		l.err = err
	}
}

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

// runUntil handles every event up to a time, and at it.
func (l *loop) runUntil(ctx context.Context, until float64) {
	if l.now < l.sys.Early {
		l.runEarly(ctx, min(until, l.sys.Early))
	}
	if l.board != nil && l.tracer == nil {
		l.runBoard(ctx, until)
	}
	l.runEvents(ctx, until)
	l.check(ctx)
}

func (l *loop) runEvents(ctx context.Context, until float64) {
	hops := l.plain && l.tracer == nil
	for !l.halted {
		l.calendar.tidy()
		if len(l.calendar.entries) == 0 || l.calendar.entries[0].time() > until {
			break
		}
		c, before := l.calendar.entries[0].who, l.now
		l.now, l.calendar.spent = l.calendar.entries[0].time(), true
		switch c.state {
		case serving:
			if hops {
				l.hop(c)
			} else {
				l.endTurn(c)
			}
		case coming:
			l.arrive(c)
		case sharing:
			l.endShare(c)
		case forked:
			l.wake(c)
		case ringing:
			l.ring(c.timer, before)
		default:
			l.giveUp(c)
		}
		if len(l.vacated) > 0 && !l.halted {
			l.unblock()
		}
		if l.unchecked++; l.unchecked >= checkEvery {
			l.check(ctx)
		}
	}
}

func (l *loop) check(ctx context.Context) {
	if err := l.guard.check(ctx, l.sys, l.unchecked, l.now, l.crowd.present); err != nil {
		l.fail(err)
	}
	l.unchecked = 0
	for _, hook := range l.onCheck {
		hook()
	}
	l.checkLosses()
}

func opening(b *stationBook) *census { return &b.opening }
func closing(b *stationBook) *census { return &b.closing }

// count takes a census of those at the stations.
func (l *loop) count(now float64, into *books, of func(*stationBook) *census) {
	for i := 0; i < l.crowd.used && l.err == nil; i++ {
		c := l.crowd.at(i)
		if c.state == absent || c.state == coming || c.state == away {
			continue
		}
		if c.state == forked {
			c.countOnce(of(&into.customers), stay{waited: now - c.fan.began}, now)
			continue
		}
		s := &l.stations[c.station]
		sofar := stay{c.visit.waited, c.visit.served - c.left}
		switch c.state {
		case serving:
			sofar.served += now - c.since
		case sharing:
			sofar = s.sharedSoFar(c, now)
		default:
			sofar.waited += now - c.since
		}
		of(&into.stations[c.station]).add(sofar, c.visit.served, now)
		if l.surplus != nil {
			c.countOnce(of(&into.customers), stay{sofar.waited, c.visit.served}, now)
		}
	}
}

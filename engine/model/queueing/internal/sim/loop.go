package sim

import (
	"context"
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
	// surplus is nil unless there are forks, and cancelling is scratch space for the copies being cancelled.
	surplus    *level
	cancelling []*customer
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
	// searches counts the searches for a deadlock, and stuck is scratch space for one.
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
	l.halted = true
	if l.err == nil {
		l.err = err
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
		l.unchecked++
		if l.unchecked >= checkEvery {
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

// Package sim runs replications of a queueing network: any network on an event
// loop, and a line of first-come stations on the waiting-time recurrence.
//
// The two give the same bits. Every sum is taken customer by customer in order
// of departure, and what spans the start or end of the measured window is
// settled by a census whose sum does not depend on order.
//
// # Extensions
//
// What only some systems use is an extension: a file of its own, and a line in
// extensions. It is installed only if the system has its feature, and then sets
// loopHooks and stationHooks. It works with these:
//
//   - A timer is an event of its own. Its rank orders it within an instant.
//   - A customer's traits hold their class, priority, attributes and holdings.
//   - fill starts whoever can start. It follows any change in a station's working
//     servers, or in whatever else holds up the head of its line.
//   - interrupt returns one in service to the head of the line, and withdraw
//     takes a customer out of a station, whatever they are doing.
//   - send takes a customer along a route. It ends in visit, or in depart; lose
//     is the other way out of the system.
//   - The books keep sums for it, from which it works out its metrics. A level
//     fills a sum with an integral over the window.
package sim

import (
	"context"
	"fmt"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

// stallEvents is how many events may fall at one instant, beyond a few for each
// customer present, before time is taken to have stopped.
const stallEvents = 10_000_000

// A simulator runs one replication, and leaves its sums in the books.
type simulator interface {
	simulate(ctx context.Context, replication uint64) error
}

type kernel struct {
	sys     *system.System
	streams random.Streams
	books   *books
	simulator
	row []float64
	// viewer is nil until views are wanted.
	viewer *viewer
}

// NewKernel returns the working state for one thread. Its metrics are those
// that Metrics names.
func NewKernel(sys *system.System, streams random.Streams) engine.Kernel {
	k := &kernel{sys: sys, streams: streams, books: newBooks(sys)}
	if order := lineOf(sys); order != nil {
		k.simulator = newLine(sys, order, streams, k.books)
	} else {
		k.simulator = newLoop(sys, streams, k.books)
	}
	return k
}

// Fast reports whether a system runs on the recurrence.
func Fast(sys *system.System) bool { return lineOf(sys) != nil }

func (k *kernel) Width() int { return 1 }

func (k *kernel) Run(ctx context.Context, first uint64, out [][]float64) error {
	return k.RunViews(ctx, first, out, nil)
}

func (k *kernel) RunViews(ctx context.Context, first uint64, out [][]float64, views *engine.Views) error {
	if views != nil && k.viewer == nil {
		k.viewer = newViewer(k.sys)
		if views[engine.Early] != nil {
			k.books.early = newPlainBooks(k.sys)
		}
	}
	for i := range out[0] {
		singles := k.books.singles
		if singles != nil {
			singles.begin(first + uint64(i))
		}
		if err := k.simulateInTurn(ctx, first+uint64(i)); err != nil {
			return failed(ctx, first+uint64(i), err)
		}
		if singles != nil {
			singles.end()
		}
		k.row = k.books.measure(k.row[:0])
		for m, value := range k.row {
			out[m][i] = value
		}
		if views != nil {
			k.viewer.put(views, i, k.books, k.row)
		}
	}
	return nil
}

// Trace always takes the event loop, since the recurrence has no events.
func (k *kernel) Trace(ctx context.Context, replication uint64, emit func(row ...string) error) error {
	l := newLoop(k.sys, k.streams, newPlainBooks(k.sys))
	l.tracer = &tracer{emit: emit, numbers: map[*customer]int{}}
	if err := emit(traceHeader...); err != nil {
		return err
	}
	if err := l.simulate(ctx, replication); err != nil && l.tracer.err == nil {
		return failed(ctx, replication, err)
	}
	return l.tracer.err
}

func failed(ctx context.Context, replication uint64, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return &engine.ReplicationError{Replication: replication, Err: err}
}

// A guard ends a replication that is cancelled, too long or going nowhere.
type guard struct {
	events, stalled int64
	last            float64
}

// check is called after every few thousand events.
func (g *guard) check(ctx context.Context, sys *system.System, events int64, now float64, present int64) error {
	g.events += events
	if g.events > sys.MaxEvents {
		return fmt.Errorf("it passed the limit of %d events, at time %.6g; shorten the run, or raise --max-events", sys.MaxEvents, sys.Scale.Time(now))
	}
	g.stalled += events
	if now != g.last {
		g.last, g.stalled = now, 0
	}
	if g.stalled > stallEvents+4*present {
		return fmt.Errorf("time has stopped advancing at %.6g; look for durations that are zero, or too small to add to that time", sys.Scale.Time(now))
	}
	return ctx.Err()
}

func tooManyCustomers(sys *system.System, now float64) error {
	cause := "an overloaded station"
	if sys.Features.Any(system.Forks) {
		cause = "a storm of retries, copies that keep forking or an overloaded station"
	}
	return fmt.Errorf("it passed the limit of %d customers at once, by time %.6g; look for %s, or raise --max-customers", sys.MaxCustomers, sys.Scale.Time(now), cause)
}

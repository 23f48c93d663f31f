package sim

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

func single(horizon float64, interarrival, service system.Draw, servers int) *system.System {
	return network(horizon, arriving(interarrival), queue(servers, service, to()))
}

func batched(size float64) *system.System {
	return network(1e15, sources{{To: to(0), Interarrival: constant(1), Batch: constant(size)}}, blocking(queue(1, constant(1), to()), 1))
}

func limited(sys *system.System, customers, events int64) *system.System {
	sys.MaxCustomers, sys.MaxEvents = customers, events
	return sys
}

func byCount(sys *system.System, customers int64) *system.System {
	sys.Horizon, sys.Customers = math.Inf(1), customers
	return sys
}

func TestRunsThatCannotFinishSayWhy(t *testing.T) {
	unit := exponential(1)
	for name, c := range map[string]struct {
		sys  *system.System
		want string
	}{
		"negative service":      {single(1e15, unit, must(random.Normal(1, 1)), 1), "here: a negative duration"},
		"negative interarrival": {single(1e15, must(random.Normal(1, 1)), unit, 1), "here: a negative duration"},
		"broken batch":          {batched(1.5), "a batch of 1.5"},
		"huge batch":            {batched(1e300), "a batch of 1e+300"},
		"stall":                 {single(1, constant(0), constant(0), 1), "stopped advancing"},
		"flood":                 {single(1, constant(0), unit, 1), "--max-customers"},
		"overload":              {limited(single(1e15, unit, exponential(1.5), 1), 1e4, 1e6), "--max-customers"},
		"overload of several":   {limited(single(1e15, unit, exponential(9), 3), 1e4, 1e6), "--max-customers"},
		"overload by count":     {limited(byCount(single(0, unit, exponential(2), 1), 1e12), 1e4, 1e6), "--max-customers"},
		"overload upstream":     {limited(network(1e15, arriving(unit), queue(1, exponential(2), to(1)), queue(4, unit, to())), 1e4, 1e6), "--max-customers"},
		"endless service":       {limited(single(1e15, unit, constant(1e14), system.Unlimited), 1e4, 1e6), "--max-customers"},
		"brief crowd":           {limited(single(1000, unit, exponential(0.5), 1), 4, 1e6), "--max-customers"},
		"long":                  {limited(single(1e15, unit, exponential(0.5), 1), 1e4, 1e5), "--max-events"},
		"short by count":        {limited(byCount(single(0, unit, exponential(0.5), 1), 100), 1e4, 50), "--max-events"},
		"dropped batches":       {limited(batched(1e5), 1e5, 1e6), "--max-events"},
	} {
		t.Run(name, func(t *testing.T) {
			for _, k := range []engine.Kernel{NewKernel(c.sys, streams), loopKernel(c.sys)} {
				_, err := run(t.Context(), c.sys, k, 5)
				if failure, ok := errors.AsType[*engine.ReplicationError](err); !ok || failure.Replication != 5 || !strings.Contains(err.Error(), c.want) {
					t.Errorf("got error %v, want %q", err, c.want)
				}
			}
		})
	}
}

func TestOverflowOfTheClockGivesNoFiniteResponse(t *testing.T) {
	sys := byCount(single(0, constant(1e308), constant(1), 1), 3)
	sys.Warmup, sys.Percentiles = 1.5e308, []float64{50}
	for _, k := range []engine.Kernel{NewKernel(sys, streams), loopKernel(sys)} {
		for replication := range uint64(2) {
			if m, err := run(t.Context(), sys, k, replication); err == nil && m["response"] < math.Inf(1) {
				t.Errorf("the response is %v", m["response"])
			}
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, sys := range []*system.System{single(1e15, exponential(2), constant(1), 1), byCount(single(0, exponential(2), constant(1), 1), 3), batched(1e5)} {
		for _, k := range []engine.Kernel{NewKernel(sys, streams), loopKernel(sys)} {
			if _, err := run(ctx, sys, k, 0); !errors.Is(err, context.Canceled) {
				t.Errorf("got error %v", err)
			}
		}
	}
}

func TestWarmKernelDoesNotAllocate(t *testing.T) {
	forSeeds(t, 60, func(t *testing.T, m maker) {
		for _, sys := range []*system.System{m.network(), single(2000, m.duration(2), m.duration(1), pick(m, 1, 3))} {
			k, out := NewKernel(sys, streams), columns(sys)
			var err error
			ctx := t.Context()
			if n := testing.AllocsPerRun(3, func() { err = k.Run(ctx, 0, out) }); n > 0 && err == nil {
				t.Errorf("%v allocations a replication", n)
			}
		}
	})
}

func TestMemoryFollowsThosePresent(t *testing.T) {
	sys := single(1e5, exponential(1), exponential(1), 2)
	l := newLoop(sys, streams, newBooks(sys))
	fast := newLine(sys, lineOf(sys), streams, newBooks(sys))
	if err := errors.Join(l.simulate(t.Context(), 0), fast.simulate(t.Context(), 0)); err != nil {
		t.Fatal(err)
	}
	if len(l.crowd.chunks) > 1 || cap(l.calendar.entries) > 8 || cap(fast.block.time) > 2*fullBlock {
		t.Errorf("%d chunks, %d timers and a block of %d", len(l.crowd.chunks), cap(l.calendar.entries), cap(fast.block.time))
	}
}

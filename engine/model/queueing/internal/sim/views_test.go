package sim

import (
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// viewed runs a replication, and returns its metrics and each view of them.
func viewed(t *testing.T, sys *system.System, k engine.Kernel, replication uint64) (whole metrics, views [engine.ViewCount]metrics, err error) {
	t.Helper()
	out, all := columns(sys), engine.Views{columns(sys), columns(sys), columns(sys)}
	named := func(columns [][]float64) metrics {
		m := metrics{}
		for i, name := range Metrics(sys) {
			m[name] = columns[i][0]
		}
		return m
	}
	err = k.(engine.Viewer).RunViews(t.Context(), replication, out, &all)
	for view := range views {
		views[view] = named(all[view])
	}
	return named(out), views, err
}

// wantHalves holds each half to a run of its own over that half, and the metrics to a run with no views.
func wantHalves(t *testing.T, sys *system.System, newKernel func(*system.System) engine.Kernel) {
	k := newKernel(sys)
	for replication := range uint64(2) {
		whole, views, err := viewed(t, sys, k, replication)
		plain, plainErr := run(t.Context(), sys, loopKernel(sys), replication)
		if (err == nil) != (plainErr == nil) {
			t.Fatalf("got %v with views, and %v without", err, plainErr)
		}
		if err != nil {
			continue
		}
		for name, x := range plain {
			if math.Float64bits(whole[name]) != math.Float64bits(x) && !math.IsNaN(x) {
				t.Errorf("views changed %s from %v to %v", name, x, whole[name])
			}
		}
		first, second := *sys, *sys
		first.Horizon, first.Customers = middle(sys)
		second.Warmup = first.Horizon
		for view, half := range map[engine.View]*system.System{engine.Early: &first, engine.Late: &second} {
			if view == engine.Late && sys.Customers > 0 {
				continue // No warm-up ends by count.
			}
			want, err := run(t.Context(), half, loopKernel(half), replication)
			if err != nil {
				t.Fatal(err)
			}
			for name := range want {
				// A run by count stops before those who were blocked move up.
				if strings.HasPrefix(name, "response.p") || sys.Customers > 0 && !Fast(sys) && name != "response" {
					delete(want, name)
				}
			}
			views[view].expect(t, want)
		}
	}
}

func TestEachHalfIsARunOverThatHalf(t *testing.T) {
	forSeeds(t, 200, func(t *testing.T, m maker) {
		sys := m.network()
		if !sys.Closed() && m.IntN(4) == 0 && sys.Sources[0].Arrivals == nil {
			sys.Horizon, sys.Customers, sys.MaxEvents = math.Inf(1), pick[int64](m, 1, 2, 15), 20_000
		}
		wantHalves(t, sys, loopKernel)
	})
}

func TestEachHalfOfTheRecurrenceIsARunOverThatHalf(t *testing.T) {
	forSeeds(t, 200, func(t *testing.T, m maker) {
		stations := make([]system.Station, pick(m, 1, 1, 3))
		for i := range stations {
			stations[i] = queue(pick(m, 1, 1, 2, system.Unlimited), m.duration(pick(m, 1.0, 2, 9)), to(i+1))
		}
		stations[len(stations)-1].Next[0] = to()
		sys := network(pick(m, 32.0, 500, 4000), arriving(m.duration(2)), stations...)
		sys.Warmup, sys.Percentiles = pick(m, 0.0, 30), pick(m, nil, []float64{50})
		if len(stations) == 1 && m.IntN(2) == 0 {
			sys.Horizon, sys.Customers = math.Inf(1), pick[int64](m, 1, 63, 128, 1500)
		}
		wantHalves(t, sys, func(sys *system.System) engine.Kernel { return NewKernel(sys, streams) })
	})
}

func TestTheUncutViewCountsThoseStillPresent(t *testing.T) {
	// Stays of 1, 1 and 100 begin at 0, 1 and 2, and the horizon of 10 cuts the last off.
	sys := network(10, sources{{To: to(0), Arrivals: []float64{0, 1, 2}, Services: []float64{1, 1, 100}}}, queue(system.Unlimited, constant(1), to()))
	whole, views, err := viewed(t, sys, NewKernel(sys, streams), 0)
	if err != nil {
		t.Fatal(err)
	}
	whole.expect(t, metrics{"response": 1})
	views[engine.Uncut].expect(t, metrics{"response": 34, "s0.response": 34, "wait": 0, "throughput": whole["throughput"]})
}

package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// A maker builds random networks. With ties, every duration is a whole number.
type maker struct {
	*rand.Rand
	ties bool
}

func forSeeds(t *testing.T, n int, test func(*testing.T, maker)) {
	t.Helper()
	for seed := 0; seed < n && !t.Failed(); seed++ {
		t.Run(strconv.Itoa(seed), func(t *testing.T) { test(t, maker{rand.New(rand.NewPCG(uint64(seed), 1)), seed%2 == 0}) })
	}
}

func pick[T any](m maker, among ...T) T { return among[m.IntN(len(among))] }

func (m maker) duration(mean float64) system.Draw {
	if m.ties {
		return pick(m, constant(mean), oneOf(0, mean, 2*mean))
	}
	return exponential(mean)
}

func (m maker) route(stations int, leaves float64) system.Route {
	r := to(m.Perm(stations)[:1+m.IntN(stations)]...)
	if m.IntN(4) == 0 {
		return system.Route{Stations: r.Stations, Shortest: true}
	}
	slices.Sort(r.Stations)
	for i := range r.Shares {
		r.Shares[i] *= 1 - leaves
	}
	r.Leaves = leaves
	return r
}

func (m maker) station(stations, classes int, leaves float64) system.Station {
	s := serves(system.Discipline(m.IntN(7)), system.Station{Servers: pick(m, 1, 1, 2, 3, system.Unlimited), Capacity: system.Unlimited})
	if m.IntN(2) == 0 {
		s.Capacity, s.Blocks = min(s.Servers, 3)+m.IntN(3), leaves == 0 || m.IntN(3) > 0
	}
	if leaves > 0 && m.IntN(3) == 0 {
		s.Patience = m.duration(3)
	}
	for range pick(m, 1, classes) {
		s.Service, s.Next = append(s.Service, m.duration(pick(m, 1.0, 2, 3))), append(s.Next, m.route(stations, leaves))
	}
	return s
}

func (m maker) network() *system.System {
	sources, stations := make([]system.Source, m.IntN(4)), make([]system.Station, 1+m.IntN(4))
	classes, leaves := []string{"", "a", "b"}, 0.6
	if len(sources) == 0 {
		classes, leaves = classes[:1], 0
	}
	for i := range sources {
		s := &sources[i]
		*s = system.Source{To: m.route(len(stations), 0), Class: m.IntN(3), Priority: pick(m, -1.0, 0, 2), Interarrival: m.duration(4)}
		switch m.IntN(5) {
		case 0:
			s.Batch = oneOf(0, 1, 3)
		case 1:
			s.Population = 4
		case 2:
			s.Interarrival, s.Arrivals, s.Services = system.Draw{}, []float64{0, 0, 9, 20, 20}, []float64{2, 0, 5, 1, 1}
		}
	}
	for i := range stations {
		stations[i] = m.station(len(stations), len(classes), leaves)
		if leaves == 0 {
			stations[i].Population = min(1+m.IntN(2), stations[i].Capacity)
		}
	}
	sys := network(120, sources, stations...)
	sys.Classes, sys.Warmup = classes, pick(m, 0.0, 20)
	if leaves > 0 {
		sys.Percentiles = []float64{50}
	}
	return sys
}

// stationCounts are what a trace says of one station.
type stationCounts struct {
	present, serving           map[string]bool
	area, busy                 float64
	arrived, finished, lost, n float64
}

// audit works out a station's metrics by integrating over its trace.
func audit(t *testing.T, sys *system.System, s system.Station, events []event) metrics {
	t.Helper()
	a, last := stationCounts{present: map[string]bool{}, serving: map[string]bool{}}, sys.Warmup
	for _, e := range append(slices.Clip(events), event{time: sys.Horizon, station: s.Name}) {
		if e.station != s.Name {
			continue
		}
		if e.time > last {
			a.area += float64(len(a.present)) * (e.time - last)
			a.busy += float64(min(len(a.serving), s.Servers)) * (e.time - last)
			last = e.time
		}
		a.record(e, e.time > sys.Warmup || sys.Warmup == 0)
		if len(a.present) > s.Capacity || len(a.serving) > s.Servers && s.Discipline != system.Sharing {
			t.Fatalf("%v leaves %d present and %d in service", e, len(a.present), len(a.serving))
		}
	}
	if a.n != float64(len(a.present)) {
		t.Errorf("%s: arrivals less departures and losses are %v, with %d present", s.Name, a.n, len(a.present))
	}
	span, utilization := sys.Horizon-sys.Warmup, 0.0
	if s.Servers != system.Unlimited {
		utilization = a.busy / span / float64(s.Servers)
	}
	return metrics{s.Name + ".in_system": a.area / span, s.Name + ".queue": (a.area - a.busy) / span, s.Name + ".utilization": utilization,
		s.Name + ".throughput": a.finished / span, s.Name + ".loss": a.lost / max(a.arrived, 1)}
}

func (a *stationCounts) record(e event, inWindow bool) {
	weight := 0.0
	if inWindow {
		weight = 1
	}
	delete(a.serving, e.customer)
	switch e.what {
	case "arrive":
		a.present[e.customer], a.arrived, a.n = true, a.arrived+weight, a.n+1
	case "start":
		a.serving[e.customer] = true
	case "drop":
		a.arrived, a.lost = a.arrived+weight, a.lost+weight
	case "finish":
		delete(a.present, e.customer)
		a.finished, a.n = a.finished+weight, a.n-1
	case "abandon":
		delete(a.present, e.customer)
		a.lost, a.n = a.lost+weight, a.n-1
	}
}

// auditWhole works out the system's metrics from when each customer came and went.
func auditWhole(sys *system.System, events []event) (want metrics, present int) {
	came, responses, count := map[string]float64{}, metrics{}, metrics{}
	var area float64
	for _, e := range events {
		inWindow := e.time > sys.Warmup || sys.Warmup == 0
		if _, seen := came[e.customer]; !seen {
			came[e.customer] = e.time
			if inWindow {
				count["arrivals"]++
			}
		}
		if e.what != "depart" && e.what != "drop" && e.what != "abandon" {
			continue
		}
		if inWindow {
			area += e.time - max(came[e.customer], sys.Warmup)
			count[e.what]++
			if e.what == "depart" {
				responses[e.class] += e.time - came[e.customer]
				count[e.class]++
			}
		}
		delete(came, e.customer)
	}
	for _, time := range came {
		area += sys.Horizon - max(time, sys.Warmup)
	}
	span := sys.Horizon - sys.Warmup
	if sys.Closed() {
		return metrics{"in_system": area / span}, len(came)
	}
	return metrics{"in_system": area / span, "throughput": count["depart"] / span, "loss": (count["drop"] + count["abandon"]) / max(count["arrivals"], count["drop"]+count["abandon"], 1),
		"response":   (responses[""] + responses["a"] + responses["b"]) / count["depart"],
		"a.response": responses["a"] / count["a"], "b.response": responses["b"] / count["b"]}, len(came)
}

// deadlocked strikes out stations that can move until no more can be.
func deadlocked(l *loop) bool {
	moving := map[int32]bool{}
	for i := range l.crowd.used {
		if c := l.crowd.at(i); c.state == serving || c.state == sharing || c.state == waiting && c.impatient {
			moving[c.station] = true
		}
	}
	for range l.stations {
		for i := range l.stations {
			s := &l.stations[i]
			moving[s.index] = moving[s.index] || s.present == 0
			for c := s.blocked.first; c != nil; c = c.next {
				moving[c.station] = moving[c.station] || moving[s.index]
			}
		}
	}
	return slices.ContainsFunc(l.stations, func(s station) bool { return !moving[s.index] })
}

func TestMetricsAgreeWithTheTrace(t *testing.T) {
	forSeeds(t, 1000, func(t *testing.T, m maker) {
		sys := m.network()
		k := loopKernel(sys)
		got, err := run(t.Context(), sys, k, 0)
		l := k.(*kernel).simulator.(*loop)
		if stuck := deadlocked(l); stuck != (err != nil) || stuck && !strings.Contains(err.Error(), "deadlock") {
			t.Fatalf("deadlocked: %v, but the error is %v", stuck, err)
		}
		events, traceErr := traced(t, sys)
		if (err == nil) != (traceErr == nil) {
			t.Fatalf("the run gave %v, and the trace %v", err, traceErr)
		}
		if err != nil {
			return
		}
		want, present := auditWhole(sys, events)
		got.expect(t, want)
		for i, s := range sys.Stations {
			got.expect(t, audit(t, sys, s, events))
			present -= l.stations[i].present
		}
		if present != 0 {
			t.Errorf("%d arrivals have neither departed, been lost nor stayed", present)
		}
	})
}

func TestReusedKernelEqualsFresh(t *testing.T) {
	failures := 0
	forSeeds(t, 200, func(t *testing.T, m maker) {
		sys := m.network()
		sys.MaxCustomers = pick[int64](m, 12, 1e5)
		k := NewKernel(sys, streams)
		for _, replication := range []uint64{3, 0, 1, 3} {
			if sameBits(t, sys, k, NewKernel(sys, streams), replication) != nil {
				failures++
			}
		}
	})
	if failures == 0 {
		t.Error("no kernel was reused after a failure")
	}
}

func TestRecurrenceGivesTheLoopsBits(t *testing.T) {
	forSeeds(t, 400, func(t *testing.T, m maker) {
		stations := make([]system.Station, pick(m, 1, 1, 2, 4))
		for i := range stations {
			stations[i] = queue(pick(m, 1, 1, 2, 5, system.Unlimited), m.duration(pick(m, 1.0, 2, 3, 9, 2000)), to(i+1))
		}
		stations[len(stations)-1].Next[0] = to()
		sys := network(pick(m, 31.0, 500, 4000), arriving(m.duration(2)), stations...)
		sys.Classes[0], sys.Warmup, sys.Percentiles = "a", pick(m, 0.0, 30, sys.Horizon/2), pick(m, nil, []float64{50, 99})
		if len(stations) == 1 && m.IntN(2) == 0 {
			sys.Horizon, sys.Customers = math.Inf(1), pick[int64](m, 1, 63, 64, 65, 1500)
			stations[0].Service[0] = m.duration(pick(m, 1.0, 2, 9))
		}
		if !Fast(sys) {
			t.Fatal("the line does not take the recurrence")
		}
		fast, slow := NewKernel(sys, streams), loopKernel(sys)
		for replication := range uint64(2) {
			if err := sameBits(t, sys, fast, slow, replication); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestTournamentFindsTheFirstShortest(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, m maker) {
		stations := make([]system.Station, mostScanned+1+m.IntN(20))
		shortest := system.Route{Stations: m.Perm(len(stations)), Shortest: true}
		for i := range stations {
			stations[i] = patient(9, queue(1, m.duration(20), pick(m, to(), to(), shortest)))
		}
		sys := network(300, []system.Source{{To: shortest, Interarrival: m.duration(1)}}, stations...)
		fast, plain := loopKernel(sys), loopKernel(sys)
		l := plain.(*kernel).simulator.(*loop)
		l.sources[0].to.tournament = nil
		for i := range l.stations {
			l.stations[i].next[0].tournament = nil
		}
		for replication := range uint64(2) {
			if err := sameBits(t, sys, fast, plain, replication); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestHopsGiveTheGeneralBits(t *testing.T) {
	forSeeds(t, 300, func(t *testing.T, m maker) {
		stations := make([]system.Station, pick(m, 1, 2, 5))
		for i := range stations {
			first, second := m.IntN(len(stations)), m.IntN(len(stations))
			next := system.Route{Stations: []int{min(first, second), max(first, second)}, Shares: []float64{0.4, 0.3}, Leaves: 0.3}
			stations[i] = queue(pick(m, 1, 1, 3, system.Unlimited), m.duration(pick(m, 1.0, 2)), next)
		}
		sys := network(300, arriving(m.duration(3)), stations...)
		sys.Warmup, sys.Sources[0].Population = pick(m, 0.0, 30), pick(m, 0, 0, 4)
		hopping, general := loopKernel(sys), loopKernel(sys)
		if !hopping.(*kernel).simulator.(*loop).plain {
			t.Fatal("the network is not taken for a plain one")
		}
		general.(*kernel).simulator.(*loop).plain = false
		if err := sameBits(t, sys, hopping, general, 0); err != nil {
			t.Fatal(err)
		}
	})
}

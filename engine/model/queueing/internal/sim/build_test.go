package sim

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

var streams = random.NewStreams(7, "")

func must(d random.Distribution, err error) system.Draw {
	if err != nil {
		panic(err)
	}
	return system.Draw{Distribution: d, Where: "here"}
}

func exponential(mean float64) system.Draw { return must(random.Exponential(mean)) }
func constant(x float64) system.Draw       { return must(random.Constant(x), nil) }
func oneOf(values ...float64) system.Draw  { return must(random.Empirical(values)) }

// to returns the route to one of some stations, each as likely, or with none, out.
func to(stations ...int) system.Route {
	r := system.Route{Stations: stations}
	for range stations {
		r.Shares = append(r.Shares, 1/float64(len(stations)))
	}
	return r
}

func queue(servers int, service system.Draw, next system.Route) system.Station {
	return system.Station{Servers: servers, Capacity: system.Unlimited, Service: []system.Draw{service}, Next: []system.Route{next}}
}

func blocking(s system.Station, capacity int) system.Station {
	s.Capacity, s.Blocks = capacity, true
	return s
}

func serves(d system.Discipline, s system.Station) system.Station {
	s.Discipline, s.Quantum = d, 1
	return s
}

func patient(patience float64, s system.Station) system.Station {
	s.Patience = constant(patience)
	return s
}

func arriving(interarrival system.Draw) []system.Source {
	return []system.Source{{To: to(0), Interarrival: interarrival}}
}

// one returns the source of a single customer.
func one(station int, arrival, service, priority float64) system.Source {
	return system.Source{To: to(station), Priority: priority, Arrivals: []float64{arrival}, Services: []float64{service}}
}

// network names the sources, and the stations s0, s1 and so on.
func network(horizon float64, sources []system.Source, stations ...system.Station) *system.System {
	for i := range sources {
		sources[i].Name = strconv.Itoa(i)
	}
	for i := range stations {
		stations[i].Name = fmt.Sprint("s", i)
	}
	return &system.System{Horizon: horizon, Classes: []string{""}, Sources: sources, Stations: stations, MaxCustomers: 100_000, MaxEvents: 1e9}
}

// loopKernel runs a system on the calendar, though it may fit the recurrence or a board.
func loopKernel(sys *system.System) engine.Kernel {
	b := newBooks(sys)
	l := newLoop(sys, streams, b)
	l.board = nil
	return &kernel{sys: sys, streams: streams, books: b, simulator: l}
}

func columns(sys *system.System) [][]float64 {
	out := make([][]float64, len(Metrics(sys)))
	for i := range out {
		out[i] = make([]float64, 1)
	}
	return out
}

type metrics map[string]float64

func run(ctx context.Context, sys *system.System, k engine.Kernel, replication uint64) (metrics, error) {
	out, m := columns(sys), metrics{}
	if err := k.Run(ctx, replication, out); err != nil {
		return nil, err
	}
	for i, name := range Metrics(sys) {
		m[name] = out[i][0]
	}
	return m, nil
}

func measured(t *testing.T, sys *system.System) metrics {
	t.Helper()
	m, err := run(t.Context(), sys, NewKernel(sys, streams), 0)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func (m metrics) expect(t *testing.T, want metrics) {
	t.Helper()
	for name, x := range want {
		if got, ok := m[name]; !ok || !(math.Abs(got-x) <= 1e-9*(1+math.Abs(x)) || math.IsNaN(got) && math.IsNaN(x)) {
			t.Errorf("%s is %v, want %v", name, got, x)
		}
	}
}

// sameBits runs a replication on two kernels, and returns the error that they share.
func sameBits(t *testing.T, sys *system.System, a, b engine.Kernel, replication uint64) error {
	t.Helper()
	got, err := run(t.Context(), sys, a, replication)
	want, wantErr := run(t.Context(), sys, b, replication)
	if fmt.Sprint(err) != fmt.Sprint(wantErr) {
		t.Fatalf("got error %v, want %v", err, wantErr)
	}
	for name, x := range want {
		if math.Float64bits(got[name]) != math.Float64bits(x) {
			t.Fatalf("replication %d: %s is %v, want %v", replication, name, got[name], x)
		}
	}
	return err
}

type event struct {
	time                           float64
	what, customer, class, station string
}

func traced(t *testing.T, sys *system.System) ([]event, error) {
	t.Helper()
	var events []event
	err := NewKernel(sys, streams).(*kernel).Trace(t.Context(), 0, func(row ...string) error {
		if row[0] == traceHeader[0] {
			return nil
		}
		time, err := strconv.ParseFloat(row[0], 64)
		events = append(events, event{time, row[1], row[2], row[3], row[4]})
		return err
	})
	return events, err
}

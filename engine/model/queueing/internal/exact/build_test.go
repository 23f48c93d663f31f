package exact

import (
	"fmt"
	"math"
	"testing"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

const unlimited = system.Unlimited

type sources = []system.Source

func must(d random.Distribution, err error) system.Draw {
	if err != nil {
		panic(err)
	}
	return system.Draw{Distribution: d}
}

func exponential(mean float64) system.Draw { return must(random.Exponential(mean)) }
func constant(x float64) system.Draw       { return must(random.Constant(x), nil) }

// to returns the route that takes each of some stations with a probability.
func to(share float64, stations ...int) system.Route {
	r := system.Route{Stations: stations, Leaves: 1 - share*float64(len(stations))}
	for range stations {
		r.Shares = append(r.Shares, share)
	}
	return r
}

var out = to(0)

func poisson(rate float64) sources {
	return sources{{To: to(1, 0), Interarrival: exponential(1 / rate)}}
}

func finite(population int, away system.Draw) sources {
	return sources{{To: to(1, 0), Interarrival: away, Population: population}}
}

// classes returns Poisson sources of the classes a and b, of which a has priority.
func classes(a, b float64) sources {
	s := append(poisson(a), poisson(b)...)
	s[0].Class, s[0].Priority, s[1].Class = 1, 1, 2
	return s
}

type option func(*system.Station)

func room(n int) option                 { return func(s *system.Station) { s.Capacity = n } }
func blocking(n int) option             { return func(s *system.Station) { s.Capacity, s.Blocks = n, true } }
func holding(n int) option              { return func(s *system.Station) { s.Population = n } }
func patience(d system.Draw) option     { return func(s *system.Station) { s.Patience = d } }
func serves(d system.Discipline) option { return func(s *system.Station) { s.Discipline = d } }

// forB gives class b its own service and route.
func forB(d system.Draw, next system.Route) option {
	return func(s *system.Station) {
		s.Service, s.Next = append(s.Service, s.Service[0], d), append(s.Next, s.Next[0], next)
	}
}

func queue(servers int, service system.Draw, next system.Route, options ...option) system.Station {
	s := system.Station{Servers: servers, Capacity: unlimited, Quantum: 0.5, Service: []system.Draw{service}, Next: []system.Route{next}}
	for _, o := range options {
		o(&s)
	}
	return s
}

// build names the stations s0, s1 and so on.
func build(from sources, stations ...system.Station) *system.System {
	for i := range from {
		from[i].Name = fmt.Sprint(i)
	}
	for i := range stations {
		stations[i].Name = fmt.Sprint("s", i)
	}
	return &system.System{Warmup: 200, Horizon: 3000, Classes: []string{"", "a", "b"}, Sources: from, Stations: stations, MaxCustomers: 1e5, MaxEvents: 1e9}
}

type metrics = map[string]float64

func expect(t *testing.T, sys *system.System, tolerance float64, want metrics) {
	t.Helper()
	values := Values(sys)
	for name, x := range want {
		if got, ok := values[name]; !ok || math.Abs(got-x) > tolerance*math.Abs(x)+1e-14 {
			t.Errorf("%s is %v (given: %v), want %v", name, got, ok, x)
		}
	}
}

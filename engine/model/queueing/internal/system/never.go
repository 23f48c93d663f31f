package system

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
)

// Never reports whether a duration never ends, as with a rate of 0.
func (d Draw) Never() bool {
	if d.Distribution == nil {
		return false
	}
	low, _ := d.Support()
	return math.IsInf(low, 1)
}

// Finite returns a copy that behaves alike and draws no infinite duration. A
// source that never sends has no arrivals, and a service that never ends lasts
// well beyond the horizon.
func (s *System) Finite() *System {
	t := s.clone()
	for i := range t.Sources {
		if t.Sources[i].Interarrival.Never() {
			t.Sources[i].Interarrival = Draw{}
		}
	}
	for _, station := range t.Stations {
		for class, d := range station.Service {
			if d.Never() {
				station.Service[class].Distribution = random.Constant(min(4*t.Horizon, math.MaxFloat64))
			}
		}
	}
	return t
}

// clone returns a copy whose durations may be replaced.
func (s *System) clone() *System {
	t := *s
	t.Sources, t.Stations = slices.Clone(s.Sources), slices.Clone(s.Stations)
	for i := range t.Stations {
		t.Stations[i].Service = slices.Clone(t.Stations[i].Service)
	}
	return &t
}

package system

import (
	"maps"
	"slices"
)

// mostTries stands for retries without end, and bounds the copies along a route.
const mostTries = 1e6

// Flows returns a system with no forks that offers each station no more work than
// s does. It cannot be simulated, since its routes' shares count copies, and may
// sum to more than 1. In a storm, every try that can time out does.
func (s *System) Flows(storm bool) *System {
	if len(s.Forks) == 0 {
		return s
	}
	t := s.clone()
	t.Features, t.Forks = s.Features&^Forks, nil
	// A timeout's or a backoff's expression goes with its fork, and a rule's is a feature of its own.
	if !slices.ContainsFunc(s.Stations, func(s Station) bool { return s.varies() }) {
		t.Features &^= Expressions
	}
	lossy := slices.ContainsFunc(s.Stations, func(s Station) bool { return s.loses() }) || slices.ContainsFunc(s.Forks, (*Fork).Timed)
	flatten := func(r Route) Route {
		if r.Fork == nil {
			return r
		}
		f := flow{storm: storm, lossy: lossy, shares: map[int]float64{}}
		f.add(&r, 1)
		flat := Route{Stations: slices.Sorted(maps.Keys(f.shares))}
		for _, i := range flat.Stations {
			flat.Shares = append(flat.Shares, f.shares[i])
		}
		return flat
	}
	for i := range t.Sources {
		t.Sources[i].To = flatten(t.Sources[i].To)
	}
	for i := range t.Stations {
		next := slices.Clone(t.Stations[i].Next)
		for class, r := range next {
			next[class] = flatten(r)
		}
		t.Stations[i].Next = next
	}
	return t
}

// varies reports whether a station's service or patience is worked out for each customer.
func (s *Station) varies() bool {
	return s.Patience.Varying != nil || slices.ContainsFunc(s.Service, func(d Draw) bool { return d.Varying != nil })
}

// A flow counts the whole visits that a route is sure to send each station.
type flow struct {
	// lossy is set if any try might fail.
	storm, lossy bool
	shares       map[int]float64
}

func (f *flow) add(r *Route, weight float64) {
	fork := r.Fork
	if fork == nil {
		for i, share := range r.Shares {
			f.shares[r.Stations[i]] += float64(weight * share)
		}
		return
	}
	if !f.lossy {
		f.add(&fork.Then, weight)
	}
	if fork.Cancel && (f.lossy || fork.WaitFor < len(fork.Branches)) {
		return
	}
	if f.storm && fork.Timed() {
		weight = min(weight*(float64(fork.Retries)+1), mostTries)
	}
	for i := range fork.Branches {
		f.add(&fork.Branches[i], weight)
	}
}

package states

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

const (
	// The first horizon holds firstMoves of a middling stay, and firstDurations of the longest.
	firstMoves, firstDurations = 100, 16
	// It is up to rareFactor times that, to give the rarest move its chance.
	rareFactor = 16
)

// leaveLength readies the machine for warmup: auto, and warns if it can be absorbed.
// Within sets the times that count.
func (r *reader) leaveLength(spec.Fields) error {
	if !r.auto {
		return nil
	}
	listings := r.listings()
	reachable, _ := r.paths(func(i int) []int { return r.possibleSuccessors(i, listings) })
	r.horizon = r.firstHorizon(reachable, listings)
	for i, s := range r.states {
		next := r.possibleSuccessors(i, listings)
		stuck := len(next) == 0 || i != r.start && !slices.ContainsFunc(next, func(j int) bool { return j != i })
		if reachable[i] && stuck {
			r.warnings = append(r.warnings, engine.Warning{Code: engine.Unstable, Metric: s.name + ".share", Message: fmt.Sprintf(
				"the machine never leaves the state %q, so it has no steady state to find and the results depend on the length of the run; "+
					"lead out of that state, or remove warmup: auto to measure the time until it is reached", s.name)})
			break
		}
	}
	return nil
}

func (m *model) firstHorizon(reachable []bool, listings []int) float64 {
	var stays []float64
	var longest, rarest float64
	for i, s := range m.states {
		if !reachable[i] {
			continue
		}
		stay := s.duration.typical()
		for _, share := range s.shares {
			if !math.IsInf(stay, 1) {
				rarest = max(rarest, stay/share)
			}
		}
		for _, e := range s.race {
			event := &m.events[e.event]
			mean := event.typical()
			stay = min(stay, mean)
			if math.IsInf(mean, 1) {
				continue
			}
			rarest = max(rarest, mean)
			// A clock that runs on from state to state must have had time to fire.
			if listings[e.event] > 1 && !random.IsExponential(event.Distribution) {
				longest = max(longest, mean)
			}
		}
		if stay > 0 && !math.IsInf(stay, 1) {
			stays, longest = append(stays, stay), max(longest, stay)
		}
	}
	if len(stays) == 0 {
		return 1 // No time passes between moves, or there are none.
	}
	slices.Sort(stays)
	horizon := max(firstMoves*stays[(len(stays)-1)/2], firstDurations*longest)
	return max(horizon, min(rarest, rareFactor*horizon))
}

// typical returns a duration's mean, or its least value if it has no mean. It is
// +Inf for one that is absent or never ends.
func (t *timing) typical() float64 {
	if t.Distribution == nil {
		return math.Inf(1)
	}
	if mean := t.Mean(); !math.IsInf(mean, 1) {
		return mean
	}
	low, _ := t.Support()
	return low
}

// Search implements engine.Seeker.
func (m *model) Search() *engine.Search {
	if !m.auto {
		return nil
	}
	search := &engine.Search{Horizon: m.horizon}
	for _, s := range m.states {
		search.Levels, search.Totals = append(search.Levels, s.name+".share"), append(search.Totals, s.name+".visits")
	}
	return search
}

// Within implements engine.Seeker.
func (m *model) Within(warmup, horizon float64) engine.Model {
	within := *m
	within.warmup, within.horizon = warmup, horizon
	within.run = within.inTicks()
	return &within
}

package states

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// spread returns which states can be reached from some, along the given edges.
func spread(from []int, edges [][]int) []bool {
	reached := make([]bool, len(edges))
	for len(from) > 0 {
		i := from[len(from)-1]
		from = from[:len(from)-1]
		if !reached[i] {
			reached[i] = true
			from = append(from, edges[i]...)
		}
	}
	return reached
}

// paths returns which states the start leads to, and which lead to a final one.
func (m *model) paths(successors func(i int) []int) (reachable, mortal []bool) {
	forwards, backwards := make([][]int, len(m.states)), make([][]int, len(m.states))
	var finals []int
	for i := range m.states {
		forwards[i] = successors(i)
		for _, next := range forwards[i] {
			backwards[next] = append(backwards[next], i)
		}
		if m.states[i].final() {
			finals = append(finals, i)
		}
	}
	return spread([]int{m.start}, forwards), spread(finals, backwards)
}

// checkPaths warns of states that are never entered, and refuses a machine that
// has no horizon and may never end.
func (r *reader) checkPaths(spec.Fields) error {
	endless := math.IsInf(r.horizon, 1)
	reachable, mortal := r.paths(func(i int) []int { return r.states[i].successors() })
	for i, e := range r.stateNames.entries {
		switch {
		case !reachable[i]:
			r.warnings = append(r.warnings, engine.Warning{Code: "unreachable", Metric: e.Name + ".share",
				Message: fmt.Sprintf("the state %q cannot be reached from %q; lead to it, or remove it", e.Name, r.states[r.start].name)})
		case !mortal[i] && endless:
			return e.Key.Errorf("there is no horizon, and no final state can be reached from %q", e.Name).Hint("give a horizon, or lead to a final state, written {}")
		}
	}
	if !endless {
		return nil
	}
	return r.checkWaysOut()
}

// checkWaysOut refuses a machine that can end only by an event that is sure to lose, or never fires.
func (r *reader) checkWaysOut() error {
	listings := r.listings()
	reachable, mortal := r.paths(func(i int) []int { return r.possibleSuccessors(i, listings) })
	for i, e := range r.stateNames.entries {
		if reachable[i] && !mortal[i] {
			return e.Key.Errorf("there is no horizon, and no final state can be reached from %q: every way out needs an event that always loses its race, or has a rate of 0", e.Name).
				Hint("give a horizon, or list that event in the next state too, so that its clock runs on")
		}
	}
	return nil
}

// listings counts the races that each event is in.
func (m *model) listings() []int {
	listings := make([]int, len(m.events))
	for i := range m.states {
		for _, e := range m.states[i].race {
			listings[e.event]++
		}
	}
	return listings
}

// possibleSuccessors lists the states that can follow state i, less those behind an
// event that is sure to lose. listings counts the races that each event is in. A
// clock that may be carried in can have any time left, so it is never ruled out.
func (m *model) possibleSuccessors(i int, listings []int) []int {
	s := &m.states[i]
	if s.duration.never() {
		return nil
	}
	if len(s.race) == 0 {
		return s.successors()
	}
	loops := slices.ContainsFunc(s.race, func(e entrant) bool { return e.next == i })
	// The race is over by deadline, when the entrant numbered closer has fired.
	deadline, closer := math.Inf(1), 0
	for j, e := range s.race {
		if _, high := m.events[e.event].Support(); high < deadline {
			deadline, closer = high, j
		}
	}
	var next []int
	for j, e := range s.race {
		if m.events[e.event].never() {
			continue
		}
		if low, _ := m.events[e.event].Support(); loops || listings[e.event] > 1 || low < deadline || low == deadline && j <= closer {
			next = append(next, e.next)
		}
	}
	return next
}

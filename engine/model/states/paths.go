package states

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/spec"
)

// spread returns which states can be reached from some, along the given edges.
func spread(from []int, edges [][]int) []bool {
	reached := make([]bool, len(edges))
	for len(from) > 0 {
		i := from[len(from)-1]
		if from = from[:len(from)-1]; !reached[i] {
			reached[i] = true
			from = append(from, edges[i]...)
		}
	}
	return reached
}

// checkPaths warns of states that are never entered, and refuses a machine that
// has no horizon and may never end.
func (r *reader) checkPaths(spec.Fields) error {
	forwards, backwards := make([][]int, len(r.states)), make([][]int, len(r.states))
	var finals []int
	for i := range r.states {
		forwards[i] = r.states[i].successors()
		for _, next := range forwards[i] {
			backwards[next] = append(backwards[next], i)
		}
		if r.states[i].final() {
			finals = append(finals, i)
		}
	}
	reachable, mortal := spread([]int{r.start}, forwards), spread(finals, backwards)
	for i, e := range r.stateNames.entries {
		switch {
		case !reachable[i]:
			r.warnings = append(r.warnings, engine.Warning{Code: "unreachable", Metric: e.Name + ".share",
				Message: fmt.Sprintf("the state %q cannot be reached from %q; lead to it, or remove it", e.Name, r.states[r.start].name)})
		case !mortal[i] && math.IsInf(r.horizon, 1):
			return e.Key.Errorf("there is no horizon, and no final state can be reached from %q", e.Name).Hint("give a horizon, or lead to a final state, written {}")
		}
	}
	return nil
}

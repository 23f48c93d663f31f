package ledger

import "github.com/croupier-sim/croupier/internal/numeric/stats"

// glimpse is how many replications give a point of fixed count an interval to show.
const glimpse = 10

// FirstLook returns the count at which a running point first has something to
// show. With a fixed count nothing is judged, so that is after a few replications.
func (w *WorkingCopy) FirstLook(point int) uint64 {
	first, goal := shareOf(w.shard, point, layoutOf(w.plan, point).GetGoal())
	if fixed := goal.GetReplications(); fixed > 0 {
		return min(fixed, first+glimpse)
	}
	return stats.FirstLook(goal)
}

package ledger

import (
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
)

// glimpse is how many replications give a point of fixed count an interval to show.
const glimpse = 10

// FirstLook returns the position at which a running point first has something to
// show. With a fixed count nothing is judged, so that is after a few replications.
func (w *WorkingCopy) FirstLook(point int) uint64 {
	first, goal := shareOf(w.shard, point, layoutOf(w.plan, point).GetGoal())
	var stage warmup.Stage
	if p := w.open[point]; p != nil {
		stage = p.stage()
	}
	switch fixed := goal.GetReplications(); {
	case stage.Pilot():
		return stage.Position(warmup.Pilots)
	case fixed > 0:
		return stage.Position(min(fixed, first+glimpse))
	default:
		return stage.Position(stats.FirstLook(goal))
	}
}

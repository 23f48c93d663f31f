// Package race finds the best of a study's points in rounds, and says after each
// which are ruled out. It is pure, and gives the same bits on every CPU.
//
// A race can choose wrongly in two ways: a bound on the true best point against
// one of its rivals fails, or a bound on a constraint's figure does. Round r may
// spend 1/(r·(r+1)) of the chance of error, which adds up to all of it.
package race

import (
	"math"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// step divides the first round's count, so that sections are equal and antithetic pairs whole.
const step = 64

// A Race is what a plan says of its rounds.
type Race struct {
	plan *pb.Plan
	// first is the first round's count, and alpha the chance of error allowed.
	first uint64
	alpha float64
}

// Of returns a plan's race, or nil if it has none.
func Of(plan *pb.Plan) *Race {
	if plan.GetBest().GetWithin() == nil {
		return nil
	}
	r := &Race{plan: plan, first: step, alpha: 1}
	for _, layout := range plan.GetLayouts() {
		least := min(layout.GetGoal().GetMin(), math.MaxInt64)
		r.first = max(r.first, (least+step-1)/step*step)
		r.alpha = min(r.alpha, 1-layout.GetGoal().GetConfidence())
	}
	return r
}

func (r *Race) layout(point int) *pb.Layout {
	return r.plan.GetLayouts()[r.plan.GetPoints()[point].GetLayout()]
}

// CountAfter returns a point's count in the first round that needs more than n
// replications, or else its max.
func (r *Race) CountAfter(point int, n uint64) uint64 {
	count := r.first
	for count <= n && count <= math.MaxInt64 {
		count *= 2
	}
	return min(count, r.layout(point).GetGoal().GetMax())
}

// Count returns the count that a standing takes its point to. Before the first round the standing is nil.
func (r *Race) Count(point int, s *pb.RaceStanding) uint64 {
	if s == nil {
		return r.CountAfter(point, 0)
	}
	return s.GetCount()
}

// Open reports whether a standing, which may be nil, waits for another round.
func Open(s *pb.RaceStanding) bool { return s.GetOutcome() == pb.RaceOutcome_RACE_OUTCOME_UNSPECIFIED }

// State returns the state in which a closed standing leaves its point. That is
// running if the point goes on to the study's precision.
func (r *Race) State(s *pb.RaceStanding) pb.PointState {
	switch s.GetOutcome() {
	case pb.RaceOutcome_RACE_OUTCOME_WON, pb.RaceOutcome_RACE_OUTCOME_SURVIVED:
		if r.plan.GetBest().GetPrecise() {
			return pb.PointState_POINT_STATE_RUNNING
		}
		return pb.PointState_POINT_STATE_MET
	case pb.RaceOutcome_RACE_OUTCOME_LED, pb.RaceOutcome_RACE_OUTCOME_UNDECIDED:
		return pb.PointState_POINT_STATE_NOT_MET
	default:
		return pb.PointState_POINT_STATE_ELIMINATED
	}
}

// tails returns the chance with which each one-sided bound of a round may fail:
// one between two points, one on a constraint's figure, and one on the winner's objective.
func (r *Race) tails(round uint32) (rivals, constraints, winner float64) {
	best, points := r.plan.GetBest(), float64(len(r.plan.GetPoints()))
	whole := r.alpha / (float64(round) * float64(round+1))
	share := whole
	if !best.GetKnown() && len(best.GetConstraints()) > 0 {
		share /= 2
	}
	return share / max(points-1, 1), share / (points * float64(max(len(best.GetConstraints()), 1))), whole / (2 * points)
}

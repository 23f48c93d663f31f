package ledger

import (
	"cmp"
	"math"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/numeric/race"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Status returns the study's progress in brief, for the caller to add to. It
// reads no pieces.
func (s *Study) Status() *pb.Status {
	if s.archived != nil {
		return proto.CloneOf(s.archived.GetStatus())
	}
	status := &pb.Status{Study: s.Head, Points: uint32(len(s.Points)), PointsEnded: uint32(s.Ended)}
	// A point that has not begun is guessed to need what the others did.
	var expected, begun, unknown float64
	rounds := race.Of(s.Plan)
	for i, p := range s.Points {
		first, goal := s.Share(i)
		if goal == nil {
			continue
		}
		status.Replications += p.GetReplications()
		switch p.GetState() {
		case pb.PointState_POINT_STATE_FAILED:
			status.PointsFailed++
		case pb.PointState_POINT_STATE_NOT_MET:
			status.PointsNotMet++
		case pb.PointState_POINT_STATE_ELIMINATED:
			status.PointsEliminated++
		default:
		}
		if !ended(p) && s.Running() && warmup.Seeking(cmp.Or(p.GetWindow(), warmup.Begin(s.Plan.GetPoints()[i].GetSearch()))) {
			status.PointsSeeking++
		}
		if standing := p.GetStanding(); rounds != nil && s.Running() && !ended(p) && race.Open(standing) {
			// Nothing tells how many rounds are to come, so one more is guessed.
			expected += float64(rounds.CountAfter(i, rounds.Count(i, standing)))
			status.RaceRound = max(status.RaceRound, standing.GetRound()+1)
			status.PointsRacing++
			continue
		}
		if p == nil && goal.GetReplications() == 0 {
			unknown++
			continue
		}
		begun++
		if p != nil && p.GetState() != pb.PointState_POINT_STATE_RUNNING {
			expected += float64(p.GetReplications())
			continue
		}
		if fixed := goal.GetReplications(); fixed > 0 {
			expected += float64(fixed - first)
			continue
		}
		summaries, err := Summaries(p.GetSummaries())
		if err != nil || len(summaries) == 0 || len(summaries) != len(s.Layout(i).GetMetrics()) {
			expected += float64(stats.FirstLook(goal))
			continue
		}
		expected += float64(stats.Expected(goal, p.GetReplications(), summaries))
		if status.Gap == nil {
			status.Gap = widestGap(i, s.Layout(i), summaries)
		}
	}
	expected += unknown * expected / max(begun, 1)
	status.ReplicationsExpected = max(uint64(min(expected, math.MaxInt64)), status.Replications)
	return status
}

// widestGap returns the target that needs the most replications.
func widestGap(point int, layout *pb.Layout, summaries []*stats.Summary) *pb.Gap {
	var gap *pb.Gap
	most := -1.0
	for _, target := range layout.GetGoal().GetTargets() {
		a := stats.EstimatorOf(target, summaries).Assess(layout.GetGoal(), target)
		if a.Needed > most && !math.IsNaN(a.HalfWidth) {
			most = a.Needed
			name := cmp.Or(target.GetEstimate().GetName(), layout.GetMetrics()[target.GetMetric()].GetName())
			gap = &pb.Gap{Point: uint32(point), Metric: name, HalfWidth: a.HalfWidth, Wanted: a.Wanted, NearZero: a.NearZero}
		}
	}
	for i, a := range stats.AssessIndices(layout.GetGoal(), summaries) {
		if a.Needed > most && !math.IsNaN(a.HalfWidth) {
			most = a.Needed
			name := layout.GetMetrics()[layout.GetGoal().GetSensitivity().GetMetrics()[i]].GetName()
			gap = &pb.Gap{Point: uint32(point), Metric: "indices of " + name, HalfWidth: a.HalfWidth, Wanted: a.Wanted}
		}
	}
	return gap
}

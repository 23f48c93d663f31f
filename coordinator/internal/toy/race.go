package toy

import (
	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/numeric/race"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Race makes the model a race, in which later points have greater values of the
// first metric. Each constraint has the same limit at every point.
func (m Model) Race(best *pb.Best, limits ...float64) {
	m.Plan.Best = best
	for _, layout := range m.Plan.GetLayouts() {
		layout.Metrics[0].Carry = &pb.Carry{Sections: true}
	}
	for i, p := range m.Plan.GetPoints() {
		p.Objective, p.Limits = float64(i), limits
	}
}

// runRace makes the model's race, if it has one, a whole round at a time. It
// leaves running the points that go on to a precision, and those that will fail.
func (m Model) runRace(points []*pb.Progress) error {
	r := race.Of(m.Plan)
	standings := make([]*pb.RaceStanding, len(points))
	failed := make([]bool, len(points))
	for r != nil {
		summaries := make([][]*stats.Summary, len(points))
		for i, p := range points {
			if p.GetState() != pb.PointState_POINT_STATE_RUNNING || failed[i] || !race.Open(standings[i]) {
				continue
			}
			n := r.Count(i, standings[i])
			if n > p.GetReplications() && p.GetReplications() > 0 {
				p.Prefixes = append(p.Prefixes, prefixOf(p))
			}
			outcome := m.Run(&pb.Batch{Point: uint32(i), First: warmup.StageOf(p.GetWindow()).Position(0)}, n)
			p.Replications, p.Summaries, p.Ignored = n, outcome.GetBatch().GetSummaries(), outcome.GetBatch().GetIgnored()
			failed[i] = outcome.GetFailure() != nil
			if failed[i] {
				continue
			}
			var err error
			summaries[i], err = ledger.Summaries(p.GetSummaries())
			if err != nil {
				return err
			}
		}
		judged := r.Judge(standings, summaries)
		if len(judged) == 0 {
			break
		}
		for _, s := range judged {
			p := points[s.GetPoint()]
			p.Standing, standings[s.GetPoint()] = s, s
			if !race.Open(s) {
				p.State = r.State(s)
			}
		}
	}
	return nil
}

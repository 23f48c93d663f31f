package result

import (
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// How a race ended for a point, beside Running, Failed and NoMean.
const (
	Won = "won"
	// Survived is for a point that was not ruled out when another won.
	Survived   = "survived"
	Beaten     = "beaten"
	Infeasible = "infeasible"
	// Led and Undecided are for the points left in a race that nobody won.
	Led       = "led"
	Undecided = "undecided"
)

var outcomes = map[pb.RaceOutcome]string{
	pb.RaceOutcome_RACE_OUTCOME_UNSPECIFIED: Running,
	pb.RaceOutcome_RACE_OUTCOME_WON:         Won,
	pb.RaceOutcome_RACE_OUTCOME_SURVIVED:    Survived,
	pb.RaceOutcome_RACE_OUTCOME_BEATEN:      Beaten,
	pb.RaceOutcome_RACE_OUTCOME_INFEASIBLE:  Infeasible,
	pb.RaceOutcome_RACE_OUTCOME_NO_VALUE:    NoMean,
	pb.RaceOutcome_RACE_OUTCOME_LED:         Led,
	pb.RaceOutcome_RACE_OUTCOME_UNDECIDED:   Undecided,
}

var feasibilities = map[pb.Feasibility]string{
	pb.Feasibility_FEASIBILITY_UNSPECIFIED: InDoubt,
	pb.Feasibility_FEASIBILITY_HOLDS:       Holds,
	pb.Feasibility_FEASIBILITY_BROKEN:      Broken,
}

// Within is how near the true best a race's winner must be. One of the two is above 0.
type Within struct {
	Absolute float64 `json:"absolute,omitempty"`
	Relative float64 `json:"relative,omitempty"`
}

func (w *Within) String() string {
	if w.Relative > 0 {
		return brief(100*w.Relative) + "%"
	}
	return brief(w.Absolute)
}

// A Standing is how a point fared in a race.
type Standing struct {
	Outcome string `json:"outcome"`
	// Round is the last in which it was judged, from 1.
	Round uint32 `json:"round"`
	// Replications is the count on which its outcome was decided, or 0 while it has none.
	Replications uint64 `json:"replications"`
	// BeatenBy is nil unless the outcome is Beaten.
	BeatenBy *int `json:"beaten_by,omitempty"`
}

// soundStanding says that a standing, which may be nil, fits the plan.
func (c *contest) soundStanding(s *pb.RaceStanding) bool {
	verdicts := s.GetConstraints()
	return outcomes[s.GetOutcome()] != "" && uint64(s.GetBeatenBy()) < uint64(len(c.objective.entries)) &&
		(len(verdicts) == 0 || len(verdicts) == len(c.constraints)) &&
		!slices.ContainsFunc(verdicts, func(f pb.Feasibility) bool { return feasibilities[f] == "" })
}

// reportRace decides nothing anew, so that the result cannot contradict the rounds.
func (c *contest) reportRace(best *Best, points []Point) {
	best.Within = &Within{c.goal.GetWithin().GetAbsolute(), c.goal.GetWithin().GetRelative()}
	for i := range points {
		p, standing := &points[i], c.record.GetPoints()[i].GetStanding()
		p.Race = &Standing{Outcome: outcomes[standing.GetOutcome()], Round: standing.GetRound()}
		if p.Race.Outcome != Running {
			p.Race.Replications = standing.GetCount()
		} else if p.State == NotMet {
			p.Race.Outcome = Undecided
		}
		if p.State == Failed {
			p.Race.Outcome = Failed
		}
		switch p.Race.Outcome {
		case Won, Led:
			best.Point, best.CILow, best.CIHigh = new(i), Number(standing.GetLow()), Number(standing.GetHigh())
			if p.Replications > standing.GetCount() {
				c.narrow(best)
			}
		case Beaten:
			p.Race.BeatenBy = new(int(standing.GetBeatenBy()))
		case Running, Failed, NoMean:
			best.Unranked = append(best.Unranked, Unranked{i, p.Race.Outcome})
		}
		if p.State == Eliminated {
			p.dropTargets()
		} else if p.Feasibility() != Broken {
			best.Candidates = append(best.Candidates, i)
		}
	}
}

// narrow gives a winner that ran on after the race the interval of a point chosen
// without one, if that can be trusted and is narrower. Either holds alone, but their overlap might not.
func (c *contest) narrow(best *Best) {
	low, high := c.objective.chosen(*best.Point)
	if !c.objective.entries[*best.Point].skewed && low < high && high-low < best.CIHigh-best.CILow {
		best.CILow, best.CIHigh = low, high
	}
}

// dropTargets withdraws the precision that was asked of a point.
func (p *Point) dropTargets() {
	for _, m := range p.Figures() {
		if t := m.Value.Target; t != nil {
			t.Wanted, t.Met = None(), nil
		}
	}
}

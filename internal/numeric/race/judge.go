package race

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// mostLeaders is how many of the best points each of the others is compared with.
	mostLeaders = 64
	// giveUpRare is the count at which a figure with no value puts its point out, if other metrics have values.
	giveUpRare = 100 * stats.GiveUpEmpty
)

// An entrant is a point in one round.
type entrant struct {
	*pb.RaceStanding
	objective *figure
	// feasible says that every constraint is shown to hold.
	feasible bool
	// spent says that more replications would tell no more of it.
	spent bool
}

// A round holds the levels of one round's bounds.
type round struct {
	*Race
	number uint32
	// halves is for each of two points whose bounds are made apart.
	rivals, halves, constraints, winner *level
}

// Judge ends a round. It takes every point's standing, and the summaries of the
// points still in the race, each at its Count. A point that has failed has an
// open standing and no summaries. It returns the standings that follow for those with summaries.
func (r *Race) Judge(standings []*pb.RaceStanding, summaries [][]*stats.Summary) []*pb.RaceStanding {
	d := round{Race: r, number: 1}
	for _, s := range standings {
		d.number = max(d.number, s.GetRound()+1)
	}
	rivals, constraints, winner := r.tails(d.number)
	d.rivals, d.halves, d.constraints, d.winner = newLevel(rivals), newLevel(rivals/2), newLevel(constraints), newLevel(winner)

	var next []*pb.RaceStanding
	var field []*entrant
	for i, pooled := range summaries {
		if pooled != nil {
			e := d.enter(i, standings[i], pooled)
			next, field = append(next, e.RaceStanding), append(field, e)
		}
	}
	out := func(e *entrant) bool { return !Open(e.RaceStanding) }
	field = slices.DeleteFunc(field, out)
	ranked := rank(field)
	d.eliminate(field, ranked)
	field, ranked = slices.DeleteFunc(field, out), slices.DeleteFunc(ranked, out)

	// A leader that cannot be trusted yet does not keep another from winning.
	trusted := max(0, slices.IndexFunc(ranked, func(e *entrant) bool { return e.objective.trusted() }))
	switch won := len(ranked) > 0 && d.wins(ranked[trusted], field); {
	case won && !compromised(standings, summaries):
		d.close(field, ranked[trusted:], pb.RaceOutcome_RACE_OUTCOME_WON, pb.RaceOutcome_RACE_OUTCOME_SURVIVED)
	case won, !slices.ContainsFunc(field, d.grows):
		d.close(field, ranked, pb.RaceOutcome_RACE_OUTCOME_LED, pb.RaceOutcome_RACE_OUTCOME_UNDECIDED)
	default:
		for _, e := range field {
			if !e.objective.exact || !e.feasible {
				e.Count = r.CountAfter(int(e.GetPoint()), e.GetCount())
			}
		}
	}
	return next
}

// enter works out a point's figures, and the verdicts on its constraints.
func (d round) enter(i int, before *pb.RaceStanding, summaries []*stats.Summary) *entrant {
	best, planned := d.plan.GetBest(), d.plan.GetPoints()[i]
	e := &entrant{RaceStanding: &pb.RaceStanding{Point: uint32(i), Round: d.number, Count: d.Count(i, before)}}
	if best.GetKnown() {
		e.objective = exactFigure(signOf(best.GetMaximize()) * planned.GetObjective())
	} else {
		e.objective = d.figure(i, best.GetMetric(), signOf(best.GetMaximize()), summaries, d.rivals)
	}
	e.spent = e.objective.spent(d.rivals)
	empty := math.IsNaN(e.objective.value)

	e.Constraints = make([]pb.Feasibility, len(best.GetConstraints()))
	copy(e.Constraints, before.GetConstraints())
	for c, constraint := range best.GetConstraints() {
		if e.Constraints[c] != pb.Feasibility_FEASIBILITY_UNSPECIFIED {
			continue
		}
		sign := signOf(constraint.GetAtLeast())
		f := d.figure(i, constraint.GetMetric(), sign, summaries, d.constraints)
		e.Constraints[c] = d.verdict(f, sign*planned.GetLimits()[c])
		if e.Constraints[c] == pb.Feasibility_FEASIBILITY_UNSPECIFIED {
			e.spent, empty = e.spent && f.spent(d.constraints), empty || math.IsNaN(f.value)
		}
	}
	e.feasible = !slices.ContainsFunc(e.Constraints, func(f pb.Feasibility) bool { return f != pb.Feasibility_FEASIBILITY_HOLDS })

	giveUp := uint64(stats.GiveUpEmpty)
	if slices.ContainsFunc(summaries, func(s *stats.Summary) bool { return s.N() > 0 }) {
		giveUp = giveUpRare
	}
	switch {
	case slices.Contains(e.Constraints, pb.Feasibility_FEASIBILITY_BROKEN):
		e.Outcome = pb.RaceOutcome_RACE_OUTCOME_INFEASIBLE
	case empty && e.GetCount() >= min(giveUp, d.layout(i).GetGoal().GetMax()):
		e.Outcome = pb.RaceOutcome_RACE_OUTCOME_NO_VALUE
	}
	return e
}

// signOf gives the factor that makes less better.
func signOf(moreIsBetter bool) float64 {
	if moreIsBetter {
		return -1
	}
	return 1
}

// verdict says whether a figure is at most a limit.
func (d round) verdict(f *figure, limit float64) pb.Feasibility {
	switch low, high := d.constraints.bounds(f); {
	case f.trusted() && high <= limit:
		return pb.Feasibility_FEASIBILITY_HOLDS
	case (f.binary || f.lowSafe) && low > limit:
		return pb.Feasibility_FEASIBILITY_BROKEN
	default:
		return pb.Feasibility_FEASIBILITY_UNSPECIFIED
	}
}

// rank returns the points that are shown feasible and have an objective, best first.
func rank(field []*entrant) []*entrant {
	ranked := slices.DeleteFunc(slices.Clone(field), func(e *entrant) bool { return !e.feasible || math.IsNaN(e.objective.value) })
	slices.SortStableFunc(ranked, func(a, b *entrant) int { return cmp.Compare(a.objective.value, b.objective.value) })
	return ranked
}

// eliminate puts out the points that one of the leaders is shown to beat.
func (d round) eliminate(field, ranked []*entrant) {
	leaders := slices.DeleteFunc(slices.Clone(ranked), func(e *entrant) bool { return !e.objective.trusted() })
	leaders = leaders[:min(len(leaders), mostLeaders)]
	for _, e := range field {
		for _, leader := range leaders {
			if leader.objective.value < e.objective.value && d.behindBy(e.objective, leader.objective) > 0 {
				e.Outcome, e.BeatenBy = pb.RaceOutcome_RACE_OUTCOME_BEATEN, leader.GetPoint()
				break
			}
		}
	}
}

// behindBy is a lower bound on a rival's objective less a leader's. It is NaN if none can be trusted.
func (d round) behindBy(rival, leader *figure) float64 {
	paired := !d.plan.GetIndependent() && rival.normal && leader.normal
	switch {
	case !leader.trusted() || !rival.binary && !rival.lowSafe:
		return math.NaN()
	case paired || !rival.binary && !leader.binary:
		return d.rivals.leastDifference(rival, leader)
	}
	low, _ := d.halves.bounds(rival)
	_, high := d.halves.bounds(leader)
	return low - high
}

// wins reports whether no point left can be better than a leader by more than the tolerance.
func (d round) wins(leader *entrant, field []*entrant) bool {
	within := d.plan.GetBest().GetWithin()
	tolerance := within.GetAbsolute()
	if share := within.GetRelative(); share > 0 {
		// The share is of the true best's size, which may be less than the leader's by the tolerance.
		low, high := d.winner.bounds(leader.objective)
		tolerance = max(share*low/(1+share), -share*high, 0)
	}
	return !slices.ContainsFunc(field, func(e *entrant) bool {
		return e != leader && !(d.behindBy(e.objective, leader.objective) >= -tolerance)
	})
}

// compromised reports whether a point that beat another has failed since, so that
// the best of those that remain may be out. It holds too if the race is over already.
func compromised(standings []*pb.RaceStanding, summaries [][]*stats.Summary) bool {
	return slices.ContainsFunc(standings, func(s *pb.RaceStanding) bool {
		switch by := int(s.GetBeatenBy()); s.GetOutcome() {
		case pb.RaceOutcome_RACE_OUTCOME_BEATEN:
			return by < len(standings) && Open(standings[by]) && summaries[by] == nil
		case pb.RaceOutcome_RACE_OUTCOME_WON, pb.RaceOutcome_RACE_OUTCOME_LED, pb.RaceOutcome_RACE_OUTCOME_UNDECIDED:
			return true
		default:
			return false
		}
	})
}

// grows reports whether another round would tell more of a point.
func (d round) grows(e *entrant) bool {
	return !e.spent && e.GetCount() < d.layout(int(e.GetPoint())).GetGoal().GetMax()
}

// close ends the race, with one outcome for the first of the ranked and another for the rest.
func (d round) close(field, ranked []*entrant, first, rest pb.RaceOutcome) {
	for _, e := range field {
		e.Outcome = rest
	}
	if len(ranked) == 0 {
		return
	}
	e := ranked[0]
	e.Outcome = first
	low, high := d.winner.bounds(e.objective)
	if d.plan.GetBest().GetMaximize() {
		low, high = -high, -low
	}
	e.Low, e.High = low+0, high+0 // Adding 0 drops the sign of a zero.
}

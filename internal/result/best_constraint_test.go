package result

import (
	"math/rand/v2"
	"slices"
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// fewest asks for the first point whose x keeps a bound.
func fewest(atLeast bool, limit float64, columns ...[]float64) *pb.Record {
	record := contestOf(columns...)
	record.Plan.Params, record.Plan.Swept = []string{"n"}, []string{"n"}
	record.Plan.Best = &pb.Best{Metric: "n", Known: true, Constraints: []*pb.Constraint{{Metric: "x", AtLeast: atLeast, Bound: "b"}}}
	for i, p := range record.Plan.Points {
		p.Params, p.Objective, p.Limits = []*pb.Value{{Value: &pb.Value_Number{Number: float64(i)}}}, float64(i), []float64{limit}
	}
	return record
}

func TestConstraints(t *testing.T) {
	spiked := append(around(1)[1:], 60)
	for name, c := range map[string]struct {
		record                 *pb.Record
		answer                 string
		candidates, infeasible []int
	}{
		// Student's t with 99 degrees of freedom is 2.158 at 0.05/3.
		"clear":    {fewest(true, 5, around(4.78), around(5.22), around(9)), "n = 1 is the least that keeps x >= b", []int{1}, []int{0}},
		"in doubt": {fewest(true, 5, around(4.79), around(5.21), around(9)), "n = 2 is the least that is shown to keep x >= b", []int{0, 1, 2}, nil},
		"none":     {fewest(false, 5, around(6), around(7)), "no point keeps x <= b", nil, []int{0, 1}},
		// After 100 hits in 100, Clopper and Pearson's bound at 0.025 is 0.9638.
		"all hits":       {fewest(true, 0.963, same(1)), "n = 0 is the least that keeps x >= b", []int{0}, nil},
		"too few hits":   {fewest(true, 0.964, same(1)), "no point is shown to keep x >= b", []int{0}, nil},
		"towards a tail": {fewest(false, 5, spiked), "no point is shown to keep x <= b", []int{0}, nil},
		"away from it":   {fewest(true, 0, spiked), "n = 0 is the least that keeps x >= b", []int{0}, nil},
	} {
		b := mustBuild(t, c.record).Best
		if b.Answer != c.answer || !slices.Equal(b.Candidates, c.candidates) || !slices.Equal(b.Infeasible, c.infeasible) {
			t.Errorf("%s: %+v", name, b)
		}
	}
}

// Ten points just break the bound, and all tie: the worst case both for the verdicts and for the winner's interval.
func TestVerdictsAndTheWinnersIntervalHoldTheirConfidence(t *testing.T) {
	const trials = 500
	source, feasible, missed := rand.New(rand.NewPCG(3, 4)), 0, 0
	for range trials {
		columns := make([][]float64, 10)
		for i := range 10 * 20 {
			columns[i%10] = append(columns[i%10], source.NormFloat64())
		}
		if mustBuild(t, fewest(true, 1e-9, columns...)).Best.Point != nil {
			feasible++
		}
		if b := mustBuild(t, contestOf(columns...)).Best; !(b.CILow <= 0 && 0 <= b.CIHigh) {
			missed++
		}
	}
	// 5% is 25 trials, give or take 5.
	if feasible == 0 || feasible > 35 || missed == 0 || missed > 25 {
		t.Errorf("of %d trials, %d found a feasible point and %d missed the winner's mean", trials, feasible, missed)
	}
}

func TestARaceIsReportedAsItWasDecided(t *testing.T) {
	// The pooled values say the opposite of each standing.
	record := fewest(true, 5, around(9), around(1), around(9))
	record.Plan.Best.Within = &pb.Within{Absolute: 0.5}
	broken, holds := []pb.Feasibility{pb.Feasibility_FEASIBILITY_BROKEN}, []pb.Feasibility{pb.Feasibility_FEASIBILITY_HOLDS}
	record.Points[0].Standing = &pb.RaceStanding{Round: 1, Count: 100, Outcome: pb.RaceOutcome_RACE_OUTCOME_INFEASIBLE, Constraints: broken}
	record.Points[1].Standing = &pb.RaceStanding{Round: 2, Count: 100, Outcome: pb.RaceOutcome_RACE_OUTCOME_WON, Constraints: holds, Low: 1, High: 1}
	record.Points[2].Standing = &pb.RaceStanding{Round: 2, Count: 100, Outcome: pb.RaceOutcome_RACE_OUTCOME_BEATEN, BeatenBy: 1}
	record.Points[0].State, record.Points[2].State = pb.PointState_POINT_STATE_ELIMINATED, pb.PointState_POINT_STATE_ELIMINATED
	r := mustBuild(t, record)
	b, last := r.Best, r.Points[2]
	if b.Answer != "n = 1 is the least that keeps x >= b" || b.CILow != 1 || !slices.Equal(b.Candidates, []int{1}) || !slices.Equal(b.Infeasible, []int{0}) {
		t.Errorf("%+v", b)
	}
	if last.State != Eliminated || *last.Race.BeatenBy != 1 || last.Feasibility() != InDoubt || last.Metrics[0].Value.Target.Met != nil {
		t.Errorf("%+v", last)
	}
	if err := r.check(); err != nil {
		t.Error(err)
	}
	record.Points[2].Standing.BeatenBy = 3
	if _, err := Build(record); err == nil {
		t.Error("a point was beaten by one that is not there")
	}
}

func TestAWinnerThatRanOnGetsANarrowerInterval(t *testing.T) {
	// Student's t with 99 degrees of freedom is 2.276 at 0.05/4.
	for raced, want := range map[uint64]Number{100: 2, 50: 1.2276} {
		record := contestOf(around(1), around(9))
		record.Plan.Best.Within = &pb.Within{Absolute: 0.5}
		record.Points[0].Standing = &pb.RaceStanding{Round: 1, Count: raced, Outcome: pb.RaceOutcome_RACE_OUTCOME_WON, High: 2}
		record.Points[1].Standing = &pb.RaceStanding{Round: 1, Count: raced, Outcome: pb.RaceOutcome_RACE_OUTCOME_SURVIVED}
		if got := mustBuild(t, record).Best.CIHigh; !(want-0.001 < got && got < want+0.001) {
			t.Errorf("after a race of %d, the upper bound is %v, not %v", raced, got, want)
		}
	}
}

package race

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	won        = pb.RaceOutcome_RACE_OUTCOME_WON
	survived   = pb.RaceOutcome_RACE_OUTCOME_SURVIVED
	beaten     = pb.RaceOutcome_RACE_OUTCOME_BEATEN
	infeasible = pb.RaceOutcome_RACE_OUTCOME_INFEASIBLE
	noValue    = pb.RaceOutcome_RACE_OUTCOME_NO_VALUE
	led        = pb.RaceOutcome_RACE_OUTCOME_LED
	undecided  = pb.RaceOutcome_RACE_OUTCOME_UNDECIDED
	failed     = pb.RaceOutcome_RACE_OUTCOME_UNSPECIFIED
)

// A trial is a race on the metric x, under common streams.
type trial struct {
	best   *pb.Best
	points int
	limit  float64
	x      func(point int, u, z float64) float64
	// firstFailsAt is a count that point 0 does not reach, or 0.
	firstFailsAt uint64
}

func (c trial) run(seed uint64) []*pb.RaceStanding {
	carry := &pb.Carry{Sections: true}
	c.best.Metric = "x"
	plan := &pb.Plan{Best: c.best, Layouts: []*pb.Layout{{Metrics: []*pb.Metric{{Name: "x", Carry: carry}}, Goal: &pb.Goal{Max: 1 << 15, Confidence: 0.95}}}}
	for i := range c.points {
		plan.Points = append(plan.Points, &pb.PlannedPoint{Objective: float64(i), Limits: []float64{c.limit}})
	}
	r, standings := Of(plan), make([]*pb.RaceStanding, c.points)
	for {
		summaries := make([][]*stats.Summary, c.points)
		for i, s := range standings {
			if !Open(s) || i == 0 && r.Count(i, s) == c.firstFailsAt {
				continue
			}
			random, xs := rand.New(rand.NewPCG(seed, 0)), make([]float64, r.Count(i, s))
			for j := range xs {
				xs[j] = c.x(i, random.Float64(), random.NormFloat64())
			}
			a := stats.NewAccumulator(false).Carry(carry)
			a.AddFrom(0, xs)
			summaries[i] = []*stats.Summary{a.Take()}
		}
		next := r.Judge(standings, summaries)
		if len(next) == 0 {
			return standings
		}
		for _, s := range next {
			standings[s.GetPoint()] = s
		}
	}
}

func within(tolerance float64) *pb.Best { return &pb.Best{Within: &pb.Within{Absolute: tolerance}} }

func cheapest() *pb.Best {
	return &pb.Best{Known: true, Within: &pb.Within{Absolute: 0.5}, Constraints: []*pb.Constraint{{Metric: "x", AtLeast: true}}}
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func TestOutcomes(t *testing.T) {
	type outcomes = []pb.RaceOutcome
	shifted := func(i int, _, z float64) float64 { return float64(i) + z }
	turned := func(i int, u, z float64) float64 { return []float64{z, u - 0.5, 100 + z}[i] }
	share := func(i int, u, _ float64) float64 { return indicator(u < 0.7+0.08*float64(i)) }
	for name, c := range map[string]struct {
		trial
		want outcomes
	}{
		"least":     {trial{best: within(0.1), x: shifted}, outcomes{won, beaten, beaten}},
		"greatest":  {trial{best: &pb.Best{Maximize: true, Within: &pb.Within{Relative: 0.01}}, x: shifted}, outcomes{beaten, beaten, won}},
		"alone":     {trial{best: within(0.1), x: shifted}, outcomes{won}},
		"identical": {trial{best: within(0.1), x: func(_ int, _, z float64) float64 { return z }}, outcomes{won, survived}},
		"constants": {trial{best: within(1e-9), x: func(i int, _, _ float64) float64 { return 1e6 - float64(i)/1e3 }}, outcomes{beaten, won}},
		"too close": {trial{best: within(1e-6), x: func(_ int, _, z float64) float64 { return z }}, outcomes{led, undecided}},
		"no value": {trial{best: within(0.1), x: func(i int, u, z float64) float64 { return z + math.Sqrt(u+float64(i)-1.5) }},
			outcomes{noValue, won, beaten}},
		"cheapest that suffices": {trial{best: cheapest(), limit: 0.8, x: share}, outcomes{infeasible, infeasible, won, beaten}},
		"none suffices":          {trial{best: cheapest(), limit: 0.99, x: share}, outcomes{infeasible, infeasible}},
		"on the limit":           {trial{best: cheapest(), limit: 0.7, x: share}, outcomes{undecided, led, beaten}},
		"the beater fails": {trial{best: within(0.01), firstFailsAt: 128, x: func(i int, u, z float64) float64 {
			return turned(i, u, z) + []float64{0, 0.3, 0}[i]
		}}, outcomes{failed, led, beaten}},
	} {
		c.points = len(c.want)
		var got outcomes
		for _, s := range c.run(1) {
			got = append(got, s.GetOutcome())
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestAPointThatIsSettledRests(t *testing.T) {
	s := trial{best: cheapest(), points: 2, limit: 0.02, x: func(i int, _, z float64) float64 { return 5*float64(i) + z }}.run(1)
	if s[1].GetOutcome() != won || s[1].GetCount() > 128 || s[0].GetCount() < 1000 {
		t.Errorf("the standings are %v", s)
	}
}

// Point 1 costs a little more nearly always, and far less now and then. Neither point is skewed, but their difference is.
func TestARareGainIsNotOverlooked(t *testing.T) {
	c := trial{best: within(0.01), points: 2, x: func(i int, u, z float64) float64 { return z + float64(i)*(0.02-3*indicator(u < 0.02)) }}
	const trials = 40
	wrong, missed := 0, 0
	for seed := range uint64(trials) {
		s := c.run(seed)[1]
		if s.GetOutcome() != won {
			wrong++
		} else if s.GetLow() > -0.04 || s.GetHigh() < -0.04 {
			missed++
		}
	}
	if wrong > 2 || missed > 2 {
		t.Errorf("in %d trials the best lost %d times, and its bounds missed %d times", trials, wrong, missed)
	}
}

func TestBoundsOnAProportionAreClopperAndPearsons(t *testing.T) {
	// With no miss in n, the lower bound is the nth root of the tail.
	low, high := newLevel(1e-6).bounds(&figure{value: -1, count: 64, binary: true, sign: -1})
	if want := math.Pow(1e-6, 1.0/64); low != -1 || math.Abs(high+want) > 1e-9 {
		t.Errorf("the bounds are %v and %v, want -1 and %v", low, high, -want)
	}
}

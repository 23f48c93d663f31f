package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	sdOf       = pb.Function_FUNCTION_SD
	quantileOf = pb.Function_FUNCTION_QUANTILE
	tailMeanOf = pb.Function_FUNCTION_TAIL_MEAN
)

func single(function pb.Function, level float64) *pb.Estimate {
	return &pb.Estimate{Formula: "s0", Statistics: []*pb.Statistic{{Function: function, Level: level}}}
}

// estimated works an estimate out from a column of values for each metric.
func estimated(e *pb.Estimate, columns ...[]float64) *Estimate {
	carries, summaries := make([]*pb.Carry, len(columns)), make([]*Summary, len(columns))
	for _, s := range e.GetStatistics() {
		carries[s.GetMetric()] = Require(carries[s.GetMetric()], s, FineTails)
	}
	for m, xs := range columns {
		summaries[m] = carrying(carries[m], 0, xs)
	}
	return NewEstimate(e, summaries)
}

func TestQuantilesAndTailMeansLieWithinTheirResolution(t *testing.T) {
	const n = 10_000
	for name, from := range awkward {
		if name == "any bits" || name == "gaps" {
			continue
		}
		xs := drawn(rand.New(rand.NewPCG(7, 8)), from, n)
		summaries, sorted := []*Summary{carrying(&pb.Carry{Tails: FineTails}, 0, xs)}, slices.Sorted(slices.Values(xs))
		for _, rank := range []int{1, 700, 5000, 9900, 9999} {
			p, tail := float64(rank)/n, sorted[rank:]
			if p < 0.5 {
				tail = sorted[:rank]
			}
			for function, want := range map[pb.Function]float64{quantileOf: sorted[rank-1], tailMeanOf: summarise(tail...).Mean()} {
				e := NewEstimate(single(function, p), summaries)
				if off := math.Abs(e.Value() - want); !(off <= e.Resolution()+1e-14*math.Abs(want)) {
					t.Errorf("%s: %v at %v is %v ± %v, not %v", name, function, p, e.Value(), e.Resolution(), want)
				}
				if e.Resolution() > 0.00025*math.Abs(want) || name == "offset" && e.Resolution() > 0.005 {
					t.Errorf("%s: %v at %v is %v, with a resolution of %v", name, function, p, e.Value(), e.Resolution())
				}
			}
		}
	}
}

func TestAQuantileAtAnAtomIsExact(t *testing.T) {
	for _, c := range []struct {
		from    source
		p, want float64
	}{
		{awkward["payoff"], 0.3, 0}, {awkward["capped"], 0.9, 0.7}, {awkward["capped"], 0.1, -0.7}, {awkward["constant"], 0.5, -0.1},
		{func(r *rand.Rand) float64 { return float64(1e6 + r.IntN(6)) }, 0.6, 1e6 + 3},
	} {
		e := estimated(single(quantileOf, c.p), drawn(rand.New(rand.NewPCG(1, 2)), c.from, 20_000))
		low, high := e.Interval(0.95)
		target := &pb.Target{Relative: 1e-9}
		if a := e.Assess(goalOf(target), target); low != c.want || high != c.want || !a.Met || a.HalfWidth != 0 {
			t.Errorf("the quantile %v is in [%v, %v] and is assessed as %+v; want %v", c.p, low, high, a, c.want)
		}
	}
}

var ratio = &pb.Estimate{Formula: "s0 / s1", Statistics: []*pb.Statistic{{}, {Metric: 1}}}

func TestTheJackknifeAgreesWithLeavingSectionsOutByHand(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	for _, n := range []int{3, 20, 33, 1000} {
		xs, ys := drawn(r, lognormal(1), n), drawn(r, lognormal(0.2), n)
		xs[1] = math.NaN()
		var without, within []float64
		for section := range min(n, Sections) {
			var parts [2][2][]float64
			for i := range xs {
				part := &parts[min(1, (i+Sections-section)%Sections)]
				part[0], part[1] = append(part[0], xs[i]), append(part[1], ys[i])
			}
			within = append(within, summarise(parts[0][0]...).Mean()/summarise(parts[0][1]...).Mean())
			without = append(without, summarise(parts[1][0]...).Mean()/summarise(parts[1][1]...).Mean())
		}
		var squares float64
		for _, x := range without {
			squares += math.Pow(x-summarise(without...).Mean(), 2)
		}
		e, g := estimated(ratio, xs, ys), float64(len(without))
		if want := math.Sqrt(squares * (g - 1) / g); !near(e.StandardError(), want, 1e-12) || e.Within()[2] != within[2] {
			t.Errorf("n = %d: the standard error is %v, not %v, or section 2 gives %v, not %v", n, e.StandardError(), want, e.Within()[2], within[2])
		}
	}
}

func TestAnEstimateWithTooLittleIsNotMet(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	target := &pb.Target{Absolute: 1e9}
	for name, c := range map[string]struct {
		e      *Estimate
		needed float64
	}{
		"no values":     {estimated(single(quantileOf, 0.5), []float64{math.NaN(), math.NaN()}), math.Inf(1)},
		"one value":     {estimated(single(tailMeanOf, 0.5), []float64{1}), math.Inf(1)},
		"0 over 0":      {estimated(ratio, make([]float64, 99), make([]float64, 99)), math.Inf(1)},
		"no sections":   {NewEstimate(ratio, []*Summary{summarise(1, 2)}), math.Inf(1)},
		"few sections":  {estimated(single(sdOf, 0), drawn(r, lognormal(1), 10)), Sections},
		"199.99 beyond": {estimated(single(quantileOf, 0.99), drawn(r, lognormal(1), 19_999)), 20_000},
		"100 below":     {estimated(single(tailMeanOf, 0.1), drawn(r, lognormal(1), 1000)), 2000},
	} {
		if a := c.e.Assess(goalOf(target), target); a.Met || a.TooFine || a.Needed != c.needed {
			t.Errorf("%s: %+v; want %v needed", name, a, c.needed)
		}
	}

	clustered := drawn(r, lognormal(1), 32_000)
	for i := 0; i < len(clustered); i += Sections {
		clustered[i] += 1000
	}
	if s, _ := estimated(single(quantileOf, 0.99), clustered).Support(); !s.Few() || s.Beyond != 320 || !near(s.Sections, 1, 1e-9) {
		t.Errorf("a tail from one section has the support %+v", s)
	}

	rare := &pb.Target{Absolute: 0.001}
	if a := estimated(single(0, 0), make([]float64, 1000)).Assess(goalOf(rare), rare); a.Met || !a.Constant || a.Needed != 2996 {
		t.Errorf("a mean of zeros: %+v", a)
	}
}

func TestLooksStopOnAnEstimate(t *testing.T) {
	// The 90% quantile of an exponential is ln 10, with a variance of 9/n.
	const chebyshevRuns = 9 / (0.05 * 0.05 * 0.05)
	for _, c := range []struct {
		rule        pb.Rule
		absolute    float64
		state       pb.PointState
		least, most float64
	}{
		{pb.Rule_RULE_UNSPECIFIED, 0.05, pb.PointState_POINT_STATE_MET, chebyshevRuns / 2, chebyshevRuns * 2},
		{pb.Rule_RULE_STUDENT, 0.05, pb.PointState_POINT_STATE_MET, chebyshevRuns / 10, chebyshevRuns / 2},
		{pb.Rule_RULE_UNSPECIFIED, 1e-6, pb.PointState_POINT_STATE_NOT_MET, 2000, 60_000},
	} {
		r := rand.New(rand.NewPCG(3, 4))
		goal := goalUnder(c.rule, &pb.Target{Estimate: single(quantileOf, 0.9), Absolute: c.absolute})
		var s Summary
		verdict := Verdict{pb.PointState_POINT_STATE_RUNNING, FirstLook(goal)}
		for verdict.State == pb.PointState_POINT_STATE_RUNNING && verdict.Next < 1e6 {
			s.Merge(carrying(&pb.Carry{Tails: FineTails}, s.n, drawn(r, (*rand.Rand).ExpFloat64, int(verdict.Next-s.n))))
			verdict = Look(goal, s.n, []*Summary{&s})
		}
		if n := float64(s.n); verdict.State != c.state || n < c.least || n > c.most {
			t.Errorf("%+v: %v after %v", c, verdict.State, n)
		}
	}
}

func TestIntervalsSpanAJumpThatIsInDoubt(t *testing.T) {
	// The median of a fair coin is 0, and its mean is not above a half. Half of the samples say 1 to both.
	above := &pb.Estimate{Formula: "s0 > 0.5", Statistics: []*pb.Statistic{{}}}
	for name, planned := range map[string]*pb.Estimate{"median": single(quantileOf, 0.5), "comparison": above} {
		r, missed, missedFarOut := rand.New(rand.NewPCG(3, 4)), 0, 0
		for range 200 {
			e := estimated(planned, drawn(r, func(r *rand.Rand) float64 { return float64(r.IntN(2)) }, 1000))
			if low, _ := e.Interval(0.95); low > 0 {
				missed++
			}
			if e.Value() > 5*e.StandardErrorOver(5) {
				missedFarOut++
			}
		}
		if missed > 12 || missedFarOut > 0 {
			t.Errorf("%s: of 200 intervals %d missed 0, and %d at five standard errors", name, missed, missedFarOut)
		}
	}
}

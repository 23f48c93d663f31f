package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func goalUnder(r pb.Rule, targets ...*pb.Target) *pb.Goal {
	goal := goalOf(targets...)
	goal.Rule, goal.Max = r, 1e8
	return goal
}

func TestStudentAsksForTheLeastCount(t *testing.T) {
	s := summarise(slices.Repeat([]float64{-1, 1}, 50)...)
	width := func(n float64) float64 {
		return distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * s.SD() / math.Sqrt(n)
	}
	for _, wanted := range []float64{0.3, 0.1, 0.01} {
		target := &pb.Target{Absolute: wanted}
		a := (Mean{Of: s}).Assess(goalUnder(pb.Rule_RULE_STUDENT, target), target)
		if !near(a.HalfWidth, width(100), 1e-9) || width(a.Needed) > wanted || width(a.Needed-1) <= wanted {
			t.Errorf("for %g: %+v", wanted, a)
		}
	}
}

func TestStudentWaitsForSkewedValues(t *testing.T) {
	// One hit in 100 has skewness² 0.98²/0.0099, so the guard is 2,453.3.
	target := &pb.Target{Absolute: 10}
	a := (Mean{Of: summarise(append(make([]float64, 99), 1)...)}).Assess(goalUnder(pb.Rule_RULE_STUDENT, target), target)
	if a.Met || a.Needed != 2454 {
		t.Errorf("%+v", a)
	}
}

func TestSkewnessBoundHolds(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for _, draw := range []source{lognormal(1), lognormal(1).scaled(-1, 0), (*rand.Rand).NormFloat64, hit(0.1), spiked} {
		for _, n := range []int{200, 5000} {
			for _, offset := range []float64{0, 100, 1e4, 1e12} {
				xs := draw.scaled(1, offset).sample(r, n)
				got := summarise(xs...).skewnessBound()
				for i := range xs {
					xs[i] -= offset
				}
				want := math.Abs(stat.Moment(3, xs, nil)) / math.Pow(stat.Moment(2, xs, nil), 1.5)
				if tight := offset == 0 || n <= keptValues; !(got >= want-1e-9) || tight && got > 1.03*want+0.1 {
					t.Errorf("%d values about %g have skewness %g, and the bound is %g", n, offset, want, got)
				}
			}
		}
	}
}

func TestBernsteinKeepsItsBoundForAConstant(t *testing.T) {
	target := &pb.Target{Absolute: 0.05, Bounds: &pb.Bounds{High: 102}}
	goal := goalUnder(pb.Rule_RULE_BERNSTEIN, target)
	s := summarise(slices.Repeat([]float64{1}, 100)...)
	// There are 121 marks from 100 to 10⁸.
	unseen := 7 * 102 * math.Log(4*121/0.05) / 3
	if a := (Mean{Of: s}).Assess(goal, target); a.Constant || !near(a.HalfWidth, unseen/99, 1e-12) || a.Needed != math.Ceil(unseen/0.05+1) {
		t.Errorf("%+v", a)
	}
	goal.Replications = 100
	if a := (Mean{Of: s}).Assess(goal, target); !near(a.HalfWidth, 7*102*math.Log(4/0.05)/3/99, 1e-12) {
		t.Errorf("with one look: %+v", a)
	}
}

func TestBernsteinSeesASpikeComing(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	goal := goalUnder(pb.Rule_RULE_BERNSTEIN, &pb.Target{Absolute: 0.1, Bounds: &pb.Bounds{High: 102}})
	for range 20 {
		state, looks, s := runPoint(goal, func() float64 { return spiked(r) })
		if state != met || math.Abs(s.Mean()-1.2) > 0.1 {
			t.Errorf("%v after looks %v, with mean %g", state, looks, s.Mean())
		}
	}
}

func TestJointSharesAlpha(t *testing.T) {
	s := summarise(1, 2, 4, 8)
	for _, r := range []pb.Rule{pb.Rule_RULE_UNSPECIFIED, pb.Rule_RULE_STUDENT, pb.Rule_RULE_BERNSTEIN} {
		target := &pb.Target{Absolute: 0.1, Bounds: &pb.Bounds{High: 10}}
		joint, single := goalUnder(r, slices.Repeat([]*pb.Target{target}, 5)...), goalUnder(r, target)
		joint.Joint, single.Confidence = true, 0.99
		if got, want := (Mean{Of: s}).Assess(joint, target), (Mean{Of: s}).Assess(single, target); got != want || Confidence(joint) != 0.99 {
			t.Errorf("%v: %+v at %g, want %+v", r, got, Confidence(joint), want)
		}
		known := goalUnder(r, slices.Repeat([]*pb.Target{{Absolute: 0.1, Sd: 1}}, 3)...)
		known.Joint = true
		if got := FirstLook(known); got != 6000 {
			t.Errorf("%v: three known sds are looked at after %d", r, got)
		}
	}
}

func TestRulesKeepTheirPromisesOnAnyValues(t *testing.T) {
	eachSample(t, func(t *testing.T, xs []float64) {
		s := summarise(xs...)
		for _, target := range []*pb.Target{{Relative: 0.5}, {Absolute: 1e-300}, {Absolute: 1e300}, {Relative: 1e-7, Absolute: 1e-7}} {
			target.Bounds = &pb.Bounds{Low: s.min, High: s.max}
			cautious := (Mean{Of: s}).Assess(goalOf(target), target)
			for _, r := range []pb.Rule{pb.Rule_RULE_STUDENT, pb.Rule_RULE_BERNSTEIN} {
				a := (Mean{Of: s}).Assess(goalUnder(r, target), target)
				if a.Met && !(a.HalfWidth <= a.Wanted) || a.HalfWidth == 0 || math.IsNaN(a.Needed) ||
					math.Float64bits(a.ChebyshevRuns) != math.Float64bits(cautious.ChebyshevRuns) {
					t.Errorf("%v for %v: %+v", r, target, a)
				}
			}
		}
	})
}

func TestNoTargetsAreMetAtMin(t *testing.T) {
	if state, looks, _ := runPoint(goalOf(), cycle(1, 2)); state != met || !slices.Equal(looks, []uint64{100}) {
		t.Errorf("%v after looks %v", state, looks)
	}
}

package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	met    = pb.PointState_POINT_STATE_MET
	notMet = pb.PointState_POINT_STATE_NOT_MET
)

func goalOf(targets ...*pb.Target) *pb.Goal {
	return &pb.Goal{Min: 100, Max: 50000, Confidence: 0.95, Targets: targets}
}

// runPoint plays a point of one metric to its end.
func runPoint(goal *pb.Goal, draw func() float64) (state pb.PointState, looks []uint64, s *Summary) {
	a, s := NewAccumulator(true), &Summary{}
	v := Verdict{pb.PointState_POINT_STATE_RUNNING, FirstLook(goal)}
	for v.State == pb.PointState_POINT_STATE_RUNNING {
		for range v.Next - s.N() - s.Missing() {
			a.Add([]float64{draw()})
		}
		s.Merge(a.Take())
		looks = append(looks, v.Next)
		v = Look(goal, v.Next, []*Summary{s})
	}
	return v.State, looks, s
}

func cycle(xs ...float64) func() float64 {
	i := -1
	return func() float64 { i++; return xs[i%len(xs)] }
}

func TestNextMark(t *testing.T) {
	for n, want := range map[uint64]uint64{
		0: 1, 1: 2, 9: 10, 11: 13, 28: 32, 90: 100, 99: 100, 100: 112, 899: 900, 900: 1000, 1119: 1120, 1120: 1250,
		9e11: 1e12, 17e18: 18e18, 18e18: math.MaxUint64, math.MaxUint64: math.MaxUint64,
	} {
		if got := NextMark(n); got != want {
			t.Errorf("NextMark(%d) = %d, want %d", n, got, want)
		}
	}
}

func TestLooks(t *testing.T) {
	nan := math.NaN()
	toMax := []uint64{100, 800, 7100, 50000}
	for name, c := range map[string]struct {
		goal   *pb.Goal
		values []float64
		state  pb.PointState
		looks  []uint64
	}{
		"fixed":           {&pb.Goal{Replications: 7}, []float64{1}, pb.PointState_POINT_STATE_FIXED, []uint64{7}},
		"estimated sd":    {goalOf(&pb.Target{Absolute: 0.11}), []float64{-1, 1}, met, []uint64{100, 800, 1800}},
		"tiny values":     {goalOf(&pb.Target{Absolute: 0.11e-200}), []float64{-1e-200, 1e-200}, met, []uint64{100, 800, 1800}},
		"huge values":     {goalOf(&pb.Target{Absolute: 0.11e200}), []float64{-1e200, 1e200}, met, []uint64{100, 800, 1800}},
		"either suffices": {goalOf(&pb.Target{Absolute: 1e-9, Relative: 0.1}), []float64{9, 11}, met, []uint64{100}},
		"known sd":        {goalOf(&pb.Target{Absolute: 0.1, Sd: 1}), []float64{3}, met, []uint64{2000}},
		"known sd 1.1":    {goalOf(&pb.Target{Absolute: 0.1, Sd: 1.1}), []float64{3}, met, []uint64{2420}},
		"held to min":     {goalOf(&pb.Target{Absolute: 1, Sd: 1}), []float64{3}, met, []uint64{100}},
		"cut by max":      {goalOf(&pb.Target{Absolute: 1e-300, Sd: 1e300}), []float64{3}, notMet, []uint64{50000}},
		"sd and relative": {goalOf(&pb.Target{Relative: 0.011, Sd: 1}), []float64{10}, met, []uint64{100, 800, 1800}},
		"sd and missing":  {goalOf(&pb.Target{Absolute: 0.1, Sd: 1}), []float64{3, nan}, met, []uint64{2000, 4000}},
		"mixed targets":   {goalOf(&pb.Target{Absolute: 0.1, Sd: 1.1}, &pb.Target{Absolute: 0.05}), []float64{-1, 1}, met, []uint64{2420, 9000}},
		"constant":        {goalOf(&pb.Target{Relative: 0.01}), []float64{-7}, met, []uint64{100, 315}},
		"zero, absolute":  {goalOf(&pb.Target{Absolute: 0.01}), []float64{0}, met, []uint64{100, 315}},
		"zero, relative":  {goalOf(&pb.Target{Relative: 0.01}), []float64{0}, notMet, toMax},
		"half missing":    {goalOf(&pb.Target{Absolute: 0.11}), []float64{-1, nan, 1, nan}, met, []uint64{100, 800, 3550}},
		"all missing":     {goalOf(&pb.Target{Absolute: 1, Relative: 1}), []float64{nan}, notMet, toMax[:3]},
	} {
		state, looks, s := runPoint(c.goal, cycle(c.values...))
		if state != c.state || !slices.Equal(looks, c.looks) {
			t.Errorf("%s: %v after %v, want %v after %v", name, state, looks, c.state, c.looks)
		}
		n := looks[len(looks)-1]
		if got := Expected(c.goal, n, []*Summary{s}); got != n {
			t.Errorf("%s: expected %d after ending at %d", name, got, n)
		}
		for _, target := range c.goal.GetTargets() {
			if a := (Mean{Of: s}).Assess(c.goal, target); state == met && !(a.Met && a.HalfWidth <= a.Wanted && a.ChebyshevRuns <= float64(n)) {
				t.Errorf("%s: met with %+v", name, a)
			}
		}
	}
}

func TestExpectedLooksPastTheNextLook(t *testing.T) {
	s := summarise(slices.Repeat([]float64{-1, 1}, 50)...)
	if got := Expected(goalOf(&pb.Target{Absolute: 0.05}), 100, []*Summary{s}); got != 9000 {
		t.Errorf("got %d, want the mark after 8,081", got)
	}
}

func TestAssess(t *testing.T) {
	s := summarise(sample("normal", 1000)...)
	if a := (Mean{Of: s}).Assess(goalOf(), nil); !near(a.HalfWidth, math.Sqrt(s.Variance()/50), 1e-15) || a.Met || a.NearZero || !math.IsNaN(a.ChebyshevRuns) {
		t.Errorf("no target: %+v", a)
	}
	if a := (Mean{Of: s}).Assess(goalOf(), &pb.Target{Relative: 0.01}); !a.NearZero {
		t.Errorf("zero mean: %+v", a)
	}
	if a := (Mean{Of: summarise(9, 11, 10)}).Assess(goalOf(), &pb.Target{Relative: 0.01}); a.NearZero || a.Met {
		t.Errorf("clear mean: %+v", a)
	}
	if a := (Mean{Of: summarise(-2, -2, -2, -2)}).Assess(goalOf(), &pb.Target{}); !a.Constant || !near(a.HalfWidth, math.Log(20)/2, 1e-15) {
		t.Errorf("constant: %+v", a)
	}
	if a := (Mean{Of: summarise(1)}).Assess(goalOf(), &pb.Target{Absolute: 100}); a.Met || a.Constant || !math.IsNaN(a.HalfWidth) {
		t.Errorf("one value: %+v", a)
	}
}

func TestStoppedMeansCoverTheTruth(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	goal, misses := goalOf(&pb.Target{Relative: 0.1}), 0
	for range 200 {
		if state, _, s := runPoint(goal, r.ExpFloat64); state != met || !near(s.Mean(), 1, 0.1) {
			misses++
		}
	}
	if misses > 10 {
		t.Errorf("%d of 200 means missed a 95%% target", misses)
	}
}

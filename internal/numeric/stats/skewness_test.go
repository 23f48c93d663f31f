package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func pooled(values []float64, sketched bool) *Summary {
	a := NewAccumulator(sketched)
	a.Add(values)
	return a.Take()
}

func TestSkewnessIsTheSamplesWhereItCanBeKnown(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	smooth, levels := make([]float64, 200), make([]float64, 1000)
	for i := range smooth {
		smooth[i] = -source.ExpFloat64()
	}
	levels[0], levels[1] = 7, 7
	for i, values := range [][]float64{smooth, levels} {
		want := stat.Moment(3, values, nil) / math.Pow(stat.Moment(2, values, nil), 1.5)
		m := Mean{Of: pooled(values, i == 0)}
		if got := m.Skewness(); math.Abs(got-want) > 1e-9 || m.TrustedFrom() != math.Ceil(100*want*want) {
			t.Errorf("skewness %v, trusted from %v; want %v", got, m.TrustedFrom(), want)
		}
	}
	proportion := pooled([]float64{0, 0, 0, 0, 1}, false)
	if a, b := (Mean{Of: proportion}).TrustedFrom(), (Mean{Of: proportion, Signed: true}).TrustedFrom(); a != 0 || math.Abs(b-225) > 1 {
		t.Errorf("a proportion is trusted from %v, and a difference from %v", a, b)
	}
}

// With no sketch, or one too coarse to help, the extremes must do.
func TestGuardTellsNormalFromSkewedByTheExtremes(t *testing.T) {
	const trials = 300
	source := rand.New(rand.NewPCG(3, 4))
	for name, c := range map[string]struct {
		n       int
		draw    func() float64
		trusted bool
	}{
		"normal":           {100, source.NormFloat64, true},
		"far from zero":    {400, func() float64 { return 1e6 + source.NormFloat64() }, true},
		"lognormal":        {100, func() float64 { return math.Exp(1.5 * source.NormFloat64()) }, false},
		"few exponentials": {100, source.ExpFloat64, false},
		"many":             {4000, source.ExpFloat64, true},
	} {
		wrong, values := 0, make([]float64, c.n)
		for range trials {
			for i := range values {
				values[i] = c.draw()
			}
			if from := (Mean{Of: pooled(values, c.n == 400)}).TrustedFrom(); (float64(c.n) >= from) != c.trusted {
				wrong++
			}
		}
		if wrong > trials/20 {
			t.Errorf("%s: misjudged %d times in %d", name, wrong, trials)
		}
	}
}

func TestAPointWithNoValueIsGivenUp(t *testing.T) {
	for name, c := range map[string]struct {
		min, firstValue uint64
		othersRun       bool
		want            uint64
	}{
		"nothing ever":       {100, math.MaxUint64, false, 7100},
		"min is kept":        {200_000, math.MaxUint64, false, 200_000},
		"only the target":    {100, math.MaxUint64, true, 560_000},
		"a rare target":      {100, 50_000, true, 1e8},
		"a value just there": {100, 7000, false, 1e8},
	} {
		goal := &pb.Goal{Min: c.min, Max: 1e8, Confidence: 0.95, Targets: []*pb.Target{{Relative: 0.1}}}
		v, n := Verdict{Next: FirstLook(goal)}, uint64(0)
		for v.Next > 0 {
			n = v.Next
			target, other := &Summary{}, &Summary{missing: n}
			if n > c.firstValue {
				target = pooled([]float64{1}, false)
			}
			target.missing = n - target.n
			if c.othersRun {
				other = pooled([]float64{1}, false)
			}
			v = Look(goal, n, []*Summary{target, other})
		}
		if v.State != pb.PointState_POINT_STATE_NOT_MET || n != c.want {
			t.Errorf("%s: %v at %d, want not met at %d", name, v.State, n, c.want)
		}
	}
}

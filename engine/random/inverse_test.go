package random

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/internal/numeric/special"
)

// risingUniforms are spread evenly in their normal scores, as far as reach.
func risingUniforms(n int, reach float64) []float64 {
	u := make([]float64, n)
	for i := range u {
		u[i] = special.NormalCDF(reach * (2*(float64(i)+0.37)/float64(n) - 1))
	}
	return u
}

func inverted(v *Inverse, u []float64) []float64 {
	x := make([]float64, len(u))
	v.Invert(x, u)
	return x
}

func TestQuantilesRiseAndUndoTheCDF(t *testing.T) {
	u := slices.Concat([]float64{0}, risingUniforms(150, 4.5), []float64{1})
	for _, c := range allCases() {
		x := inverted(NewInverse(c.d), u)
		low, high := c.d.Support()
		if !slices.IsSorted(x) || !(x[0] >= low && x[len(x)-1] <= high) {
			t.Errorf("%s: the quantiles do not rise within the support", c.name)
		}
		for i := 1; i < len(u)-1; i++ {
			step := max(1e-10*math.Abs(x[i]), 1e-300)
			if before, after := c.d.CDF(x[i]-step), c.d.CDF(x[i]+step); before > u[i]+1e-9 || after < u[i]-1e-9 {
				t.Errorf("%s: the quantile of %v is %v, where the CDF goes from %v to %v", c.name, u[i], x[i], before, after)
				break
			}
		}
	}
}

func TestCurvesAgreeWithSolvingInAnyOrder(t *testing.T) {
	u := risingUniforms(500, 8)
	for i, d := range []Distribution{must(Gamma(0.05, 1)), must(Gamma(2.5, 3)), must(Beta(0.3, 40)), must(PERT(1, 2, 9))} {
		x := inverted(NewInverse(d), u)
		backwards := NewInverse(d)
		for j, p := range slices.Backward(u) {
			if want := solve(d, tailsOf(p)); math.Abs(x[j]-want) > 1e-10*want+1e-300 {
				t.Fatalf("distribution %d: the quantile of %v is %v, want %v", i, p, x[j], want)
			}
			if alone := inverted(backwards, u[j:j+1])[0]; alone != x[j] {
				t.Fatalf("distribution %d: the quantile of %v is %v alone and %v in a column", i, p, alone, x[j])
			}
		}
		if n := testing.AllocsPerRun(2, func() { backwards.Invert(x, u) }); n != 0 {
			t.Errorf("distribution %d: %v allocations", i, n)
		}
	}
}

func TestCountsAgreeWithSearching(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 6000 {
		c := panjer{mean: math.Exp(9*r.Float64() - 2)}
		switch i % 3 {
		case 1:
			p := r.Float64() / 2
			c = binomialCount(math.Ceil(c.mean/p), p)
		case 2:
			c.excess = math.Exp(10*r.Float64() - 5)
		}
		u := special.NormalCDF(10*r.Float64() - 5)
		if got, want := c.quantile(u), c.search(u, math.Floor(c.mean)); got != want {
			t.Fatalf("%+v: the quantile of %v is %v, want %v", c, u, got, want)
		}
	}
}

func BenchmarkInvert(b *testing.B) {
	u, x := make([]float64, 1024), make([]float64, 1024)
	NewStreams(1, "").Named("u").Across(0, 0).Uniforms(u)
	for _, c := range allCases() {
		b.Run(c.name, func(b *testing.B) {
			v := NewInverse(c.d)
			v.Invert(x, u)
			for b.Loop() {
				v.Invert(x, u)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(u)), "ns/value")
		})
	}
}

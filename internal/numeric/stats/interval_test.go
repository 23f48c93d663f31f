package stats

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/croupier-sim/croupier/internal/numeric/special"
)

func binarySummary(ones, n uint64) *Summary {
	return &Summary{n: n, max: 1, sum: exactCount(ones), squares: exactCount(ones)}
}

func TestStudentQuantileInvertsTheDistribution(t *testing.T) {
	for _, tail := range []float64{0.4, 0.05, 0.025, 0.005, 1e-6} {
		for df := 1.0; df < 1e5; df = math.Ceil(df * 1.1) {
			q := special.StudentQuantile(df, tail)
			if got := mathext.RegIncBeta(df/2, 0.5, df/(df+q*q)) / 2; !near(got, tail, 1e-8) {
				t.Errorf("df %g: t = %g has tail %g, want %g", df, q, got, tail)
			}
		}
	}
	if got := special.StudentQuantile(1e12, 0.025); !near(got, 1.959963984540054, 1e-11) {
		t.Errorf("t tends to %v", got)
	}
}

func TestStudentInterval(t *testing.T) {
	// With one degree of freedom, t is Cauchy.
	half := math.Tan(0.475 * math.Pi)
	if low, high := (Mean{Of: summarise(2, 4)}).Interval(0.95); !near(low, 3-half, 1e-12) || !near(high, 3+half, 1e-12) {
		t.Errorf("got [%g, %g], want 3 ± %g", low, high, half)
	}
	if low, high := (Mean{Of: summarise(2)}).Interval(0.95); !math.IsNaN(low) || !math.IsNaN(high) {
		t.Errorf("one value gives [%g, %g]", low, high)
	}
}

func TestClopperPearsonAgreesWithBetaQuantiles(t *testing.T) {
	for _, confidence := range []float64{0.01, 0.95, 0.9999} {
		tail := (1 - confidence) / 2
		for _, n := range []uint64{1, 2, 10, 999, 1000, 20000} {
			for k := uint64(0); k <= n; k += 1 + min(k, n-k)/3 {
				ones, zeros := float64(k), float64(n-k)
				wantLow, wantHigh := 0.0, 1.0
				if k > 0 {
					wantLow = mathext.InvRegIncBeta(ones, zeros+1, tail)
				}
				if k < n {
					wantHigh = mathext.InvRegIncBeta(ones+1, zeros, 1-tail)
				}
				if low, high := (Mean{Of: binarySummary(k, n)}).Interval(confidence); !near(low, wantLow, 1e-7) || !near(high, wantHigh, 1e-7) {
					t.Errorf("%d of %d at %g: [%v, %v], want [%v, %v]", k, n, confidence, low, high, wantLow, wantHigh)
				}
			}
		}
	}
}

func TestClopperPearsonTendsToItsLimits(t *testing.T) {
	const n = 1e12
	for _, k := range []float64{1, 7, 499, 500, 3000} {
		low, high := (Mean{Of: binarySummary(uint64(k), n)}).Interval(0.95)
		if !near(low*n, mathext.GammaIncRegInv(k, 0.025), 1e-7) || !near(high*n, mathext.GammaIncRegInv(k+1, 0.975), 1e-7) {
			t.Errorf("%g rare hits: [%v, %v] is not Poisson's interval", k, low, high)
		}
	}
	if low, high := (Mean{Of: binarySummary(0, n)}).Interval(0.95); low != 0 || !near(high*n, math.Log(40), 1e-9) {
		t.Errorf("no hits: [%v, %v]", low, high)
	}
	if low, high := (Mean{Of: binarySummary(n/2, n)}).Interval(0.95); !near(high-low, 1.959964e-6, 1e-5) {
		t.Errorf("half hits: [%v, %v] is not the normal interval", low, high)
	}
}

func BenchmarkInterval(b *testing.B) {
	for name, s := range map[string]*Summary{"student": summarise(sample("normal", 30)...), "binary": binarySummary(400, 1e6)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				(Mean{Of: s}).Interval(0.95)
			}
		})
	}
}

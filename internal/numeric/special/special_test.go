package special

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

var (
	shapes        = []float64{1e-3, 0.1, 0.5, 1, 2.5, 15.5, 16, 40, 1000, 1e5}
	probabilities = []float64{1e-30, 1e-8, 0.01, 0.3, 0.5}
)

func near(got, want, relative float64) bool {
	return got == want || math.Abs(got-want) <= relative*math.Abs(want)
}

func TestLgamma(t *testing.T) {
	for x := 1e-300; x < 1e300; x *= 1.07 {
		want, _ := math.Lgamma(x)
		if got := Lgamma(x); !(math.Abs(got-want) <= 1e-14*max(1, math.Abs(want))) {
			t.Fatalf("Lgamma(%v) = %v, want %v", x, got, want)
		}
	}
	const euler = 0.5772156649015329
	if got, want := Lgamma1p(1e-7), -euler*1e-7+math.Pi*math.Pi/12*1e-14; !near(got, want, 1e-10) {
		t.Errorf("Lgamma1p(1e-7) = %v, want %v", got, want)
	}
}

func TestLogMasses(t *testing.T) {
	for k := 0.0; k <= 100; k++ {
		if got, want := LogPoisson(k, 37.5), (distuv.Poisson{Lambda: 37.5}).LogProb(k); !near(got, want, 1e-12) {
			t.Errorf("LogPoisson(%v) = %v, want %v", k, got, want)
		}
		if got, want := LogBinomial(k, 100-k, 0.3), (distuv.Binomial{N: 100, P: 0.3}).LogProb(k); !near(got, want, 1e-12) {
			t.Errorf("LogBinomial(%v) = %v, want %v", k, got, want)
		}
	}
	const mean, k = 1e15, 1e15 + 3e7
	if got, want := LogPoisson(k+1e6, mean)-LogPoisson(k, mean), -1e6*math.Log1p(3.05e7/mean); !near(got, want, 1e-6) {
		t.Errorf("at a huge mean the log ratio is %v, want %v", got, want)
	}
}

func TestNormal(t *testing.T) {
	for z := -37.0; z < 8; z += 0.013 {
		if got, want := NormalCDF(z), math.Erfc(-z/math.Sqrt2)/2; !near(got, want, 1e-12) {
			t.Fatalf("NormalCDF(%v) = %v, want %v", z, got, want)
		}
	}
	for z := 0.01; z < 1e100; z *= 1.2 {
		for _, z := range []float64{z, -z} {
			if got := NormalInverse(NormalTails(z)); !near(got, z, 1e-12) {
				t.Fatalf("NormalInverse(NormalTails(%v)) = %v", z, got)
			}
		}
	}
}

// eachPlace visits places in both tails, some where the probability underflows.
func eachPlace(visit func(Tails)) {
	for _, p := range probabilities {
		visit(FromLower(math.Log(p)))
		visit(FromUpper(math.Log(p)))
	}
	visit(FromLower(-2000))
	visit(FromUpper(-2000))
}

// checkInverse checks that want lies between the tails just either side of x.
func checkInverse(t *testing.T, want Tails, x float64, tails func(float64) Tails) {
	t.Helper()
	below, above := tails(x*(1-1e-9)-1e-320), tails(x*(1+1e-9)+1e-320)
	if !(below.Lower <= want.Lower && want.Lower <= above.Lower && above.Upper <= want.Upper && want.Upper <= below.Upper) {
		t.Errorf("the inverse of %v is %v, where the tails run from %v to %v", want, x, below, above)
	}
}

// checkTails leaves room for gonum, whose differences of log-gammas lose digits
// at the largest shapes.
func checkTails(t *testing.T, got Tails, lower, upper float64) {
	t.Helper()
	if min(lower, upper) > 1e-250 && (!near(got.CDF(), lower, 1e-7) || !near(got.Mirror().CDF(), upper, 1e-7)) {
		t.Errorf("tails are %v and %v, want %v and %v", got.CDF(), got.Mirror().CDF(), lower, upper)
	}
}

func TestGamma(t *testing.T) {
	for _, a := range shapes {
		eachPlace(func(want Tails) {
			x := GammaInverse(a, want)
			checkInverse(t, want, x, func(x float64) Tails { return GammaTails(a, x) })
			if x > 1e-300 {
				checkTails(t, GammaTails(a, x), mathext.GammaIncReg(a, x), mathext.GammaIncRegComp(a, x))
			}
		})
	}
}

func TestBeta(t *testing.T) {
	for _, a := range shapes {
		for _, b := range shapes {
			eachPlace(func(want Tails) {
				x := BetaInverse(a, b, want)
				checkInverse(t, want, x, func(x float64) Tails { return BetaTails(a, b, x) })
				if x > 1e-6 && x < 1 {
					checkTails(t, BetaTails(a, b, x), mathext.RegIncBeta(a, b, x), mathext.RegIncBeta(b, a, 1-x))
				}
			})
		}
	}
}

func TestSaddlePointContinuesTheSeries(t *testing.T) {
	const series = saddleFrom
	saddle := math.Nextafter(series, math.Inf(1))
	for _, z := range []float64{-60, -5, -1, -0.11, -0.01, 0, 0.09, 0.5, 3, 60} {
		x, share := series+z*math.Sqrt(series), 0.25+z*math.Sqrt(3.0/64/series)
		for _, pair := range [][2]Tails{
			{GammaTails(saddle, x), GammaTails(series, x)},
			{BetaTails(saddle, 3*series, share), BetaTails(series, 3*series, share)},
		} {
			if !(math.Abs(pair[0].Lower-pair[1].Lower) < 1e-8 && math.Abs(pair[0].Upper-pair[1].Upper) < 1e-8) {
				t.Errorf("at z = %v the saddle point gives %v and the series %v", z, pair[0], pair[1])
			}
		}
	}
}

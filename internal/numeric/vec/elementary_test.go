package vec

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func widened(x float64) *big.Float { return precise(x, 192) }

func roundedOff(x *big.Float) float64 {
	f, _ := x.Float64()
	return f
}

// inUlps measures an error in units of the last place of got.
func inUlps(err *big.Float, got float64) float64 {
	_, e := math.Frexp(math.Max(math.Abs(got), 0x1p-1022))
	return math.Abs(roundedOff(err.SetMantExp(err, 53-e)))
}

func TestExpAccuracy(t *testing.T) {
	r, worst := rand.New(rand.NewPCG(13, 14)), 0.0
	for i := range 6000 {
		x := []float64{1455.7*r.Float64() - 746, r.NormFloat64(), math.Ldexp(r.NormFloat64(), -r.IntN(60))}[i%3]
		got, want := Exp(x), preciseExp(widened(x))
		err := inUlps(want.Sub(want, widened(got)), got)
		worst = max(worst, err)
		if err > 2 {
			t.Fatalf("Exp(%v) = %v is %.2f ulp out", x, got, err)
		}
	}
	t.Logf("at most %.2f ulp", worst)
}

func TestLogAccuracy(t *testing.T) {
	r, worst := rand.New(rand.NewPCG(15, 16)), 0.0
	for i := range 6000 {
		x := []float64{
			math.Float64frombits(1 + r.Uint64N(math.Float64bits(math.MaxFloat64))),
			math.Float64frombits(1 + r.Uint64()>>(12+r.IntN(52))),
			1 + math.Ldexp(r.Float64()-0.5, -r.IntN(52)),
			0.3 + 3*r.Float64(),
		}[i%4]
		// To first order, the error of y as ln x is x·e⁻ʸ − 1.
		got := Log(x)
		ratio := preciseExp(widened(-got))
		err := inUlps(ratio.Mul(ratio, widened(x)).Sub(ratio, widened(1)), got)
		worst = max(worst, err)
		if err > 2 {
			t.Fatalf("Log(%v) = %v is %.2f ulp out", x, got, err)
		}
	}
	t.Logf("at most %.2f ulp", worst)
}

// quantileError returns the relative error of x ≤ 0 as the quantile of p, from
// one step of Newton's method. With φ the density, Φ(x) is ½ + φ(x)·(x + x³/3 +
// x⁵/15 + …), and in the tail φ(x)/(|x| + 1/(|x| + 2/(|x| + …))).
func quantileError(p, x float64) float64 {
	pi, _ := widened(0).SetString("3.14159265358979323846264338327950288419716939937510582097494")
	square := widened(x)
	square.Mul(square, square)
	density := preciseExp(widened(0).Quo(square, widened(-2)))
	density.Quo(density, pi.Sqrt(pi.Add(pi, pi)))

	ratio, target := widened(1), widened(p)
	if x > -4 {
		for n := 201.0; n > 1; n -= 2 {
			ratio.Mul(ratio, square).Quo(ratio, widened(n)).Add(ratio, widened(1))
		}
		ratio.Mul(ratio, widened(x))
		target.Sub(target, widened(0.5))
	} else {
		for n := 100.0; n > 0; n-- {
			ratio.Quo(widened(n), ratio).Sub(ratio, widened(x))
		}
		ratio.Quo(widened(1), ratio)
	}
	return math.Abs(roundedOff(ratio.Sub(ratio, target.Quo(target, density))) / x)
}

func TestNormalQuantileAccuracy(t *testing.T) {
	r, worst := rand.New(rand.NewPCG(17, 18)), 0.0
	for i := range 3000 {
		u := Unit(r.Uint64())
		p := []float64{u, math.Ldexp(u, -r.IntN(50)), math.Ldexp(1+u, -2-r.IntN(1072)), 1 - math.Ldexp(1+u, -2-r.IntN(52))}[i%4]
		got := NormalQuantile(p)
		err := quantileError(min(p, 1-p), -math.Abs(got))
		worst = max(worst, err)
		if !(err < 1.2e-15) || (got < 0) != (p < 0.5) {
			t.Fatalf("NormalQuantile(%v) = %v has a relative error of %.2g", p, got, err)
		}
	}
	t.Logf("at most %.2g", worst)
}

func TestElementarySpecialCases(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for _, c := range []struct {
		name  string
		f     func(float64) float64
		pairs [][2]float64
	}{
		{"Log", Log, [][2]float64{{1, 0}, {0, -inf}, {math.Copysign(0, -1), -inf}, {inf, inf}, {-1, nan}, {-inf, nan}, {nan, nan}}},
		{"Exp", Exp, [][2]float64{{0, 1}, {inf, inf}, {-inf, 0}, {nan, nan}, {709.79, inf}, {1e300, inf}, {-745, 5e-324}, {-745.2, 0}}},
		{"NormalQuantile", NormalQuantile, [][2]float64{{0.5, 0}, {0, -inf}, {1, inf}, {-0.1, nan}, {1.1, nan}, {inf, nan}, {nan, nan}}},
	} {
		for _, pair := range c.pairs {
			if got := c.f(pair[0]); !identical(got, pair[1]) {
				t.Errorf("%s(%v) = %v, want %v", c.name, pair[0], got, pair[1])
			}
		}
	}
}

// Every seeded result rests on these bits, on every architecture.
func TestElementaryBitsAreFrozen(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		x, digest := make([]float64, 5000), sha256.New()
		Uniforms(x, 1, 2, 3)
		for _, f := range []func(dst, x []float64){NormalQuantiles, Exps, Logs} {
			f(x, x)
			digest.Write(fmt.Appendf(nil, "%x", x))
		}
		if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != "46a8177a877b4e11" {
			t.Errorf("the digest is now %s", got)
		}
	})
}

package vec

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// preciseSinCos sums Taylor's series, for |x| < 7.
func preciseSinCos(x *big.Float, terms int) (sin, cos *big.Float) {
	sums, term := [2]*big.Float{precise(0, x.Prec()), precise(0, x.Prec())}, precise(1, x.Prec())
	for n := range terms {
		sums[n%2].Add(sums[n%2], term)
		term.Mul(term, x).Quo(term, big.NewFloat(float64(n+1)*float64(1-n%2*2)))
	}
	return sums[1], sums[0]
}

func TestTrigAgainstBigFloat(t *testing.T) {
	// Each step x + sin x trebles the digits of π.
	turn := precise(math.Pi, 1400)
	for range 3 {
		sin, _ := preciseSinCos(turn, 400)
		turn.Add(turn, sin)
	}
	turn.Add(turn, turn)

	// The first is the float64 nearest to a multiple of π/2.
	xs := []float64{6381956970095103 * 0x1p797, math.MaxFloat64, 1e22, 0x1p30, math.Pi / 4, 0x1p-27, 1e-300}
	r := rand.New(rand.NewPCG(7, 8))
	for range 1000 {
		xs = append(xs, 3*r.NormFloat64(), math.Ldexp(r.NormFloat64(), r.IntN(1050)-30),
			float64(r.Int64N(1<<r.IntN(40))+1)*(math.Pi/2))
	}
	for _, x := range xs {
		rest := precise(x, 1400)
		turns, _ := new(big.Float).Quo(rest, turn).Int(nil)
		rest.Sub(rest, new(big.Float).Mul(turn, new(big.Float).SetInt(turns)))
		sin, cos := preciseSinCos(rest.SetPrec(200), 80)
		if !withinOneUlp(Sin(x), sin) || !withinOneUlp(Cos(x), cos) || !withinOneUlp(Tan(x), new(big.Float).Quo(sin, cos)) {
			t.Errorf("at %v: Sin %v, Cos %v, Tan %v; want sine %.20g, cosine %.20g", x, Sin(x), Cos(x), Tan(x), sin, cos)
		}
	}
}

func TestTrigSpecialCases(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		if !math.IsNaN(Sin(x)) || !math.IsNaN(Cos(x)) || !math.IsNaN(Tan(x)) {
			t.Errorf("a number at %v", x)
		}
	}
	if zero := math.Copysign(0, -1); !math.Signbit(Sin(zero)) || !math.Signbit(Tan(zero)) || Cos(zero) != 1 {
		t.Error("wrong at -0")
	}
}

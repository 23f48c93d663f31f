package special

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// NormalCDF returns the probability that a standard normal is at most z.
func NormalCDF(z float64) float64 { return NormalTails(z).CDF() }

// NormalTails returns the standard normal's tails at z.
func NormalTails(z float64) Tails {
	beyond := GammaTails(0.5, float64(0.5*z*z)).Upper - math.Ln2
	if z < 0 {
		return FromLower(beyond)
	}
	return FromUpper(beyond)
}

// NormalInverse returns the z at which the standard normal has the tails t.
func NormalInverse(t Tails) float64 {
	switch {
	case t.Upper < t.Lower:
		return -NormalInverse(t.Mirror())
	case t.Lower > -700:
		return vec.NormalQuantile(t.CDF())
	case math.IsInf(t.Lower, -1):
		return t.Lower
	}
	// The probability underflows. Iterate on z² in the asymptotic expansion
	// P = φ(z)/|z| · (1 - 1/z² + 3/z⁴ - …): each round gains three digits.
	leading := float64(-2 * (t.Lower + logSqrt2Pi))
	square := leading
	for range 5 {
		series := 1.0
		for odd := 9.0; odd > 0; odd -= 2 {
			series = 1 - odd*series/square
		}
		square = leading - vec.Log(square/(series*series))
	}
	return -math.Sqrt(square)
}

// saddleFrom is the shape beyond which series take too many terms, and the
// saddle-point approximation is good to eight digits.
const saddleFrom = 1e7

// saddleTails is Barndorff-Nielsen's approximation to a nearly normal
// distribution, at the point with the given deviance and standardised score.
func saddleTails(deviance, score, skewness float64) Tails {
	r := math.Copysign(math.Sqrt(2*deviance), score)
	if math.Abs(r) < 0.1 || math.IsInf(r, 0) {
		return NormalTails(r + skewness/6) // the limit of the line below
	}
	return NormalTails(r + vec.Log(score/r)/r)
}

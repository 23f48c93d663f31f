package special

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// StudentQuantile returns the value that Student's t with df degrees of freedom
// exceeds with probability tail, for tail up to ½.
func StudentQuantile(df, tail float64) float64 {
	z := math.Abs(vec.NormalQuantile(tail))
	y := z * z
	if df < 25*max(y, 2) {
		x := BetaInverse(df/2, 0.5, FromLower(vec.Log(2*tail)))
		return math.Sqrt(df * (1 - x) / x)
	}
	// The inverse above slows and loses digits as df grows, where Fisher's series
	// in 1/df is good to ten digits or more.
	return z * polynomial(1/df,
		polynomial(y, 27, 339, 930, -1782, -765, 17955)/368640,
		polynomial(y, 79, 776, 1482, -1920, -945)/92160,
		polynomial(y, 3, 19, 17, -15)/384,
		polynomial(y, 5, 16, 3)/96,
		polynomial(y, 1, 1)/4,
		1)
}

// polynomial takes its coefficients from the highest power down.
func polynomial(x float64, coefficients ...float64) float64 {
	sum := 0.0
	for _, c := range coefficients {
		sum = math.FMA(sum, x, c)
	}
	return sum
}

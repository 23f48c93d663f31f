package fit

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// An Extreme is a Weibull or a Fréchet distribution. Either is that of
// Scale·E^(±1/Shape) for a unit exponential E: plus for Weibull, minus for Fréchet.
type Extreme struct {
	Shape, Scale float64
	sign         float64 // of the power above
}

// Weibull fits F(x) = 1 − exp(−(x/scale)^shape). The values must be positive,
// finite and not all equal. Weights are positive, one for each value, or nil
// for equal weights.
func Weibull(values, weights []float64) (Extreme, error) {
	return fitExtreme(values, weights, 1)
}

// Frechet fits F(x) = exp(−(x/scale)^−shape), on the same terms as Weibull.
func Frechet(values, weights []float64) (Extreme, error) {
	return fitExtreme(values, weights, -1)
}

// CDF is the probability of a value no greater than x.
func (e Extreme) CDF(x float64) float64 {
	if x <= 0 {
		return 0
	}
	z := vec.Exp(e.sign * e.Shape * logRatio(x, e.Scale))
	if e.sign > 0 {
		return -vec.Expm1(-z)
	}
	return vec.Exp(-z)
}

// Mean is Scale·Γ(1 ± 1/Shape), or +Inf for a Fréchet shape of 1 or less.
func (e Extreme) Mean() float64 {
	h := e.sign / e.Shape
	if h <= -1 {
		return math.Inf(1)
	}
	return e.Scale * vec.Exp(special.Lgamma(1+h))
}

// Variance is Scale²·Γ(1 ± 2/Shape) − Mean², or +Inf for a Fréchet shape of 2
// or less.
func (e Extreme) Variance() float64 {
	h := e.sign / e.Shape
	if h <= -0.5 {
		return math.Inf(1)
	}
	mean := e.Mean()
	return mean * vec.Expm1(logMomentRatio(h)) * mean
}

// logMomentRatio is ln Γ(1+2h) − 2 ln Γ(1+h). The two cancel for small h, where
// the series Σ ζ(n)·(2ⁿ−2)·(−h)ⁿ/n from n = 2 takes over.
func logMomentRatio(h float64) float64 {
	const zeta2, zeta3, zeta4 = 1.6449340668482264, 1.2020569031595942, 1.0823232337111381
	if math.Abs(h) < 1e-4 {
		return h * h * math.FMA(h, math.FMA(h, 3.5*zeta4, -2*zeta3), zeta2)
	}
	return special.Lgamma(math.FMA(2, h, 1)) - float64(2*special.Lgamma(1+h))
}

// logRatio is ln(x/y). Dividing first keeps the digits of close values; only a
// quotient near the end of the floats' range needs two logarithms.
func logRatio(x, y float64) float64 {
	if q := x / y; q > 1e-300 && q < 1e300 {
		return vec.Log(q)
	}
	return vec.Log(x) - vec.Log(y)
}

// Package special holds the special functions that distributions, plans and
// stopping decisions need, with the same bits on every CPU.
//
// The distribution functions work in logarithms (see [Tails]), so they keep
// their relative accuracy where a probability would underflow. That accuracy
// is about twelve digits, falling to eight for shapes beyond ten million.
// Shapes must be positive and finite; nothing here checks them.
package special

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	logSqrt2Pi = 0.918938533204672741780329736405617639861
	// stirlingFrom is where Stirling's series reaches full precision.
	stirlingFrom = 16
)

// Lgamma returns log Γ(x) for x > 0.
func Lgamma(x float64) float64 {
	switch {
	case x < 0.5:
		return Lgamma1p(x) - vec.Log(x)
	case x < stirlingFrom:
		return Lgamma1p(x - 1)
	}
	return float64((x-0.5)*(vec.Log(x)-1)) + (logSqrt2Pi - 0.5) + stirlingError(x)
}

// Lgamma1p returns log Γ(1+x) for x > -1, accurately even when x is near zero.
func Lgamma1p(x float64) float64 {
	if x < -0.5 || x >= stirlingFrom-1 {
		return Lgamma(1 + x)
	}
	// With n = stirlingFrom, Γ(1+x) is Γ(n+x)/Γ(n) over the product of 1+x/i
	// for i < n. Each term below vanishes with x, so nothing large cancels.
	const n = stirlingFrom
	excess := 0.0 // the product, less one
	for i := 1.0; i < n; i++ {
		excess += float64(x / i * (1 + excess))
	}
	ratio := float64((n-0.5)*vec.Log1p(x/n)) + float64(x*(vec.Log(n+x)-1))
	return ratio + (stirlingError(n+x) - stirlingError(n)) - vec.Log1p(excess)
}

// stirlingError returns log Γ(x) less Stirling's formula, for x ≥ stirlingFrom.
func stirlingError(x float64) float64 {
	r, sum := 1/(x*x), 0.0
	for _, c := range [...]float64{-691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12} {
		sum = float64(sum*r) + c
	}
	return float64(sum / x)
}

// deviance returns k·log(k/mean) + mean - k without cancelling when k is near mean.
func deviance(k, mean float64) float64 {
	v := (k - mean) / (k + mean)
	if !(math.Abs(v) < 0.1) {
		logRatio := vec.Log(k / mean)
		if math.IsInf(logRatio, 0) {
			logRatio = vec.Log(k) - vec.Log(mean)
		}
		return float64(k*logRatio) + (mean - k)
	}
	square, series := v*v, 0.0
	for odd := 19.0; odd > 1; odd -= 2 {
		series = float64((series + 1/odd) * square)
	}
	return float64((k-mean)*v) + float64(2*float64(k*v*series))
}

// LogPoisson returns log(mean^k · exp(-mean) / Γ(k+1)) for any real k ≥ 0.
// It uses Loader's saddle-point form, which stays accurate for huge k.
func LogPoisson(k, mean float64) float64 {
	switch {
	case k == 0:
		return -mean
	case k < stirlingFrom:
		return float64(k*vec.Log(mean)) - mean - Lgamma1p(k)
	}
	return -deviance(k, mean) - stirlingError(k) - float64(0.5*vec.Log(k)) - logSqrt2Pi
}

// LogBinomial returns the logarithm of the probability of so many successes
// and failures in trials that each succeed with probability p. The counts
// need not be whole.
func LogBinomial(successes, failures, p float64) float64 {
	n := successes + failures
	return LogPoisson(successes, float64(n*p)) + LogPoisson(failures, float64(n*(1-p))) - LogPoisson(n, n)
}

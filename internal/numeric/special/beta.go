package special

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// BetaTails returns the regularised incomplete beta function Iₓ(a, b) and its
// complement: the tails of the beta distribution.
func BetaTails(a, b, x float64) Tails {
	switch {
	case x <= 0:
		return Bottom()
	case x >= 1:
		return Top()
	}
	t, _ := betaAt(a, b, x)
	return t
}

// BetaInverse returns the x at which BetaTails(a, b, x) is t.
func BetaInverse(a, b float64, t Tails) float64 {
	return Invert(t, a/(a+b), 1, func(x float64) (Tails, float64) { return betaAt(a, b, x) })
}

func betaAt(a, b, x float64) (t Tails, logDensity float64) {
	n := a + b
	reduced := a / n * b
	front := LogBinomial(a, b, x) + vec.Log(reduced) // log of x^a·(1-x)^b / B(a, b)
	switch {
	case min(a, b) > saddleFrom:
		expected, spread := float64(n*x), math.Sqrt(reduced)
		t = saddleTails(deviance(a, expected)+deviance(b, float64(n*(1-x))), (expected-a)/spread, 2*(b-a)/n/spread)
	case x < (a+1)/(n+2):
		t = FromLower(front - vec.Log(a*betaFraction(a, b, x)))
	default:
		t = FromUpper(front - vec.Log(b*betaFraction(b, a, 1-x)))
	}
	return t, front - vec.Log(x*(1-x))
}

// betaFraction returns x^a·(1-x)^b / (a·B(a, b)·Iₓ(a, b)). It converges
// quickly when x is below the mean.
func betaFraction(a, b, x float64) float64 {
	f := newFraction(1)
	for m := 0.0; ; m++ {
		k := a + m + m
		odd := f.extend(-(a+m)/k*((a+b+m)/(k+1))*x, 1)
		even := f.extend((m+1)/(k+1)*((b-m-1)/(k+2))*x, 1)
		if !odd && !even {
			return f.value
		}
	}
}

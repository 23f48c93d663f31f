package special

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// GammaTails returns the regularised incomplete gamma functions P(a, x) and
// Q(a, x): the tails of the gamma distribution of shape a and scale 1.
func GammaTails(a, x float64) Tails {
	switch {
	case x <= 0:
		return Bottom()
	case math.IsInf(x, 1):
		return Top()
	}
	t, _ := gammaAt(a, x)
	return t
}

// GammaInverse returns the x at which GammaTails(a, x) is t.
func GammaInverse(a float64, t Tails) float64 {
	// Wilson and Hilferty's cube, or else the first term of the series.
	root := 1 - 1/(9*a) + NormalInverse(t)/(3*math.Sqrt(a))
	guess := a * root * root * root
	if root < 0.3 {
		guess = vec.Exp((t.Lower + Lgamma1p(a)) / a)
	}
	return Invert(t, guess, math.Inf(1), func(x float64) (Tails, float64) { return gammaAt(a, x) })
}

func gammaAt(a, x float64) (t Tails, logDensity float64) {
	front := LogPoisson(a, x)
	logA := vec.Log(a)
	switch {
	case a > saddleFrom:
		t = saddleTails(deviance(a, x), (x-a)/math.Sqrt(a), 2/math.Sqrt(a))
	case x < a+1:
		t = FromLower(front + vec.Log(gammaSeries(a, x)))
	default:
		t = FromUpper(front + logA - vec.Log(gammaFraction(a, x)))
	}
	return t, front + logA - vec.Log(x)
}

// gammaSeries returns 1 + x/(a+1) + x²/((a+1)(a+2)) + …, for x < a+1.
func gammaSeries(a, x float64) float64 {
	sum, term := 1.0, 1.0
	for n := 1.0; term > 0x1p-56*sum; n++ {
		term = float64(term * (x / (a + n)))
		sum += term
	}
	return sum
}

// gammaFraction returns Legendre's fraction for x^a·exp(-x)/Γ(a, x), for x ≥ a+1.
func gammaFraction(a, x float64) float64 {
	f := newFraction(x - a + 1)
	for n := 1.0; f.extend(n*(a-n), x-a+1+n+n); {
		n++
	}
	return f.value
}

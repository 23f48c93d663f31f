package special

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Tails is a place in a distribution, given by the logarithms of the
// probabilities on either side. Holding both keeps either tail accurate.
type Tails struct {
	Lower float64 // log P(X ≤ x)
	Upper float64 // log P(X > x)
}

// FromLower returns the place with probability exp(logP) below it.
func FromLower(logP float64) Tails {
	logP = min(logP, 0)
	return Tails{Lower: logP, Upper: LogComplement(logP)}
}

// FromUpper returns the place with probability exp(logP) above it.
func FromUpper(logP float64) Tails { return FromLower(logP).Mirror() }

// Bottom returns the place below every value.
func Bottom() Tails { return Tails{Lower: math.Inf(-1)} }

// Top returns the place above every value.
func Top() Tails { return Tails{Upper: math.Inf(-1)} }

// Mirror returns the same place in the distribution of -X.
func (t Tails) Mirror() Tails { return Tails{Lower: t.Upper, Upper: t.Lower} }

// CDF returns the probability below the place.
func (t Tails) CDF() float64 { return vec.Exp(t.Lower) }

// LogComplement returns log(1 - exp(logP)) for logP ≤ 0.
func LogComplement(logP float64) float64 {
	if logP > -math.Ln2 {
		return vec.Log(-vec.Expm1(logP))
	}
	return vec.Log1p(-vec.Exp(logP))
}

// LogSum returns log(exp(a) + exp(b)).
func LogSum(a, b float64) float64 {
	larger, smaller := max(a, b), min(a, b)
	if math.IsInf(smaller, -1) {
		return larger
	}
	return larger + vec.Log1p(vec.Exp(smaller-larger))
}

// Invert returns the x in [0, top] at which a distribution has the wanted
// tails. at gives its tails and log density inside that range, and guess is
// where to start. top may be +Inf.
//
// It takes Newton's steps on the smaller tail, in whichever variable makes
// that tail nearly straight, and bisects when a step leaves the bracket.
func Invert(want Tails, guess, top float64, at func(x float64) (Tails, float64)) float64 {
	switch {
	case math.IsInf(want.Lower, -1):
		return 0
	case math.IsInf(want.Upper, -1):
		return top
	}
	const newtonSteps = 30 // bisection then needs at most 64 more
	low, high, x := 0.0, top, guess
	for step := 0; ; step++ {
		if !(low < x && x < high) || step > newtonSteps {
			// Halving the bits covers every magnitude alike.
			x = math.Float64frombits((math.Float64bits(low) + math.Float64bits(high)) / 2)
			if x == low {
				return x
			}
		}
		got, logDensity := at(x)
		next, excess := newton(x, top, want, got, logDensity)
		if math.Abs(excess) < 1e-8 && low <= next && next <= high {
			return next // the step squares the error
		}
		if excess > 0 {
			high = x
		} else {
			low = x
		}
		x = next
	}
}

// newton takes one step from x. excess is positive when x is too large.
func newton(x, top float64, want, got Tails, logDensity float64) (next, excess float64) {
	if want.Lower < want.Upper {
		excess = got.Lower - want.Lower
		return x * vec.Exp(-excess*vec.Exp(got.Lower-logDensity-vec.Log(x))), excess
	}
	excess = want.Upper - got.Upper
	shift := float64(excess * vec.Exp(got.Upper-logDensity))
	if math.IsInf(top, 1) {
		return x - shift, excess
	}
	return x - float64((top-x)*vec.Expm1(shift/(top-x))), excess
}

package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// power is scale·E^exponent for a standard exponential E: a Weibull when the
// exponent is positive and a Fréchet when it is negative.
type power struct{ exponent, scale, logScale float64 }

func newPower(exponent, scale float64) power { return power{exponent, scale, vec.Log(scale)} }

func (d power) Fill(dst []float64, b Block) {
	logUniforms(dst, b)
	d.fromLogs(dst)
}

func (d power) fromLogs(x []float64) { vec.NegatedPowers(x, x, d.exponent, d.logScale) }

// logE returns the logarithm of the E that gives x.
func (d power) logE(x float64) float64 { return (vec.Log(max(x, 0)) - d.logScale) / d.exponent }

func (d power) toLog(x float64) float64      { return -vec.Exp(d.logE(x)) }
func (d power) Support() (low, high float64) { return 0, math.Inf(1) }
func (d power) CDF(x float64) float64        { return d.tails(x).CDF() }

func (d power) Mean() float64 {
	if d.exponent <= -1 {
		return math.Inf(1)
	}
	return d.scale * vec.Exp(special.Lgamma1p(d.exponent))
}

func (d power) Variance() float64 {
	mean := d.Mean()
	if d.exponent <= -0.5 || math.IsInf(mean, 1) {
		return math.Inf(1)
	}
	logRatio := special.Lgamma1p(float64(2*d.exponent)) - float64(2*special.Lgamma1p(d.exponent))
	return mean * mean * vec.Expm1(max(logRatio, 0))
}

// logNegligible is the log E under which P(E' ≤ E) and E are the same float64.
// Working from log E there avoids underflow.
const logNegligible = -40

func (d power) tails(x float64) special.Tails {
	if logE := d.logE(x); logE < logNegligible {
		return d.orient(special.FromLower(logE))
	}
	return d.orient(special.FromUpper(d.toLog(x)))
}

func (d power) invert(t special.Tails) float64 {
	t = d.orient(t)
	logE := t.Lower
	if logE >= logNegligible {
		logE = vec.Log(-t.Upper)
	}
	return vec.Exp(float64(d.exponent*logE) + d.logScale)
}

// orient turns the tails of E into those of the variable, and back.
func (d power) orient(t special.Tails) special.Tails {
	if d.exponent < 0 {
		return t.Mirror()
	}
	return t
}

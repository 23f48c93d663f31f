package random

import (
	"cmp"
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Gumbel returns the distribution of maxima with P(X ≤ x) = exp(-exp(-(x-location)/scale)).
func Gumbel(location, scale float64) (Distribution, error) {
	if err := cmp.Or(finite("location", location), positive("scale", scale)); err != nil {
		return nil, err
	}
	return gumbel{location, scale}, nil
}

// gumbel is location - scale·log E for a standard exponential E.
type gumbel struct{ location, scale float64 }

const eulerGamma = 0.57721566490153286061

func (d gumbel) Fill(dst []float64, b Block) {
	logUniforms(dst, b)
	d.fromLogs(dst)
}

func (d gumbel) fromLogs(x []float64) {
	vec.MulScalar(x, x, -1)
	vec.Logs(x, x)
	vec.Affine(x, x, -d.scale, d.location)
}

func (d gumbel) logE(x float64) float64       { return (d.location - x) / d.scale }
func (d gumbel) toLog(x float64) float64      { return -vec.Exp(d.logE(x)) }
func (d gumbel) Mean() float64                { return math.FMA(eulerGamma, d.scale, d.location) }
func (d gumbel) Variance() float64            { return math.Pi * math.Pi / 6 * d.scale * d.scale }
func (d gumbel) Support() (low, high float64) { return math.Inf(-1), math.Inf(1) }
func (d gumbel) CDF(x float64) float64        { return d.tails(x).CDF() }
func (d gumbel) orderAtZero() float64         { return 1 }

func (d gumbel) tails(x float64) special.Tails {
	if logE := d.logE(x); logE < logNegligible {
		return special.FromUpper(logE)
	}
	return special.FromLower(d.toLog(x))
}

func (d gumbel) invert(t special.Tails) float64 {
	logE := t.Upper
	if logE >= logNegligible {
		logE = vec.Log(-t.Lower)
	}
	return math.FMA(-d.scale, logE, d.location)
}

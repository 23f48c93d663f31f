package random

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Gamma returns the distribution whose density is proportional to
// x^(shape-1)·exp(-x/scale).
func Gamma(shape, scale float64) (Distribution, error) {
	if err := shapeAndScale(shape, scale); err != nil {
		return nil, err
	}
	if shape == 1 {
		return Exponential(scale)
	}
	return gamma{newUnitGamma(shape), scale}, nil
}

type gamma struct {
	unit  unitGamma
	scale float64
}

func (d gamma) Fill(dst []float64, b Block) {
	var scratch [chunk]float64
	for x := range slices.Chunk(dst, chunk) {
		w := scratch[:len(x)]
		d.unit.fillRaised(x, w, b)
		if d.unit.raised() {
			d.unit.fillLogFactors(w, b)
			vec.Exps(w, w)
			vec.Mul(x, x, w)
		}
		vec.MulScalar(x, x, d.scale)
		b = b.from(len(x))
	}
}

func (d gamma) Mean() float64                { return d.unit.shape * d.scale }
func (d gamma) Variance() float64            { return d.Mean() * d.scale }
func (d gamma) Support() (low, high float64) { return 0, math.Inf(1) }
func (d gamma) CDF(x float64) float64        { return d.tails(x).CDF() }
func (d gamma) orderAtZero() float64         { return d.unit.shape }

func (d gamma) tails(x float64) special.Tails { return special.GammaTails(d.unit.shape, x/d.scale) }

func (d gamma) invert(t special.Tails) float64 {
	return d.scale * special.GammaInverse(d.unit.shape, t)
}

// unitGamma draws gammas of scale 1 by Marsaglia and Tsang's method (2000):
// d·(1+cZ)³ for a normal Z, accepted over 95% of the time. That needs a shape
// of at least 1, so a smaller one is raised by 1 and the variate multiplied
// by the factor U^(1/shape).
type unitGamma struct{ shape, d, c float64 }

// gammaSpan is how many sub-indexes a unitGamma keeps for itself: two for each
// attempt, and the last for the factor.
const gammaSpan = 256

func newUnitGamma(shape float64) unitGamma {
	g := unitGamma{shape: shape, d: float64(shape) - 1.0/3}
	if g.raised() {
		g.d++
	}
	g.c = 1 / (3 * math.Sqrt(g.d))
	return g
}

func (g unitGamma) raised() bool { return g.shape < 1 }

// fillRaised fills dst with variates that still lack their factor. scratch is
// as long as dst.
func (g unitGamma) fillRaised(dst, scratch []float64, b Block) {
	b.uniforms(dst)
	vec.NormalQuantiles(dst, dst)
	b.further(1).uniforms(scratch)
	for i, z := range dst {
		root, square := 1+float64(g.c*z), z*z
		if u := scratch[i]; u < 1-float64(0.0331*square*square) {
			dst[i] = g.d * root * root * root // the squeeze implies root > 0
		} else {
			dst[i] = g.settle(z, u, b.from(i))
		}
	}
}

// settle applies the full test to an attempt, and tries again until one passes.
func (g unitGamma) settle(z, u float64, b Block) float64 {
	for {
		if t := float64(g.c * z); t > -1 {
			// cube - 1 and log(cube) come from t, so that large shapes keep their digits.
			growth := float64(t * (3 + float64(t*(3+t))))
			bound := float64(0.5*z*z) + float64(g.d*(float64(3*vec.Log1p(t))-growth))
			if vec.Log(u) < bound {
				return g.d * (1 + t) * (1 + t) * (1 + t)
			}
		}
		b = b.further(2)
		z, u = vec.NormalQuantile(b.uniform()), b.further(1).uniform()
	}
}

// fillLogFactors fills dst with the logarithms of the variates' factors.
func (g unitGamma) fillLogFactors(dst []float64, b Block) {
	if !g.raised() {
		clear(dst)
		return
	}
	logUniforms(dst, b.further(gammaSpan-1))
	vec.MulScalar(dst, dst, 1/g.shape)
}

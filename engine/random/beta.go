package random

import (
	"cmp"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Beta returns the distribution on [0, 1] whose density is proportional to
// x^(alpha-1)·(1-x)^(beta-1).
func Beta(alpha, beta float64) (Distribution, error) {
	if err := cmp.Or(checkShape("alpha", alpha), checkShape("beta", beta)); err != nil {
		return nil, err
	}
	return scaledBeta{newUnitGamma(alpha), newUnitGamma(beta), 0, 1}, nil
}

// scaledBeta is a beta stretched over [low, high], drawn as A/(A+B) from two gammas.
type scaledBeta struct {
	a, b      unitGamma
	low, high float64
}

func (d scaledBeta) Fill(dst []float64, b Block) {
	var scratch [2][chunk]float64
	for x := range slices.Chunk(dst, chunk) {
		y, w := scratch[0][:len(x)], scratch[1][:len(x)]
		second := b.further(gammaSpan)
		d.a.fillRaised(x, w, b)
		d.b.fillRaised(y, w, second)
		vec.Div(x, y, x)
		if d.a.raised() || d.b.raised() {
			// Tiny shapes underflow both factors, but not their ratio's logarithm.
			d.a.fillLogFactors(w, b)
			d.b.fillLogFactors(y, second)
			vec.Sub(y, y, w)
			vec.Exps(y, y)
			vec.Mul(x, x, y)
		}
		vec.AddScalar(x, x, 1)
		vec.ScalarDiv(x, d.width(), x)
		vec.AddScalar(x, x, d.low)
		vec.MinScalar(x, x, d.high)
		b = b.from(len(x))
	}
}

func (d scaledBeta) width() float64               { return d.high - d.low }
func (d scaledBeta) Support() (low, high float64) { return d.low, d.high }
func (d scaledBeta) CDF(x float64) float64        { return d.tails(x).CDF() }

func (d scaledBeta) Mean() float64 {
	return d.low + float64(d.a.shape/(d.a.shape+d.b.shape)*d.width())
}

func (d scaledBeta) Variance() float64 {
	n := d.a.shape + d.b.shape
	return d.a.shape / n * (d.b.shape / n) / (n + 1) * d.width() * d.width()
}

func (d scaledBeta) orderAtZero() float64 {
	switch {
	case d.low == 0:
		return d.a.shape
	case d.high == 0:
		return d.b.shape
	}
	return 1
}

func (d scaledBeta) tails(x float64) special.Tails {
	return special.BetaTails(d.a.shape, d.b.shape, (x-d.low)/d.width())
}

func (d scaledBeta) invert(t special.Tails) float64 {
	return d.low + float64(d.width()*special.BetaInverse(d.a.shape, d.b.shape, t))
}

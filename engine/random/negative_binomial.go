package random

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// NegativeBinomial returns the count from 0 with that mean and standard deviation:
// a Poisson whose mean is drawn from a gamma. The variance must be at least the
// mean, and where the two are equal it is a [Poisson].
func NegativeBinomial(mean, sd float64) (Distribution, error) {
	// A variance within sameVariance of the mean equals it but for rounding, even to six digits.
	const most, sameVariance = 1e12, 1e-5
	err := cmp.Or(require(mean == 0 || 1e-12 <= mean && mean <= most, "mean", mean, "0, or a number from 1e-12 to 1e12"), notNegative("sd", sd))
	if err != nil {
		return nil, err
	}
	variance := float64(sd * sd)
	switch {
	case variance < mean*(1-sameVariance):
		return nil, require(false, "sd", sd, fmt.Sprintf("at least %.6g, the square root of the mean, or use a binomial for less variation", math.Sqrt(mean)))
	case variance <= mean*(1+sameVariance):
		return Poisson(mean)
	case variance > mean*most:
		return nil, require(false, "sd", sd, fmt.Sprintf("at most %.6g, a million times the square root of the mean", math.Sqrt(mean*most)))
	}
	excess := (variance - mean) / mean
	d := negativeBinomial{mean: mean, variance: variance, size: mean / excess, excess: excess}
	if mean < tabulateBelow && excess < tabulateBelow {
		d.sampler = tabulate(d.ratio)
	} else {
		d.sampler = gammaPoisson{gamma{newUnitGamma(d.size), excess}}
	}
	return d, nil
}

type negativeBinomial struct {
	sampler
	mean, variance float64
	size, excess   float64 // the gamma's shape and scale
}

func (d negativeBinomial) Mean() float64                { return d.mean }
func (d negativeBinomial) Variance() float64            { return d.variance }
func (d negativeBinomial) Support() (low, high float64) { return 0, math.Inf(1) }

// ratio is the probability of k+1 over that of k.
func (d negativeBinomial) ratio(k float64) float64 {
	return (k + d.size) / (k + 1) * d.excess / (1 + d.excess)
}

func (d negativeBinomial) CDF(x float64) float64 {
	switch {
	case x < 0:
		return 0
	case x > 2*maxCount:
		return 1
	case d.excess < 1:
		return special.BetaTails(math.Floor(x)+1, d.size, d.excess/(1+d.excess)).Mirror().CDF()
	}
	return special.BetaTails(d.size, math.Floor(x)+1, 1/(1+d.excess)).CDF()
}

// gammaPoisson draws a mean, and then a Poisson count from the sub-indexes after the gamma's.
type gammaPoisson struct{ means gamma }

func (m gammaPoisson) Fill(dst []float64, b Block) {
	m.means.Fill(dst, b)
	b = b.further(gammaSpan)
	var first, second [chunk]float64
	for x := range slices.Chunk(dst, chunk) {
		b.uniforms(first[:len(x)])
		b.further(1).uniforms(second[:len(x)])
		for i, mean := range x {
			x[i] = poissonCount(mean, first[i], second[i], b.from(i))
		}
		b = b.from(len(x))
	}
}

// poissonCount draws one count. u and v are b's first two uniforms.
func poissonCount(mean, u, v float64, b Block) float64 {
	if mean < tabulateBelow {
		k := 0.0
		for p := vec.Exp(-mean); u > p && p > 0x1p-64; k++ {
			u -= p
			p = float64(p * (mean / (k + 1)))
		}
		return k
	}
	h := poissonHat(mean)
	h.logMass = func(k float64) float64 { return special.LogPoisson(k, mean) }
	for {
		if k, ok := h.attempt(u, v); ok {
			return k
		}
		b = b.further(2)
		u, v = b.uniform(), b.further(1).uniform()
	}
}

package random

import (
	"math"
)

// Bernoulli returns the distribution that is 1 with probability p, and else 0.
func Bernoulli(p float64) (Distribution, error) {
	if err := probability(p); err != nil {
		return nil, err
	}
	if p == 0 || p == 1 {
		return Constant(p), nil
	}
	return bernoulli{p}, nil
}

type bernoulli struct{ p float64 }

func (d bernoulli) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	one := math.Float64bits(1)
	for i, u := range dst {
		// The sign bit of u-p selects, where a branch would be mispredicted.
		dst[i] = math.Float64frombits(one & -(math.Float64bits(u-d.p) >> 63))
	}
}

func (d bernoulli) Mean() float64                { return d.p }
func (d bernoulli) Variance() float64            { return d.p * (1 - d.p) }
func (d bernoulli) Support() (low, high float64) { return 0, 1 }

func (d bernoulli) CDF(x float64) float64 {
	switch {
	case x < 0:
		return 0
	case x < 1:
		return 1 - d.p
	}
	return 1
}

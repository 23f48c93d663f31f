package random

import (
	"cmp"
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Lognormal returns the distribution whose logarithm is normal with mean mu
// and standard deviation sigma.
func Lognormal(mu, sigma float64) (Distribution, error) {
	median := vec.Exp(mu)
	err := cmp.Or(
		require(0 < median && median <= math.MaxFloat64, "mu", mu,
			"the mean of the logarithm, from -745 to 709, or use mean and sd"),
		notNegative("sigma", sigma))
	if err != nil {
		return nil, err
	}
	if sigma == 0 {
		return Constant(median), nil
	}
	return lognormal{normal{mu, sigma}, vec.Exp(mu + float64(sigma*sigma/2))}, nil
}

// LognormalMoments returns the lognormal whose values have that mean and
// standard deviation.
func LognormalMoments(mean, sd float64) (Distribution, error) {
	scv := float64((sd / mean) * (sd / mean))
	err := cmp.Or(positive("mean", mean), notNegative("sd", sd),
		require(scv <= math.MaxFloat64, "sd", sd, "at most 1e154 times the mean"))
	if err != nil {
		return nil, err
	}
	if scv == 0 {
		return Constant(mean), nil
	}
	variance := vec.Log1p(scv)
	return lognormal{normal{vec.Log(mean) - float64(variance/2), math.Sqrt(variance)}, mean}, nil
}

type lognormal struct {
	log  normal
	mean float64
}

func (d lognormal) Fill(dst []float64, b Block) {
	d.log.Fill(dst, b)
	vec.Exps(dst, dst)
}

func (d lognormal) fromScores(z []float64) {
	d.log.fromScores(z)
	vec.Exps(z, z)
}

func (d lognormal) Mean() float64                  { return d.mean }
func (d lognormal) Variance() float64              { return d.mean * d.mean * vec.Expm1(float64(d.log.Variance())) }
func (d lognormal) Support() (low, high float64)   { return 0, math.Inf(1) }
func (d lognormal) CDF(x float64) float64          { return d.tails(x).CDF() }
func (d lognormal) orderAtZero() float64           { return math.Inf(1) }
func (d lognormal) tails(x float64) special.Tails  { return d.log.tails(vec.Log(max(x, 0))) }
func (d lognormal) invert(t special.Tails) float64 { return vec.Exp(d.log.invert(t)) }

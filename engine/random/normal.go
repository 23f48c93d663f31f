package random

import (
	"cmp"
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Normal returns the normal distribution with that mean and standard deviation.
func Normal(mean, sd float64) (Distribution, error) {
	if err := cmp.Or(finite("mean", mean), notNegative("sd", sd)); err != nil {
		return nil, err
	}
	if sd == 0 {
		return Constant(mean), nil
	}
	return normal{mean, sd}, nil
}

type normal struct{ mean, sd float64 }

func (d normal) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	vec.NormalQuantiles(dst, dst)
	d.fromScores(dst)
}

func (d normal) fromScores(z []float64) {
	if d != (normal{0, 1}) {
		vec.Affine(z, z, d.sd, d.mean)
	}
}

func (d normal) Mean() float64                { return d.mean }
func (d normal) Variance() float64            { return d.sd * d.sd }
func (d normal) Support() (low, high float64) { return math.Inf(-1), math.Inf(1) }
func (d normal) CDF(x float64) float64        { return special.NormalCDF((x - d.mean) / d.sd) }
func (d normal) orderAtZero() float64         { return 1 }

func (d normal) tails(x float64) special.Tails { return special.NormalTails((x - d.mean) / d.sd) }

func (d normal) invert(t special.Tails) float64 {
	return d.mean + float64(d.sd*special.NormalInverse(t))
}

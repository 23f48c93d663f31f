package random

import (
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Uniform returns the distribution with a level density from low to high,
// which a study calls min and max.
func Uniform(low, high float64) (Distribution, error) {
	if err := ordered(low, high); err != nil {
		return nil, err
	}
	if low == high {
		return Constant(low), nil
	}
	return uniform{low, high}, nil
}

type uniform struct{ low, high float64 }

func (d uniform) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	if d != (uniform{0, 1}) {
		vec.Affine(dst, dst, d.width(), d.low)
	}
}

func (d uniform) width() float64               { return d.high - d.low }
func (d uniform) Mean() float64                { return d.low + float64(d.width()/2) }
func (d uniform) Variance() float64            { return d.width() * d.width() / 12 }
func (d uniform) Support() (low, high float64) { return d.low, d.high }
func (d uniform) CDF(x float64) float64        { return min(max((x-d.low)/d.width(), 0), 1) }
func (d uniform) orderAtZero() float64         { return 1 }

package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Triangular returns the distribution whose density rises in a straight line
// from low to mode and falls to high. A study calls the ends min and max.
func Triangular(low, mode, high float64) (Distribution, error) {
	if err := peaked(low, mode, high); err != nil {
		return nil, err
	}
	if low == high {
		return Constant(low), nil
	}
	width := high - low
	return triangular{low, high, width, (mode - low) / width, (high - mode) / width}, nil
}

type triangular struct {
	low, high, width float64
	rising, falling  float64 // the probabilities below and above the mode
}

func (d triangular) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	for i, u := range dst {
		dst[i] = d.quantile(u, 1-u)
	}
}

// quantile returns the value with those probabilities below and above it.
func (d triangular) quantile(below, above float64) float64 {
	if below < d.rising {
		return d.low + float64(d.width*math.Sqrt(below*d.rising))
	}
	return max(d.low, d.high-float64(d.width*math.Sqrt(above*d.falling)))
}

func (d triangular) Mean() float64                { return d.low + float64((1+d.rising)/3*d.width) }
func (d triangular) Support() (low, high float64) { return d.low, d.high }
func (d triangular) CDF(x float64) float64        { return d.tails(x).CDF() }

func (d triangular) Variance() float64 {
	return (1 - float64(d.rising*d.falling)) / 18 * d.width * d.width
}

func (d triangular) orderAtZero() float64 {
	if (d.low == 0 && d.rising > 0) || (d.high == 0 && d.falling > 0) {
		return 2
	}
	return 1
}

func (d triangular) tails(x float64) special.Tails {
	left, right := (x-d.low)/d.width, (d.high-x)/d.width
	switch {
	case left <= 0:
		return special.Bottom()
	case right <= 0:
		return special.Top()
	case left < d.rising || d.falling == 0:
		return special.FromLower(vec.Log(left) + vec.Log(left/d.rising))
	}
	return special.FromUpper(vec.Log(right) + vec.Log(right/d.falling))
}

func (d triangular) invert(t special.Tails) float64 {
	return d.quantile(vec.Exp(t.Lower), vec.Exp(t.Upper))
}

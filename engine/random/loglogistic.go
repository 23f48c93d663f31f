package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Loglogistic returns the distribution with P(X > x) = 1/(1 + (x/scale)^shape).
// It has no variance at shape ≤ 2 and no mean at shape ≤ 1.
func Loglogistic(shape, scale float64) (Distribution, error) {
	if err := shapeAndScale(shape, scale); err != nil {
		return nil, err
	}
	return loglogistic{shape, scale, vec.Log(scale)}, nil
}

type loglogistic struct{ shape, scale, logScale float64 }

func (d loglogistic) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	d.fromUniforms(dst)
}

func (d loglogistic) fromUniforms(x []float64) {
	for i, u := range x {
		x[i] = u / (u - 1)
	}
	vec.NegatedPowers(x, x, 1/d.shape, d.logScale)
}

func (d loglogistic) Mean() float64 {
	if d.shape <= 1 {
		return math.Inf(1)
	}
	angle := math.Pi / d.shape
	return angle / vec.Sin(angle) * d.scale
}

// Variance is mean²·(tan a / a - 1) for a = π/shape.
func (d loglogistic) Variance() float64 {
	if d.shape <= 2 {
		return math.Inf(1)
	}
	angle := math.Pi / d.shape
	excess := vec.Tan(angle)/angle - 1
	if square := angle * angle; angle < 0.01 {
		excess = square * math.FMA(square, math.FMA(square, 17.0/315, 2.0/15), 1.0/3)
	}
	return d.Mean() * excess * d.Mean()
}

func (d loglogistic) Support() (low, high float64) { return 0, math.Inf(1) }
func (d loglogistic) CDF(x float64) float64        { return d.tails(x).CDF() }
func (d loglogistic) orderAtZero() float64         { return d.shape }

func (d loglogistic) tails(x float64) special.Tails {
	logOdds := float64(d.shape * (vec.Log(max(x, 0)) - d.logScale))
	return special.Tails{Lower: -special.LogSum(0, -logOdds), Upper: -special.LogSum(0, logOdds)}
}

func (d loglogistic) invert(t special.Tails) float64 {
	return vec.Exp((t.Lower-t.Upper)/d.shape + d.logScale)
}

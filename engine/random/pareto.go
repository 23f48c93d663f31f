package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Pareto returns the distribution with P(X > x) = (scale/x)^shape for
// x ≥ scale. It has no variance at shape ≤ 2 and no mean at shape ≤ 1.
func Pareto(shape, scale float64) (Distribution, error) {
	if err := shapeAndScale(shape, scale); err != nil {
		return nil, err
	}
	return pareto{shape, scale}, nil
}

type pareto struct{ shape, scale float64 }

func (d pareto) Fill(dst []float64, b Block) {
	logUniforms(dst, b)
	d.fromLogs(dst)
}

func (d pareto) fromLogs(x []float64) {
	vec.MulScalar(x, x, -1/d.shape)
	vec.Exps(x, x)
	vec.MulScalar(x, x, d.scale) // outside Exps, so that no value rounds below it
}

func (d pareto) Mean() float64 {
	if d.shape <= 1 {
		return math.Inf(1)
	}
	return d.shape / (d.shape - 1) * d.scale
}

func (d pareto) Variance() float64 {
	if d.shape <= 2 {
		return math.Inf(1)
	}
	return d.Mean() * d.Mean() / (d.shape * (d.shape - 2))
}

func (d pareto) toLog(x float64) float64        { return float64(-d.shape * vec.Log(max(x/d.scale, 1))) }
func (d pareto) Support() (low, high float64)   { return d.scale, math.Inf(1) }
func (d pareto) CDF(x float64) float64          { return d.tails(x).CDF() }
func (d pareto) orderAtZero() float64           { return math.Inf(1) }
func (d pareto) tails(x float64) special.Tails  { return special.FromUpper(d.toLog(x)) }
func (d pareto) invert(t special.Tails) float64 { return d.scale * vec.Exp(-t.Upper/d.shape) }

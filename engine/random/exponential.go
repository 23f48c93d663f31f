package random

import (
	"cmp"
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Exponential returns the distribution with P(X > x) = exp(-x/mean).
func Exponential(mean float64) (Distribution, error) {
	if err := positive("mean", mean); err != nil {
		return nil, err
	}
	return exponential{mean}, nil
}

// ExponentialRate returns the exponential whose mean is 1/rate.
func ExponentialRate(rate float64) (Distribution, error) {
	if err := cmp.Or(positive("rate", rate), require(rate >= 1e-308, "rate", rate, "at least 1e-308")); err != nil {
		return nil, err
	}
	return exponential{1 / rate}, nil
}

type exponential struct{ mean float64 }

func (d exponential) Fill(dst []float64, b Block) {
	logUniforms(dst, b)
	d.fromLogs(dst)
}

// logUniforms fills dst with standard exponentials, negated.
func logUniforms(dst []float64, b Block) {
	b.uniforms(dst)
	vec.Logs(dst, dst)
}

func (d exponential) fromLogs(x []float64)           { vec.MulScalar(x, x, -d.mean) }
func (d exponential) toLog(x float64) float64        { return -max(x, 0) / d.mean }
func (d exponential) Mean() float64                  { return d.mean }
func (d exponential) Variance() float64              { return d.mean * d.mean }
func (d exponential) Support() (low, high float64)   { return 0, math.Inf(1) }
func (d exponential) CDF(x float64) float64          { return d.tails(x).CDF() }
func (d exponential) orderAtZero() float64           { return 1 }
func (d exponential) tails(x float64) special.Tails  { return special.FromUpper(d.toLog(x)) }
func (d exponential) invert(t special.Tails) float64 { return -d.mean * t.Upper }

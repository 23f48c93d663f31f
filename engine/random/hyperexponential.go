package random

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Hyperexponential returns the mixture that draws from an exponential of
// means[i] with a probability proportional to weights[i].
func Hyperexponential(weights, means []float64) (Distribution, error) {
	for _, mean := range means {
		if err := positive("means", mean); err != nil {
			return nil, err
		}
	}
	phases, err := weighted("means", means, weights)
	if err != nil {
		return nil, err
	}
	if IsConstant(phases) {
		return Exponential(phases.values[0])
	}
	return hyperexponential{phases}, nil
}

// HyperexponentialMoments returns the two-phase hyperexponential with that
// mean and squared coefficient of variation, each phase giving half the mean.
func HyperexponentialMoments(mean, scv float64) (Distribution, error) {
	err := cmp.Or(positive("mean", mean),
		require(scv >= 1, "scv", scv, "a finite number of 1 or more, or use an erlang or gamma for less variation"))
	if err != nil {
		return nil, err
	}
	common := float64((1 + math.Sqrt((scv-1)/(scv+1))) / 2)
	rare := 0.5 / (scv + 1) / common // 1 - common, without the cancellation
	means := []float64{mean / 2 / common, mean / 2 / rare}
	if err := require(means[0] > 0 && means[1] <= math.MaxFloat64, "mean", mean, "a less extreme mean or scv"); err != nil {
		return nil, err
	}
	return Hyperexponential([]float64{common, rare}, means)
}

type hyperexponential struct {
	phases *table // of the phases' means
}

func (d hyperexponential) Fill(dst []float64, b Block) {
	exponential{1}.Fill(dst, b)
	var scratch [chunk]float64
	for x := range slices.Chunk(dst, chunk) {
		means := scratch[:len(x)]
		d.phases.Fill(means, b.further(1))
		vec.Mul(x, x, means)
		b = b.from(len(x))
	}
}

func (d hyperexponential) Mean() float64                { return d.phases.mean }
func (d hyperexponential) Support() (low, high float64) { return 0, math.Inf(1) }
func (d hyperexponential) CDF(x float64) float64        { return d.tails(x).CDF() }
func (d hyperexponential) orderAtZero() float64         { return 1 }

func (d hyperexponential) Variance() float64 {
	return float64(2*d.phases.variance) + float64(d.Mean()*d.Mean())
}

func (d hyperexponential) tails(x float64) special.Tails {
	t, _ := d.at(x)
	return t
}

func (d hyperexponential) invert(t special.Tails) float64 {
	return special.Invert(t, exponential{d.Mean()}.invert(t), math.Inf(1), d.at)
}

func (d hyperexponential) at(x float64) (t special.Tails, logDensity float64) {
	if math.IsInf(x, 1) {
		return special.Top(), math.Inf(-1)
	}
	// above and density are relative to the slowest phase, lest they underflow.
	_, slowest := d.phases.Support()
	logSlowest := exponential{slowest}.toLog(x)
	var below, above, density float64
	for i, mean := range d.phases.values {
		p, logLeft := d.phases.probabilities[i], exponential{mean}.toLog(x)
		left := float64(p * vec.Exp(logLeft-logSlowest))
		below -= float64(p * vec.Expm1(logLeft))
		above += left
		density += left / mean
	}
	logDensity = logSlowest + vec.Log(density)
	if below < 0.5 {
		return special.FromLower(vec.Log(below)), logDensity
	}
	return special.FromUpper(logSlowest + vec.Log(above)), logDensity
}

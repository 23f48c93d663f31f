package random

import (
	"cmp"
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Binomial returns the number of successes in n trials that each succeed with
// probability p.
func Binomial(n, p float64) (Distribution, error) {
	if err := cmp.Or(require(whole(n, 0), "n", n, "a whole number from 0 to 1e15"), probability(p)); err != nil {
		return nil, err
	}
	if n == 0 || p == 0 || p == 1 {
		return Constant(n * p), nil
	}
	return binomial{n, p, binomialSampler(n, min(p, 1-p))}, nil
}

// binomialSampler needs p ≤ 1/2.
func binomialSampler(n, p float64) sampler {
	mean := float64(n * p)
	if mean < tabulateBelow {
		return tabulate(func(k float64) float64 { return (n - k) / (k + 1) * p / (1 - p) })
	}
	logMass := func(k float64) float64 { return special.LogBinomial(k, n-k, p) }
	sd := math.Sqrt(mean * (1 - p))
	b := 1.15 + float64(2.53*sd)
	return &hat{
		a:       float64(0.0248*b) + float64(0.01*p) - 0.0873,
		b:       b,
		centre:  mean + 0.5,
		squeeze: 0.92 - 4.2/b,
		height:  (2.83 + 5.1/b) * sd * vec.Exp(logMass(math.Floor(mean+p))),
		most:    n,
		logMass: logMass,
	}
}

type binomial struct {
	n, p  float64
	rarer sampler // counts whichever of success and failure is less likely
}

func (d binomial) Fill(dst []float64, b Block) {
	d.rarer.Fill(dst, b)
	if d.p > 0.5 {
		vec.ScalarSub(dst, d.n, dst)
	}
}

func (d binomial) Mean() float64                { return d.n * d.p }
func (d binomial) Variance() float64            { return d.n * d.p * (1 - d.p) }
func (d binomial) Support() (low, high float64) { return 0, d.n }

func (d binomial) CDF(x float64) float64 {
	k := math.Floor(x)
	switch {
	case k < 0:
		return 0
	case k >= d.n:
		return 1
	}
	return special.BetaTails(k+1, d.n-k, d.p).Mirror().CDF()
}

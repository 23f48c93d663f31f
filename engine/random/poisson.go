package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
)

// Poisson returns the distribution with P(X = k) = mean^k·exp(-mean)/k!.
func Poisson(mean float64) (Distribution, error) {
	if err := require(0 <= mean && mean <= maxCount, "mean", mean, "a number from 0 to 1e15"); err != nil {
		return nil, err
	}
	switch {
	case mean == 0:
		return Constant(0), nil
	case mean < tabulateBelow:
		return poisson{tabulate(func(k float64) float64 { return mean / (k + 1) }), mean}, nil
	}
	h := poissonHat(mean)
	h.logMass = func(k float64) float64 { return special.LogPoisson(k, mean) }
	return poisson{&h, mean}, nil
}

// poissonHat leaves logMass to its caller, whose stack can then hold it.
func poissonHat(mean float64) hat {
	b := 0.931 + float64(2.53*math.Sqrt(mean))
	return hat{
		a:       float64(0.02483*b) - 0.059,
		b:       b,
		centre:  mean + 0.43,
		squeeze: 0.9277 - 3.6224/(b-2),
		height:  1.1239 + 1.1328/(b-3.4),
		most:    math.Inf(1),
	}
}

type poisson struct {
	sampler
	mean float64
}

func (d poisson) Mean() float64                { return d.mean }
func (d poisson) Variance() float64            { return d.mean }
func (d poisson) Support() (low, high float64) { return 0, math.Inf(1) }

func (d poisson) CDF(x float64) float64 {
	switch {
	case x < 0:
		return 0
	case x > 2*maxCount:
		return 1
	}
	return special.GammaTails(math.Floor(x)+1, d.mean).Mirror().CDF()
}

package random

import (
	"fmt"
	"math"
	"sync"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// continuous is a distribution with a density.
type continuous interface {
	Distribution
	// orderAtZero is OrderAtZero, given that the support reaches zero.
	orderAtZero() float64
}

// invertible is a continuous distribution whose tails can be inverted, however
// far out. tails accepts any x, infinite ones included.
type invertible interface {
	continuous
	tails(x float64) special.Tails
	invert(t special.Tails) float64
}

// Truncate returns d on condition that its value lies between low and high,
// either of which may be infinite. d must be continuous, constant, a negative
// binomial or Poisson count, or a mixture of such, and the range must hold some of
// its probability, however little.
func Truncate(d Distribution, low, high float64) (Distribution, error) {
	name := "low"
	least, most := d.Support()
	if low <= least {
		name = "high"
	}
	switch {
	case low <= least && most <= high:
		return d, nil
	case !(low < high):
		return nil, &ParameterError{
			Name:   name,
			Cause:  fmt.Sprintf("low (%v) is not below high (%v), so the range is empty", low, high),
			Remedy: "make low less than high",
		}
	case low >= most || high <= least:
		return nil, &ParameterError{
			Name:   name,
			Cause:  fmt.Sprintf("the range from low (%v) to high (%v) is empty: the values lie from %v to %v", low, high, least, most),
			Remedy: "move " + name + " so that the two overlap",
		}
	}
	return restrict(d, max(low, least), min(high, most), name)
}

// restrict truncates to a range within the support. name is the bound to blame.
func restrict(d Distribution, low, high float64, name string) (Distribution, error) {
	switch d := d.(type) {
	case *truncated:
		return restrict(d.base, low, high, name)
	case shifted:
		return d.restrict(low, high)
	case *mixture:
		return d.restrict(low, high, name)
	case uniform:
		return Uniform(low, high)
	case negativeBinomial:
		return restrictCount(d.ratio, low, high, name)
	case poisson:
		return restrictCount(func(k float64) float64 { return d.mean / (k + 1) }, low, high, name)
	case pareto:
		if math.IsInf(high, 1) {
			return Pareto(d.shape, low)
		}
	}
	base, ok := d.(invertible)
	if !ok {
		return nil, &ParameterError{Name: name, Cause: "only a continuous distribution can be truncated", Remedy: "remove " + name}
	}
	t := &truncated{base: base, low: low, high: high, from: base.tails(low), to: base.tails(high)}
	t.logMass = logBetween(t.from, t.to)
	if !(t.logMass > math.Inf(-1)) {
		return nil, &ParameterError{
			Name:   name,
			Cause:  fmt.Sprintf("the range from low (%v) to high (%v) holds too little probability to compute", low, high),
			Remedy: "widen the range",
		}
	}
	t.method = t.fastestMethod()
	t.moments = sync.OnceValues(t.integrate)
	return t, nil
}

type truncated struct {
	base      invertible
	low, high float64
	from, to  special.Tails // the base's tails at low and high
	logMass   float64       // of the base between them
	method    sampler       // may round just past the bounds
	moments   func() (mean, variance float64)
}

// logBetween returns the logarithm of the probability between two places,
// subtracting in whichever tail is smaller.
func logBetween(from, to special.Tails) float64 {
	if from.Upper < to.Lower {
		from, to = to.Mirror(), from.Mirror()
	}
	if from.Lower >= to.Lower {
		return math.Inf(-1)
	}
	return to.Lower + special.LogComplement(from.Lower-to.Lower)
}

func (t *truncated) Fill(dst []float64, b Block) {
	t.method.Fill(dst, b)
	vec.MaxScalar(dst, dst, t.low)
	if !math.IsInf(t.high, 1) {
		vec.MinScalar(dst, dst, t.high)
	}
}

func (t *truncated) Support() (low, high float64) { return t.low, t.high }

func (t *truncated) CDF(x float64) float64 {
	switch {
	case x <= t.low:
		return 0
	case x >= t.high:
		return 1
	}
	return min(vec.Exp(logBetween(t.from, t.base.tails(x))-t.logMass), 1)
}

// quantile returns the value at which the truncated distribution has the tails at.
func (t *truncated) quantile(at special.Tails) float64 {
	x := t.base.invert(special.Tails{
		Lower: special.LogSum(t.from.Lower, at.Lower+t.logMass),
		Upper: special.LogSum(t.to.Upper, at.Upper+t.logMass),
	})
	return min(max(x, t.low), t.high)
}

func (t *truncated) Mean() float64 {
	if math.IsInf(t.high, 1) && math.IsInf(t.base.Mean(), 1) {
		return math.Inf(1)
	}
	if math.IsInf(t.low, -1) && math.IsInf(t.base.Mean(), 1) {
		return math.Inf(-1)
	}
	mean, _ := t.moments()
	return mean
}

func (t *truncated) Variance() float64 {
	if (math.IsInf(t.high, 1) || math.IsInf(t.low, -1)) && math.IsInf(t.base.Variance(), 1) {
		return math.Inf(1)
	}
	_, variance := t.moments()
	return variance
}

// integrate finds the moments from the quantile function by the tanh-sinh
// rule, whose nodes reach within 1e-275 of either end, and so deep into even
// a heavy tail.
func (t *truncated) integrate() (mean, variance float64) {
	const perUnit, reach = 32, 6 * 32
	values, weights := make([]float64, 0, 2*reach+1), make([]float64, 0, 2*reach+1)
	for i := -reach; i <= reach; i++ {
		e := vec.Exp(float64(i) / perUnit)
		logOdds := float64(math.Pi / 2 * (e - 1/e))
		at := special.Tails{Lower: -special.LogSum(0, -logOdds), Upper: -special.LogSum(0, logOdds)}
		if x := t.quantile(at); !math.IsInf(x, 0) {
			values = append(values, x)
			weights = append(weights, math.Pi/2/perUnit*(e+1/e)*vec.Exp(at.Lower+at.Upper))
		}
	}
	return moments(values, func(i int) float64 { return weights[i] })
}

package random

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// RareOutcome returns the probability of a discrete distribution's rarest outcome
// that stands apart from the rest, or 1 when none does.
//
// A count has one such outcome: any value but its usual one. Its tail thins out
// by steps, and is no surprise. Among listed values it is one that has under a
// tenth of an even share, or that holds over half of the variance.
func RareOutcome(d Distribution) float64 {
	switch d := d.(type) {
	case bernoulli:
		return min(d.p, 1-d.p)
	case binomial:
		return -vec.Expm1(float64(d.n * vec.Log1p(-min(d.p, 1-d.p))))
	case poisson:
		return -vec.Expm1(-d.mean)
	case negativeBinomial:
		return -vec.Expm1(float64(-d.size * vec.Log1p(d.excess)))
	case shifted:
		return RareOutcome(d.base)
	case *mixture:
		return d.rareOutcome()
	case geometric:
		return 1 - d.p
	case *empirical:
		n := len(d.values)
		low, high := d.Support()
		belowHigh, _ := slices.BinarySearch(d.values, high)
		return min(outlier(d, low, d.CDF(low)), outlier(d, high, float64(n-belowHigh)/float64(n)))
	case *table:
		return d.rareOutcome()
	}
	return 1
}

// outlier returns p, the probability of x, if x holds over half of the variance, and else 1.
func outlier(d Distribution, x, p float64) float64 {
	if gap := x - d.Mean(); 2*p*gap*gap > d.Variance() {
		return p
	}
	return 1
}

func (t *table) rareOutcome() float64 {
	rarest, p := 1.0, 0.0
	for i, x := range t.values {
		p += t.probabilities[i]
		if i+1 < len(t.values) && t.values[i+1] == x {
			continue
		}
		if p < 0.1/float64(len(t.values)) {
			rarest = min(rarest, p)
		}
		rarest, p = min(rarest, outlier(t, x, p)), 0
	}
	return max(rarest, math.SmallestNonzeroFloat64)
}

// Package stats pools a metric's values and decides when there are enough.
//
// An Accumulator turns values into a Summary, which holds Σx and Σx² with no
// rounding. Summaries therefore merge in any order to the same bits, and the
// mean and variance are rounded once. A Sketch gives quantiles to within 1%,
// except among subnormal numbers, where its buckets are wider.
//
// An Estimator turns summaries into a figure with its precision, and Look applies
// the stopping rule to a point's estimators, with the same bits on every CPU.
package stats

import (
	"math"
	"math/big"
)

// Summary holds one metric's partial sums over some replications. The zero
// value is empty and ready to merge into. Nothing that a summary refers to is
// ever changed, so copying the struct gives an independent summary.
type Summary struct {
	n, missing   uint64
	min, max     float64 // 0 while n is 0, and never -0
	sum, squares exact

	sketched bool
	values   []float64 // ascending; set while n is at most keptValues
	buckets  buckets   // set once n is greater

	// extras is nil unless the summary has sections, tails or companions.
	extras *extras
}

// N is the number of finite values.
func (s *Summary) N() uint64 { return s.n }

// Missing is the number of values that were NaN or infinite.
func (s *Summary) Missing() uint64 { return s.missing }

// Min is the least value, or NaN if there is none.
func (s *Summary) Min() float64 {
	if s.n == 0 {
		return math.NaN()
	}
	return s.min
}

// Max is the greatest value, or NaN if there is none.
func (s *Summary) Max() float64 {
	if s.n == 0 {
		return math.NaN()
	}
	return s.max
}

// Mean is Σx/n, correctly rounded, or NaN if there are no values.
func (s *Summary) Mean() float64 {
	if s.n == 0 {
		return math.NaN()
	}
	return nearest(s.sum.over(exactCount(s.n)))
}

// Variance is the sample variance, over n-1, correctly rounded. It is NaN with
// fewer than two values, and +Inf if it is too great for a float64.
func (s *Summary) Variance() float64 {
	if s.n < 2 {
		return math.NaN()
	}
	return nearest(s.variance())
}

// SD is the square root of the variance. It stays accurate where the variance
// itself overflows or underflows.
func (s *Summary) SD() float64 {
	if s.n < 2 {
		return math.NaN()
	}
	v := s.variance()
	half := v.MantExp(nil) / 2
	return math.Ldexp(math.Sqrt(nearest(v.SetMantExp(v, -2*half))), half)
}

func (s *Summary) variance() *big.Float {
	n := exactCount(s.n)
	return n.times(s.squares).minus(s.sum.times(s.sum)).over(n.times(exactCount(s.n - 1)))
}

// Binary reports whether there are values, and each of them is 0 or 1.
func (s *Summary) Binary() bool {
	// Strictly between 0 and 1, x² falls short of x.
	return s.n > 0 && s.min >= 0 && s.max <= 1 && s.sum.equal(s.squares)
}

// Merge adds other's values to s, and leaves other as it was. The sketch is
// dropped if either has values but no sketch.
func (s *Summary) Merge(other *Summary) {
	s.mergeSketch(other)
	s.mergeExtras(other)
	s.sum, s.squares = s.sum.plus(other.sum), s.squares.plus(other.squares)
	s.missing += other.missing
	if other.n > 0 {
		s.include(other.n, other.min, other.max)
	}
}

func (s *Summary) mergeSketch(other *Summary) {
	switch {
	case other.n == 0:
		s.sketched = s.sketched || s.n == 0 && other.sketched
	case s.n == 0:
		s.sketched, s.values, s.buckets = other.sketched, other.values, other.buckets
	case !s.sketched || !other.sketched:
		s.sketched, s.values, s.buckets = false, nil, nil
	case s.n+other.n <= keptValues:
		s.values = mergeValues(s.values, other.values)
	default:
		s.values, s.buckets = nil, mergeBuckets(s.asBuckets(), other.asBuckets())
	}
}

func (s *Summary) asBuckets() buckets {
	if s.n > keptValues {
		return s.buckets
	}
	return bucketsOf(s.values)
}

// mergeValues joins two ascending lists into a new one.
func mergeValues(a, b []float64) []float64 {
	merged := make([]float64, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if b[0] < a[0] {
			a, b = b, a
		}
		merged, a = append(merged, a[0]), a[1:]
	}
	return append(append(merged, a...), b...)
}

// include counts n values whose extremes are low and high.
func (s *Summary) include(n uint64, low, high float64) {
	if s.n == 0 || low < s.min {
		s.min = unsignedZero(low)
	}
	if s.n == 0 || high > s.max {
		s.max = unsignedZero(high)
	}
	s.n += n
}

// Sketched reports whether the summary carries a sketch.
func (s *Summary) Sketched() bool { return s.sketched }

package random

import "math"

// A Distribution turns a stream's uniforms into variates. It is immutable.
//
// The constructors return a [*ParameterError] for values out of range, and the
// simplest equal distribution for special ones: a normal with no spread is a
// [Constant], and a gamma of shape 1 an [Exponential].
type Distribution interface {
	// Fill sets dst to the first len(dst) variates of b, without allocating.
	Fill(dst []float64, b Block)
	// Mean is infinite where the mean is, and +Inf where both tails are too heavy for one.
	Mean() float64
	// Variance is +Inf where the variance or the mean is infinite.
	Variance() float64
	// Support returns the tightest bounds on the values. They may be infinite.
	Support() (low, high float64)
	// CDF returns the probability of a value of at most x.
	CDF(x float64) float64
}

// chunk is how many variates are made at a time by distributions that need
// scratch columns, which live on the stack.
const chunk = 128

// IsConstant reports whether d has only one value, which is then its mean.
func IsConstant(d Distribution) bool {
	low, high := d.Support()
	return low == high
}

// IsExponential reports whether d is an exponential that is neither truncated nor shifted.
func IsExponential(d Distribution) bool {
	_, ok := d.(exponential)
	return ok
}

// OrderAtZero returns the k for which P(|X| ≤ x) shrinks like x^k as x nears
// zero. It is the tail index of 1/X, which has no variance at k ≤ 2 and no
// mean at k ≤ 1. It is 0 when zero itself can be drawn, and +Inf when the
// values keep away from zero or thin out faster than any power.
func OrderAtZero(d Distribution) float64 {
	if low, high := d.Support(); low > 0 || high < 0 {
		return math.Inf(1)
	}
	switch d := d.(type) {
	case *truncated:
		return d.base.orderAtZero()
	case continuous:
		return d.orderAtZero()
	case shifted:
		return d.order()
	case *mixture:
		return d.order()
	}
	return orderOfAtoms(d)
}

func orderOfAtoms(d Distribution) float64 {
	if d.CDF(0) > d.CDF(-math.SmallestNonzeroFloat64) {
		return 0
	}
	return math.Inf(1)
}

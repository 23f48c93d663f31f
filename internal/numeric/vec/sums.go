package vec

import "math"

// Extent returns the least and greatest of x, as the builtins min and max would
// (+Inf and −Inf when x is empty), and whether every value is finite.
func Extent(x []float64) (low, high float64, finite bool) {
	low, high = extent(x)
	return low, high, low >= -math.MaxFloat64 && high <= math.MaxFloat64
}

// SplitBlock is the most values that SplitSums takes at once.
const SplitBlock = 1024

// Parts holds floats that add up, as real numbers, to Σx and to Σx².
type Parts struct {
	Sum     [3]float64
	Squares [6]float64
}

// A term of at most 2ᵉ is cut into a multiple of 2ᵉ⁻⁴³, a multiple of 2ᵉ⁻⁸⁷ and
// a rest. SplitBlock pieces of each of the first two kinds add up within 53
// bits, so without rounding and in any order; so do the rests, if they are
// multiples of 2ᵉ⁻¹³¹. That holds for x, for x² rounded, and for that rounding's
// error, provided no x but zero is below 2ᵉ⁻³⁹.
const (
	coarseBits = 43
	fineBits   = 87
	splitRange = 39

	// Within these values of e, Σx² cannot overflow nor the last bit of an x² underflow.
	minSplitExponent = -440
	maxSplitExponent = 500
)

// cuts holds the numbers whose addition rounds a term to its coarse and its fine piece.
type cuts [2]float64

func cutsBelow(e int) cuts {
	return cuts{rounder * powerOfTwo(e-coarseBits), rounder * powerOfTwo(e-fineBits)}
}

// exponent returns the e that cutsBelow was given.
func (c *cuts) exponent() int {
	return int(math.Float64bits(c[0])>>mantissaBits) - exponentBias - mantissaBits + coarseBits
}

// SplitSums returns Σx and Σx² without error, for finite values with
// |x[i]| ≤ bound. exact is false, and parts is zero, when there are more than
// SplitBlock values, when one other than zero is below about bound/2³⁸, or when
// bound is neither zero nor within about 1e-132 to 1e150.
func SplitSums(x []float64, bound float64) (parts Parts, exact bool) {
	_, e := math.Frexp(bound)
	if len(x) > SplitBlock || !(bound <= math.MaxFloat64) || e < minSplitExponent || e > maxSplitExponent {
		return Parts{}, false
	}
	at := [3]cuts{cutsBelow(e), cutsBelow(2 * e), cutsBelow(2*e - 54)}
	if splitSums(&parts, x, &at) < powerOfTwo(e-splitRange) {
		return Parts{}, false
	}
	return parts, true
}

func (c *cuts) add(sums *[3]float64, term float64) {
	coarse := term + c[0] - c[0]
	term -= coarse
	fine := term + c[1] - c[1]
	sums[0] += coarse
	sums[1] += fine
	sums[2] += term - fine
}

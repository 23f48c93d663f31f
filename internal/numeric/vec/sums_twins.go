package vec

import (
	"math"
	"math/bits"
)

// extentGo compares integers, which takes fewer steps than min and max of floats.
func extentGo(x []float64) (low, high float64) {
	least, greatest := rank(math.Inf(1)), rank(math.Inf(-1))
	for _, v := range x {
		r := rank(v)
		least, greatest = min(least, r), max(greatest, r)
	}
	if least < rank(math.Inf(-1)) || greatest > rank(math.Inf(1)) {
		return math.NaN(), math.NaN()
	}
	return ofRank(least), ofRank(greatest)
}

// rank orders floats: -0 is below +0, and a NaN is beyond the infinity of its sign.
func rank(x float64) int64   { return flipNegative(int64(math.Float64bits(x))) }
func ofRank(r int64) float64 { return math.Float64frombits(uint64(flipNegative(r))) }

func flipNegative(b int64) int64 { return b ^ int64(uint64(b>>63)>>1) }

// A bin holds the sum of the signed mantissas of one exponent, and the sum of their squares.
// SplitBlock of them need 64 and 116 bits.
type bin struct {
	sum                     int64
	squaresLow, squaresHigh uint64
}

// splitSumsGo returns the float just below the least magnitude other than zero, or +Inf if there is none.
// The kernels cut the values, their rounded squares and the squares' errors at at[0], at[1] and at[2].
// One value at a time, integers are faster, so this gives other parts with the same totals.
func splitSumsGo(parts *Parts, x []float64, at *[3]cuts) float64 {
	// bins[1] is for the lowest exponent in range. bins[0] takes the zeros, and is not read.
	var bins [64]bin
	lowest := at[0].exponent() - splitRange
	least := fillBins(&bins, x, lowest-1+exponentBias)

	// Counted in the last bit of a mantissa in bins[1], these need 102 and 192 bits.
	var sum, squares uint192
	for i := splitRange; i > 0; i-- {
		b := &bins[i]
		sign := uint64(b.sum >> 63)
		sum = sum.shifted(1).plus(uint192{uint64(b.sum), sign, sign})
		squares = squares.shifted(2).plus(uint192{b.squaresLow, b.squaresHigh, 0})
	}
	unit := powerOfTwo(lowest - mantissaBits)
	parts.Sum[0], parts.Sum[1] = splitWord(sum.low, unit)
	parts.Sum[2] = float64(int64(sum.middle)) * 0x1p64 * unit
	parts.Squares[0], parts.Squares[1] = splitWord(squares.low, unit*unit)
	parts.Squares[2], parts.Squares[3] = splitWord(squares.middle, 0x1p64*unit*unit)
	parts.Squares[4], parts.Squares[5] = splitWord(squares.high, 0x1p128*unit*unit)
	return least
}

// fillBins adds each value to the bin of its biased exponent less first, and returns what splitSumsGo does.
func fillBins(bins *[64]bin, x []float64, first int) float64 {
	least := math.Float64bits(math.Inf(1))
	for _, v := range x {
		magnitude, sign := math.Float64bits(v)&^(1<<63), int64(math.Float64bits(v))>>63
		least = min(least, magnitude-1)
		index := int(magnitude>>mantissaBits) - first
		index &^= index >> 63 // max(index, 0) without a branch, since zeros may come at random
		b, mantissa := &bins[index&63], magnitude&mantissaMask|1<<mantissaBits
		b.sum += (int64(mantissa) ^ sign) - sign
		high, low := bits.Mul64(mantissa, mantissa)
		low, carry := bits.Add64(low, b.squaresLow, 0)
		high, _ = bits.Add64(high, b.squaresHigh, carry)
		b.squaresLow, b.squaresHigh = low, high
	}
	return math.Float64frombits(least)
}

// splitWord returns two floats that add up to word times unit, which is a power of two.
func splitWord(word uint64, unit float64) (low, high float64) {
	return float64(uint32(word)) * unit, float64(uint32(word>>32)) * 0x1p32 * unit
}

// A uint192 is an integer that wraps round, so it can also hold a negative one.
type uint192 struct{ low, middle, high uint64 }

func (x uint192) shifted(n uint) uint192 {
	return uint192{x.low << n, x.middle<<n | x.low>>(64-n), x.high<<n | x.middle>>(64-n)}
}

func (x uint192) plus(y uint192) uint192 {
	low, carry := bits.Add64(x.low, y.low, 0)
	middle, carry := bits.Add64(x.middle, y.middle, carry)
	return uint192{low, middle, x.high + y.high + carry}
}

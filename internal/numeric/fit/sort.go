package fit

import (
	"math"
	"slices"
)

const (
	digitBits = 11
	digits    = (64 + digitBits - 1) / digitBits
	digitMask = 1<<digitBits - 1
	// leastRadix is the length from which a radix sort repays its tables.
	leastRadix = 1 << digitBits
)

// ascending returns a sorted copy of finite values, in linear time if they are many.
func ascending(values []float64) []float64 {
	from := slices.Clone(values)
	if len(from) < leastRadix {
		slices.Sort(from)
		return from
	}
	counts := new([digits][1 << digitBits]int)
	for _, x := range from {
		key := sortKey(x)
		for d := range counts {
			counts[d][key&digitMask]++
			key >>= digitBits
		}
	}
	to := make([]float64, len(from))
	for d := range counts {
		next, shift := &counts[d], uint(d*digitBits)
		if next[sortKey(from[0])>>shift&digitMask] == len(from) {
			continue // all share this digit
		}
		start := 0
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for _, x := range from {
			digit := sortKey(x) >> shift & digitMask
			to[next[digit]] = x
			next[digit]++
		}
		from, to = to, from
	}
	return from
}

// sortKey maps floats to integers in the same order.
func sortKey(x float64) uint64 {
	bits := math.Float64bits(x)
	return bits ^ (-(bits >> 63) | 1<<63)
}

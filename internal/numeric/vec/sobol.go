package vec

import (
	"math"
	"math/bits"
	"sync"
)

const (
	// SobolDimensions is how many dimensions the Sobol sequence has.
	SobolDimensions = 1024
	// Scrambles is how many scrambles of the sequence are interleaved: element i
	// is point i/Scrambles, in Gray's order, under scramble i%Scrambles.
	Scrambles = 32
	// SobolPeriod is the number of elements after which they repeat.
	SobolPeriod = Scrambles << 32
)

// SobolKeys holds independent uniforms, as [Unit] makes them, that choose the
// scrambles of one dimension. Scramble s has those at s, 32+s and 64+s.
type SobolKeys [3 * Scrambles]float64

// A sobolStart is a primitive polynomial, whose bit k is the coefficient of x^k,
// and as many initial direction numbers as its degree.
type sobolStart struct {
	polynomial uint16
	initial    [13]uint16
}

// directions holds a dimension's direction numbers. Like a point before it is
// scrambled, each has its first binary digit in its lowest bit.
type directions [32]uint32

var sobolDirections = sync.OnceValue(func() []directions {
	all := make([]directions, SobolDimensions)
	for k := range all[0] {
		all[0][k] = 1 << k
	}
	for i := range sobolStarts {
		start, v := &sobolStarts[i], &all[i+1]
		degree := bits.Len16(start.polynomial) - 1
		for k, m := range start.initial[:degree] {
			v[k] = bits.Reverse32(uint32(m) << (31 - k))
		}
		for k := degree; k < len(v); k++ {
			v[k] = v[k-degree] << degree
			for terms := start.polynomial &^ (1 << degree); terms != 0; terms &= terms - 1 {
				v[k] ^= v[k-degree+bits.TrailingZeros16(terms)]
			}
		}
	}
	return all
})

func (v *directions) point(n uint32) (x uint32) {
	for gray := n ^ n>>1; gray != 0; gray &= gray - 1 {
		x ^= v[bits.TrailingZeros32(gray)]
	}
	return x
}

// Sobol returns one element of a dimension.
func Sobol(dimension int, keys *SobolKeys, index uint64) float64 {
	return scramble(sobolDirections()[dimension].point(uint32(index/Scrambles)), keys[index%Scrambles:])
}

// Sobols sets dst[i] = Sobol(dimension, keys, first+i).
func Sobols(dst []float64, dimension int, keys *SobolKeys, first uint64) {
	v := &sobolDirections()[dimension]
	n, skip := uint32(first/Scrambles), first%Scrambles
	x := v.point(n)
	var points [32]uint64
	for len(dst) > 0 {
		partial := skip > 0 || len(dst) < Scrambles
		rows := min(len(dst)/Scrambles, len(points))
		if partial {
			rows = 1
		}
		for row := range rows {
			points[row] = uint64(x)
			n++
			x ^= v[bits.TrailingZeros32(n|1<<31)]
		}
		if partial {
			var row [Scrambles]float64
			scrambleRows(row[:], points[:1], keys[:])
			dst, skip = dst[copy(dst, row[skip:]):], 0
			continue
		}
		scrambleRows(dst[:rows*Scrambles], points[:rows], keys[:])
		dst = dst[rows*Scrambles:]
	}
}

// scramble is Owen's nested scramble, with a hash in place of his tree of coin tosses.
// Carries only move up, so each step flips a digit according to the digits before it.
//
// The last step, a random odd multiplier and a random shift, makes one point exactly
// uniform, and gives two the same law in their first 32 digits as his scramble does,
// and so a mean the same variance. The steps before it break up the linear structure,
// which would give the error of a mean heavy tails.
func scramble(x uint32, keys []float64) float64 {
	key := func(k int) uint64 { return math.Float64bits(keys[Scrambles*k] + (1 - 0x1p-53)) }
	flip, last, shift := key(0), key(1), key(2)
	x = (x ^ uint32(flip)) * uint32(flip>>20|1)
	x = (x ^ x*0x9e3779b6) + uint32(last>>32)
	x ^= x * 0x6a09e66a
	return Unit(bits.Reverse64(uint64(x)*uint64(uint32(last|1)) + shift))
}

// scrambleRowsGo gives each point a row of dst. The kernels need at least one.
func scrambleRowsGo(dst []float64, points []uint64, keys []float64) {
	for i := range dst {
		dst[i] = scramble(uint32(points[i/Scrambles]), keys[i%Scrambles:])
	}
}

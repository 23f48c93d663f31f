package vec

import "math"

// Philox returns the block of Philox4x32-10 (Salmon and others, 2011) at the
// counter (lo, hi). Each 64-bit word holds two of the paper's 32-bit words, the
// earlier in its low half.
func Philox(key, lo, hi uint64) (a, b uint64) {
	k0, k1 := uint32(key), uint32(key>>32)
	c0, c1, c2, c3 := uint32(lo), uint32(lo>>32), uint32(hi), uint32(hi>>32)
	for range 10 {
		p, q := uint64(c0)*multiplier0, uint64(c2)*multiplier1
		c0, c1, c2, c3 = uint32(q>>32)^(c1^k0), uint32(q), uint32(p>>32)^(c3^k1), uint32(p)
		k0 += keyStep0
		k1 += keyStep1
	}
	return uint64(c1)<<32 | uint64(c0), uint64(c3)<<32 | uint64(c2)
}

// Unit returns (k + ½)/2⁵², where k is the top 52 bits: never 0 or 1.
func Unit(bits uint64) float64 {
	return math.Float64frombits(exponentBias<<mantissaBits|bits>>12) - (1 - 0x1p-53)
}

// Uniform returns the Unit of half index&1 of the block at (index>>1, hi).
func Uniform(key, index, hi uint64) float64 {
	a, b := Philox(key, index>>1, hi)
	if index&1 == 1 {
		a = b
	}
	return Unit(a)
}

// Uniforms sets dst[i] = Uniform(key, first+i, hi).
func Uniforms(dst []float64, key, first, hi uint64) {
	if first&1 == 1 && len(dst) > 0 {
		dst[0] = Uniform(key, first, hi)
		dst, first = dst[1:], first+1
	}
	uniforms(dst, key, first, hi)
}

// UniformsAt sets dst[i] = Uniform(key, indexes[i], hi).
func UniformsAt(dst []float64, key uint64, indexes []uint64, hi uint64) {
	uniformsAt(dst, key, leading(indexes, len(dst)), hi)
}

// UniformsEach sets dst[i] = Uniform(keys[i], indexes[i], his[i]).
func UniformsEach(dst []float64, keys, indexes, his []uint64) {
	uniformsEach(dst, leading(keys, len(dst)), leading(indexes, len(dst)), leading(his, len(dst)))
}

func uniformsEachGo(dst []float64, keys, indexes, his []uint64) {
	for i := range dst {
		dst[i] = Uniform(keys[i], indexes[i], his[i])
	}
}

func uniformsAtGo(dst []float64, key uint64, indexes []uint64, hi uint64) {
	for i := range dst {
		dst[i] = Uniform(key, indexes[i], hi)
	}
}

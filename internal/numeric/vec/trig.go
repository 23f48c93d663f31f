package vec

import (
	"math"
	"math/bits"
)

// The three parts add up to π/2, to 160 bits.
const (
	trigHalfPi1 = 0x1.921fb54442d18p+0
	trigHalfPi2 = 0x1.1a62633145c07p-54
	trigHalfPi3 = -0x1.f1976b7ed8fbcp-110
)

// trigTwoOverPi is 2/π in binary, with the point after the first word.
var trigTwoOverPi = [...]uint64{
	0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041,
	0xfe5163abdebbc561, 0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e,
	0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4, 0x9c845f8bbdf9283b,
	0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
	0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
}

// trigTiny is the size below which sin x and tan x round to x.
const trigTiny = 0x1p-27

// Sin returns the sine of x radians within 1 ulp, however large x is.
func Sin(x float64) float64 {
	if math.Abs(x) < trigTiny {
		return x
	}
	return trigSine(trigReduce(x)).hi
}

// Cos returns the cosine of x radians within 1 ulp, however large x is.
func Cos(x float64) float64 {
	quarters, r := trigReduce(x)
	return trigSine(quarters+1, r).hi
}

// Tan returns the tangent of x radians within 1 ulp, however large x is.
func Tan(x float64) float64 {
	if math.Abs(x) < trigTiny {
		return x
	}
	quarters, r := trigReduce(x)
	return trigSine(quarters, r).div(trigSine(quarters+1, r)).hi
}

// trigReduce writes x as quarters·π/2 + r, with |r| at most a shade over π/4.
// Only the last two bits of quarters count. r is NaN unless x is finite.
func trigReduce(x float64) (quarters int, r wide) {
	switch size := math.Abs(x); {
	case size < 0x1p30:
		n := math.RoundToEven(x * (2 / math.Pi))
		p := wideProduct(-n, trigHalfPi2)
		s := wideSum(math.FMA(-n, trigHalfPi1, x), p.hi)
		return int(n), wideOrderedSum(s.hi, s.lo+math.FMA(-n, trigHalfPi3, p.lo))
	case !(size <= math.MaxFloat64):
		return 0, wide{hi: math.NaN()}
	case x < 0:
		quarters, r = trigReduceLarge(size)
		return -quarters, r.neg()
	}
	return trigReduceLarge(x)
}

// trigReduceLarge is Payne and Hanek's reduction: it multiplies x by only those
// 192 bits of 2/π that matter modulo 4.
func trigReduceLarge(x float64) (quarters int, r wide) {
	mantissa := math.Float64bits(x)&(1<<52-1) | 1<<52
	exponent := int(math.Float64bits(x)>>52) - 1075
	start := uint(exponent + 62)
	window := func(i uint) uint64 {
		return trigTwoOverPi[start/64+i]<<(start%64) | trigTwoOverPi[start/64+i+1]>>(64-start%64)
	}
	carried, low := bits.Mul64(mantissa, window(2))
	high, middle := bits.Mul64(mantissa, window(1))
	middle, carry := bits.Add64(middle, carried, 0)
	high += mantissa*window(0) + carry

	// The top two bits count quarters. Read as signed, the rest is the
	// distance from the nearest quarter.
	quarters = int((high + 1<<61) >> 62)
	high, middle = high<<2|middle>>62, middle<<2|low>>62
	fraction := wideSum(float64(int64(high)>>32<<32), float64(uint32(high)))
	fraction = fraction.add(wideSum(float64(middle>>32)/0x1p32, float64(uint32(middle))/0x1p64))
	return quarters, fraction.mul(wide{trigHalfPi1 / 0x1p64, trigHalfPi2 / 0x1p64})
}

// trigSine is sin(quarters·π/2 + r), by Taylor's series.
func trigSine(quarters int, r wide) wide {
	x, square := r.hi, wideProduct(r.hi, r.hi)
	z := square.hi
	half := float64(0.5 * z)
	var y wide
	if quarters&1 == 0 {
		p := math.FMA(z, 1.0/355687428096000, -1.0/1307674368000)
		p = math.FMA(z, math.FMA(z, p, 1.0/6227020800), -1.0/39916800)
		p = math.FMA(z, math.FMA(z, p, 1.0/362880), -1.0/5040)
		p = math.FMA(z, math.FMA(z, p, 1.0/120), -1.0/6)
		cube := math.FMA(x, z, float64(x*square.lo))
		y = wideOrderedSum(x, math.FMA(cube, p, math.FMA(-half, r.lo, r.lo)))
	} else {
		p := math.FMA(z, 1.0/20922789888000, -1.0/87178291200)
		p = math.FMA(z, math.FMA(z, p, 1.0/479001600), -1.0/3628800)
		p = math.FMA(z, math.FMA(z, p, 1.0/40320), -1.0/720)
		p = math.FMA(z, p, 1.0/24)
		head := wideOrderedSum(1, -half)
		rest := math.FMA(-x, r.lo, math.FMA(-0.5, square.lo, head.lo))
		y = wideOrderedSum(head.hi, math.FMA(float64(z*z), p, rest))
	}
	if quarters&2 != 0 {
		return y.neg()
	}
	return y
}

package vec

import "math"

const (
	// Adding and then subtracting rounder rounds to the nearest integer.
	rounder = 0x1.8p52

	mantissaBits = 52
	mantissaMask = 1<<mantissaBits - 1
	exponentBias = 1023
)

// Log returns the natural logarithm of x, within 2 ulp. Special cases are as in math.Log.
func Log(x float64) float64 {
	scale := 0
	switch {
	case x >= 0x1p-1022 && x <= math.MaxFloat64:
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	case x < 1:
		x, scale = x*0x1p54, 54
	default:
		return x
	}
	// x = m·2ᵏ with m in [3/4, 3/2): a mantissa from 3/2 up carries into the exponent.
	carried := math.Float64bits(x) + 1<<(mantissaBits-1)
	k := float64(int(carried>>mantissaBits) - exponentBias - scale)
	m := math.Float64frombits(carried&mantissaMask + math.Float64bits(0.75))

	// ln m = 2·atanh(s), and 2s = f − s·f keeps the division's error out of the leading term.
	f := m - 1
	s := f / (m + 1)
	z := float64(s * s)
	rest := math.FMA(math.FMA(logSeries.at(z), z, -f), s, float64(k*ln2Low))
	return math.FMA(k, ln2High, rest+f)
}

// Exp returns eˣ, within 2 ulp. Special cases are as in math.Exp.
func Exp(x float64) float64 {
	switch {
	case x >= -746 && x <= 710:
	case x < 0:
		return 0
	default:
		return x + math.Inf(1)
	}
	k := math.FMA(x, math.Log2E, rounder) - rounder
	r := math.FMA(-k, ln2Low, math.FMA(-k, ln2High, x))
	p := math.FMA(expHigh.at(r), r, expLow[0])
	p = math.FMA(p, r, expLow[1])
	p = math.FMA(p, r, expLow[2])
	p = math.FMA(p, r, expLow[3])

	// 2ᵏ itself may be out of range. The first product is exact, so a subnormal is rounded once.
	half := int(k) >> 1
	return float64(p * powerOfTwo(half) * powerOfTwo(int(k)-half))
}

// powerOfTwo returns 2ᵏ for k from −1022 to 1023.
func powerOfTwo(k int) float64 {
	return math.Float64frombits(uint64(k+exponentBias) << mantissaBits)
}

// NormalQuantile returns the x at which the standard normal distribution
// function is p, to a relative error of about 1e-15. It is −Inf at 0, +Inf at 1
// and NaN outside [0, 1].
func NormalQuantile(p float64) float64 {
	p = float64(p) // if inlined, a caller's product must not fuse with the subtraction
	q := p - 0.5
	if math.Abs(q) <= 0.425 {
		return float64(quantileCentre.at(math.FMA(-q, q, 0.180625)) * q)
	}
	x := math.Sqrt(-Log(min(p, 1-p)))
	switch {
	case x <= 5:
		x = quantileNear.at(x - 1.6)
	case x <= math.MaxFloat64:
		x = quantileFar.at(x - 5)
	}
	return math.Copysign(x, q)
}

// Logs sets dst[i] = Log(x[i]).
func Logs(dst, x []float64) { logs(dst, leading(x, len(dst))) }

// Exps sets dst[i] = Exp(x[i]).
func Exps(dst, x []float64) { exps(dst, leading(x, len(dst))) }

// NegatedPowers sets dst[i] = Exp(a*Log(-x[i]) + b), the sum rounded once: that
// is, eᵇ times −x[i] to the power a.
func NegatedPowers(dst, x []float64, a, b float64) {
	negatedLogs(dst, leading(x, len(dst)))
	affineExps(dst, dst, a, b)
}

// NormalQuantiles sets dst[i] = NormalQuantile(p[i]).
func NormalQuantiles(dst, p []float64) {
	// The kernels have stack space for the tails of this many values.
	const quantileBlock = 1024
	p = leading(p, len(dst))
	for len(dst) > quantileBlock {
		normalQuantiles(dst[:quantileBlock], p)
		dst, p = dst[quantileBlock:], p[quantileBlock:]
	}
	normalQuantiles(dst, p)
}

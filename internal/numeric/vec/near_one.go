package vec

import "math"

// Log1p returns log(1+x), accurately even when x is near zero.
func Log1p(x float64) float64 {
	sum := 1 + x
	switch {
	case sum == 1:
		return x
	case sum <= 0 || sum > 1<<53:
		return Log(sum)
	}
	// The second term restores, to first order, what rounding took from sum.
	return float64(Log(sum)) + (x-(sum-1))/sum
}

// Expm1 returns exp(x)-1, accurately even when x is near zero.
func Expm1(x float64) float64 {
	switch {
	case x == 0:
		return x
	case !(math.Abs(x) < 1):
		return float64(Exp(x)) - 1
	}
	tail := 0.0
	for _, c := range &expm1Series {
		tail = math.FMA(tail, x, c)
	}
	return math.FMA(x, x*tail, x)
}

// expm1Series holds 1/n! from n = 19 down to 2.
var expm1Series = [...]float64{
	1.0 / 121645100408832000, 1.0 / 6402373705728000, 1.0 / 355687428096000,
	1.0 / 20922789888000, 1.0 / 1307674368000, 1.0 / 87178291200,
	1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800,
	1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24,
	1.0 / 6, 1.0 / 2,
}

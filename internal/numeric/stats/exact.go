package stats

import (
	"math"
	"math/big"
)

// Every finite float is a whole multiple of 2^leastExponent, and is smaller
// than 2^greatestExponent.
const (
	leastExponent    = -1074
	greatestExponent = 1024
)

// exact is the number mantissa × 2^exponent. It is immutable, and each number
// has one form: the mantissa is odd, or nil for zero.
type exact struct {
	mantissa *big.Int
	exponent int
}

// newExact takes ownership of the mantissa.
func newExact(mantissa *big.Int, exponent int) exact {
	if mantissa.Sign() == 0 {
		return exact{}
	}
	zeros := mantissa.TrailingZeroBits()
	return exact{mantissa.Rsh(mantissa, zeros), exponent + int(zeros)}
}

// split gives |x| as mantissa × 2^exponent, for finite x.
func split(x float64) (mantissa uint64, exponent int) {
	b := math.Float64bits(x)
	mantissa, biased := b&(1<<52-1), int(b>>52&0x7ff)
	if biased == 0 {
		return mantissa, leastExponent
	}
	return mantissa | 1<<52, biased - 1 + leastExponent
}

func exactFloat(x float64) exact {
	mantissa, exponent := split(x)
	m := new(big.Int).SetUint64(mantissa)
	if x < 0 {
		m.Neg(m)
	}
	return newExact(m, exponent)
}

func exactCount(n uint64) exact { return newExact(new(big.Int).SetUint64(n), 0) }

func (a exact) sign() int {
	if a.mantissa == nil {
		return 0
	}
	return a.mantissa.Sign()
}

func (a exact) equal(b exact) bool {
	if a.mantissa == nil || b.mantissa == nil {
		return a.mantissa == b.mantissa
	}
	return a.exponent == b.exponent && a.mantissa.Cmp(b.mantissa) == 0
}

func (a exact) plus(b exact) exact {
	switch {
	case a.mantissa == nil:
		return b
	case b.mantissa == nil:
		return a
	case a.exponent < b.exponent:
		a, b = b, a
	}
	m := new(big.Int).Lsh(a.mantissa, uint(a.exponent-b.exponent))
	return newExact(m.Add(m, b.mantissa), b.exponent)
}

func (a exact) minus(b exact) exact {
	if b.mantissa == nil {
		return a
	}
	return a.plus(exact{new(big.Int).Neg(b.mantissa), b.exponent})
}

func (a exact) times(b exact) exact {
	if a.mantissa == nil || b.mantissa == nil {
		return exact{}
	}
	return exact{new(big.Int).Mul(a.mantissa, b.mantissa), a.exponent + b.exponent}
}

// over divides by a positive b. The quotient has bits to spare, the last of
// them set if anything remains, so it rounds to a float64 as the true one does.
func (a exact) over(b exact) *big.Float {
	if a.mantissa == nil {
		return new(big.Float)
	}
	shift := max(0, 60+b.mantissa.BitLen()-a.mantissa.BitLen())
	var q, r big.Int
	q.Lsh(a.mantissa, uint(shift)).Abs(&q).QuoRem(&q, b.mantissa, &r)
	if r.Sign() != 0 {
		q.SetBit(&q, 0, 1)
	}
	if a.sign() < 0 {
		q.Neg(&q)
	}
	f := new(big.Float).SetInt(&q)
	return f.SetMantExp(f, a.exponent-b.exponent-shift)
}

// nearest rounds to the nearest float64, ties to even.
func nearest(f *big.Float) float64 {
	x, _ := f.Float64()
	return unsignedZero(x)
}

// unsignedZero turns -0 into 0, so that equal values have equal bits.
func unsignedZero(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}

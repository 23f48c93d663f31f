package stats

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
)

const (
	digitShift = 5
	digitBits  = 1 << digitShift
	digitMask  = 1<<digitBits - 1

	// termDigits is how many digits the widest term, a square, can touch.
	termDigits = 5

	// registerTerms is how many terms a register takes with no risk of
	// overflow: each moves a digit by less than 2^digitBits.
	registerTerms = 1 << 30
)

// register is a long accumulator: a fixed-point number with signed digits whose
// carries are put off until it is read. It holds only the digits between the
// least and the greatest term it has met, so it is usually under 100 bytes.
type register struct {
	digits []int64 // digit i weighs 2^(digitBits × (first+i))
	first  int
}

// add adds a finite x.
func (r *register) add(x float64) {
	m, exponent := split(x)
	if m == 0 {
		return
	}
	d, shift := r.at(exponent), uint(exponent)%digitBits
	sign := int64(math.Float64bits(x))>>63 | 1
	upper := m >> (digitBits - shift)
	d[0] += sign * int64(m<<shift&digitMask)
	d[1] += sign * int64(upper&digitMask)
	d[2] += sign * int64(upper>>digitBits)
}

// addSquare adds x², which may be far outside the range of a float64.
func (r *register) addSquare(x float64) {
	m, exponent := split(x)
	if m == 0 {
		return
	}
	d, shift := r.at(2*exponent), uint(2*exponent)%digitBits
	hi, lo := bits.Mul64(m, m)
	middle, upper := hi<<shift|lo>>1>>(63-shift), hi>>1>>(63-shift)
	lo <<= shift
	d[0] += int64(lo & digitMask)
	d[1] += int64(lo >> digitBits)
	d[2] += int64(middle & digitMask)
	d[3] += int64(middle >> digitBits)
	d[4] += int64(upper)
}

// addProduct adds x·y, for finite x and y.
func (r *register) addProduct(x, y float64) {
	mx, ex := split(x)
	my, ey := split(y)
	if mx == 0 || my == 0 {
		return
	}
	d, shift := r.at(ex+ey), uint(ex+ey)%digitBits
	sign := int64(math.Float64bits(x)^math.Float64bits(y))>>63 | 1
	hi, lo := bits.Mul64(mx, my)
	middle, upper := hi<<shift|lo>>1>>(63-shift), hi>>1>>(63-shift)
	lo <<= shift
	for i, digit := range [termDigits]uint64{lo & digitMask, lo >> digitBits, middle & digitMask, middle >> digitBits, upper} {
		d[i] += sign * int64(digit)
	}
}

// at gives the digits from the one that holds 2^exponent upwards.
func (r *register) at(exponent int) *[termDigits]int64 {
	digit := exponent >> digitShift
	if digit < r.first || digit+termDigits > r.first+len(r.digits) {
		r.widen(digit)
	}
	return (*[termDigits]int64)(r.digits[digit-r.first:])
}

// widen makes room for a term at the given digit, with a margin on each side.
func (r *register) widen(digit int) {
	if r.digits == nil {
		r.first = digit
	}
	first := min(r.first, digit-2)
	end := max(r.first+len(r.digits), digit+termDigits+1)
	digits := make([]int64, end-first)
	copy(digits[r.first-first:], r.digits)
	r.digits, r.first = digits, first
}

// take gives the register's value and sets it to zero.
func (r *register) take() exact {
	var carry int64
	for i, d := range r.digits {
		d += carry
		r.digits[i], carry = d&digitMask, d>>digitBits
	}
	// The last carry and the digits are now the value in two's complement.
	encoded := binary.BigEndian.AppendUint64(make([]byte, 0, 128), uint64(carry))
	for i := len(r.digits) - 1; i >= 0; i-- {
		encoded = binary.BigEndian.AppendUint32(encoded, uint32(r.digits[i]))
	}
	clear(r.digits)
	m := new(big.Int)
	if carry >= 0 {
		m.SetBytes(encoded)
	} else {
		for i := range encoded {
			encoded[i] = ^encoded[i]
		}
		m.Not(m.SetBytes(encoded))
	}
	return newExact(m, r.first*digitBits)
}

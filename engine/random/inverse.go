package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// An Inverse is a distribution's quantile function. Make it once and keep it:
// it costs nothing until it is used, and then keeps the tables that it builds.
// Goroutines may share it, and no value depends on what was asked before.
type Inverse struct {
	d Distribution
}

// NewInverse returns the quantile function of d.
func NewInverse(d Distribution) *Inverse { return &Inverse{d: d} }

// Invert sets dst[i] to the quantile of u[i], which rises with u[i]. dst may be u.
// A u beyond the range of a stream's uniforms, such as 0 or 1, counts as its end.
func (v *Inverse) Invert(dst, u []float64) {
	for i := range dst {
		p := min(max(u[i], 0x1p-53), 1-0x1p-53)
		switch d := v.d.(type) {
		case invertible:
			dst[i] = d.invert(special.Tails{Lower: vec.Log(p), Upper: vec.Log1p(-p)})
		default:
			low, high := d.Support()
			a, b := rank(low)-1, rank(high)
			for b-a > 1 {
				if middle := a + (b-a)/2; d.CDF(unrank(middle)) >= p {
					b = middle
				} else {
					a = middle
				}
			}
			dst[i] = unrank(b) + 0
		}
	}
}

// Uniforms fills dst with one uniform for each element of b.
func (b Block) Uniforms(dst []float64) { b.uniforms(dst) }

// rank numbers the floats in ascending order, and unrank undoes it.
func rank(x float64) uint64 {
	bits := math.Float64bits(x)
	if bits>>63 == 1 {
		return ^bits
	}
	return bits | 1<<63
}

func unrank(r uint64) float64 {
	if r>>63 == 0 {
		return math.Float64frombits(^r)
	}
	return math.Float64frombits(r &^ (1 << 63))
}

package special

import "math"

// fraction evaluates b₀ + a₁/(b₁ + a₂/(b₂ + …)) by Lentz's method.
type fraction struct {
	value float64
	c, d  float64 // ratios of successive numerators and denominators
	terms int
}

// maxTerms is well above what any shape under saddleFrom needs.
const maxTerms = 100_000

func newFraction(b0 float64) fraction { return fraction{value: b0, c: b0} }

// extend adds the term a/b, and reports whether the value is still changing.
func (f *fraction) extend(a, b float64) bool {
	f.d = 1 / nonZero(b+float64(a*f.d))
	f.c = nonZero(b + a/f.c)
	change := float64(f.c * f.d)
	f.value *= change
	f.terms++
	return math.Abs(change-1) > 0x1p-52 && f.terms < maxTerms
}

func nonZero(x float64) float64 {
	if x == 0 {
		return 1e-300
	}
	return x
}

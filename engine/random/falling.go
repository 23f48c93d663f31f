package random

import "github.com/croupier-sim/croupier/internal/numeric/vec"

// FallingGap is how far apart two uniforms must be for rounding not to reverse
// the order of their variates. Up to maxFallingShape, it parts the variates'
// logarithms by 2⁻³⁹ or more, and rounding moves each by less than 2⁻⁴².
const (
	FallingGap      = 0x1p-30
	maxFallingShape = 1 << 10
)

// Falling is a distribution whose variate falls as its one uniform rises, so
// that the least of many variates can be found without computing the others.
type Falling struct{ power power }

// AsFalling reports whether d is known to be a Falling, and returns it as one.
func AsFalling(d Distribution) (Falling, bool) {
	w, ok := d.(weibull)
	return Falling{w.power}, ok && w.shape <= maxFallingShape && w.shape >= 1.0/maxFallingShape
}

// Uniforms fills dst with the uniforms that Fill would use.
func (Falling) Uniforms(dst []float64, b Block) { b.uniforms(dst) }

// FromUniforms turns uniforms into the variates of Fill, in place. Zero gives +Inf.
func (f Falling) FromUniforms(x []float64) {
	vec.Logs(x, x)
	f.power.fromLogs(x)
}

// UniformFor returns a uniform from which on no variate is above x.
func (f Falling) UniformFor(x float64) float64 { return vec.Exp(f.power.toLog(x)) + FallingGap }

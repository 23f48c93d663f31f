package vec

import (
	"math"
	"testing"
)

func TestSigmoidsAgreeWithMath(t *testing.T) {
	// The second term allows for the rounding of x/√2, which a far tail magnifies.
	normalCDF := func(x float64) float64 {
		const rootHalf = 0x1.6a09e667f3bcdp-1
		y := float64(-x * rootHalf)
		lost := math.FMA(-x, rootHalf, -y) - x*(math.Sqrt2/2-rootHalf)
		return math.Erfc(y)/2 - lost*math.Exp(-y*y)/math.SqrtPi
	}
	for name, f := range map[string][2]func(float64) float64{
		"Tanh": {Tanh, math.Tanh}, "Atan": {Atan, math.Atan}, "NormalCDF": {NormalCDF, normalCDF},
	} {
		sizes := []float64{0, 1e-300, 1e-9, 1, 1e9, 1e100}
		for size := 1e-4; size < 37; size *= 1.001 {
			sizes = append(sizes, size)
		}
		for _, size := range sizes {
			for _, x := range []float64{size, -size} {
				if got, want := f[0](x), f[1](x); !(math.Abs(got-want) <= 1.5e-15*math.Abs(want)) {
					t.Fatalf("%s(%v) = %v, want %v", name, x, got, want)
				}
			}
		}
		if !math.IsNaN(f[0](math.NaN())) || f[0](math.Inf(1)) != f[1](1e100) || f[0](math.Inf(-1)) != f[1](-1e100) {
			t.Errorf("%s is wrong at NaN or an infinity", name)
		}
	}
}

package vec

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestNearOneAgreesWithMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	xs := []float64{0, math.Copysign(0, -1), -1, -2, 1, 5e-324, 1e300, 800, -800, math.Inf(1), math.Inf(-1), math.NaN()}
	for range 50_000 {
		xs = append(xs, math.Ldexp(r.Float64()-0.5, r.IntN(70)-60))
	}
	// Each side may be out by its own error: 2 ulp here and 1 in math.
	agree := func(got, want float64) bool {
		ulp := math.Nextafter(math.Abs(want), math.Inf(1)) - math.Abs(want)
		return got == want || math.Abs(got-want) <= 3*ulp || (math.IsNaN(got) && math.IsNaN(want))
	}
	for _, x := range xs {
		if got, want := Log1p(x), math.Log1p(x); !agree(got, want) {
			t.Fatalf("Log1p(%v) = %v, want %v", x, got, want)
		}
		if got, want := Expm1(x), math.Expm1(x); !agree(got, want) {
			t.Fatalf("Expm1(%v) = %v, want %v", x, got, want)
		}
	}
}

package vec

import (
	"math"
	"math/rand/v2"
	"testing"
)

// atEachLevel runs f with each family of kernels that this CPU supports.
func atEachLevel[T interface{ Run(string, func(T)) bool }](t T, f func(T)) {
	defer func(was instructionSet) { level = was }(level)
	for level = range supported() + 1 {
		t.Run(Level(), f)
	}
}

func identical(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}

// columnLengths covers every mix of whole and partial steps, and more than one block.
func columnLengths() []int {
	lengths := []int{127, 255, 1023, 1024, 1025, 2048, 5003}
	for n := range 71 {
		lengths = append(lengths, n)
	}
	return lengths
}

var awkwardValues = []float64{
	0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1), math.NaN(), -math.NaN(),
	math.MaxFloat64, -math.MaxFloat64, 5e-324, -5e-324, 0x1p-1022, 0x1.8p-1023, 0.75, 1.5, 0.5,
	0.075, 0.925, 1 - 0x1p-53, 1.3887943864964021e-11, 709.782712893384, 710, -745.1332191019411, -746,
}

// mixedColumn draws from the ranges that the kernels treat differently. One
// column in three keeps to a single range, so as to fill whole vectors with it.
func mixedColumn(r *rand.Rand, n int) []float64 {
	ranges := []func() float64{
		r.Float64,
		r.NormFloat64,
		func() float64 { return awkwardValues[r.IntN(len(awkwardValues))] },
		func() float64 { return math.Float64frombits(r.Uint64()) },
		func() float64 { return math.Float64frombits(r.Uint64() >> (12 + r.IntN(52))) },
		func() float64 { return math.Ldexp(r.Float64(), -r.IntN(60)) },
		func() float64 { return 1 - math.Ldexp(r.Float64(), -r.IntN(54)) },
		func() float64 { return 1500 * (r.Float64() - 0.5) },
	}
	if r.IntN(3) == 0 {
		ranges = ranges[r.IntN(len(ranges)):][:1]
	}
	x := make([]float64, n)
	for i := range x {
		x[i] = ranges[r.IntN(len(ranges))]()
	}
	return x
}

// fenced returns a column whose neighbours must be unchanged when the test ends.
func fenced[T float64 | int32](t *testing.T, n int) []T {
	const margin, mark = 9, -77
	all := make([]T, n+2*margin)
	for i := range all {
		all[i] = mark
	}
	t.Cleanup(func() {
		for i := range margin {
			if all[i] != mark || all[margin+n+i] != mark {
				t.Fatalf("wrote outside a column of %d", n)
			}
		}
	})
	return all[margin : margin+n]
}

func TestLevelIsOnlyEverLowered(t *testing.T) {
	for _, c := range []struct {
		best   instructionSet
		wanted string
		want   instructionSet
	}{
		{avx512, "", avx512}, {avx512, "avx2", avx2}, {avx512, "go", plainGo},
		{avx2, "avx512", avx2}, {plainGo, "avx2", plainGo}, {avx2, "nonsense", avx2},
	} {
		if got := lowered(c.best, c.wanted); got != c.want {
			t.Errorf("lowered(%v, %q) = %v, want %v", c.best, c.wanted, got, c.want)
		}
	}
}

package vec

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

func sobolKeys(seed uint64) *SobolKeys {
	var keys SobolKeys
	Uniforms(keys[:], seed, 0, 0)
	return &keys
}

// sobolSection returns n points of one scramble of a dimension, from point first on.
func sobolSection(dimension int, first uint64, n int) []float64 {
	keys, points := sobolKeys(uint64(dimension)), make([]float64, n)
	for i := range points {
		points[i] = Sobol(dimension, keys, (first+uint64(i))*Scrambles+uint64(dimension%Scrambles))
	}
	return points
}

func TestSobolColumnsMatchScalars(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(7, 8))
		for _, n := range columnLengths() {
			back := r.Uint64N(uint64(n) + 1)
			for _, first := range []uint64{0, 1, 64, r.Uint64(), SobolPeriod/2 - back, SobolPeriod - back, -back} {
				dimension, keys, column := r.IntN(SobolDimensions), sobolKeys(r.Uint64()), fenced[float64](t, n)
				Sobols(column, dimension, keys, first)
				for i, u := range column {
					if want := Sobol(dimension, keys, first+uint64(i)); u != want || u <= 0 || u >= 1 {
						t.Fatalf("from %#x: element %d of %d is %v, want %v", first, i, n, u, want)
					}
				}
			}
		}
	})
}

func TestSobolPolynomialsArePrimitiveAndDistinct(t *testing.T) {
	seen := map[uint16]bool{}
	for _, start := range sobolStarts {
		degree := bits.Len16(start.polynomial) - 1
		// The register that it defines must pass through every state but 0.
		period := 0
		for state := uint16(1); period == 0 || state != 1 && period < 1<<degree; period++ {
			state = state>>1 | uint16(bits.OnesCount16(state&start.polynomial)&1)<<(degree-1)
		}
		if period != 1<<degree-1 || seen[start.polynomial] {
			t.Errorf("%#b is repeated, or its period of %d is short", start.polynomial, period)
		}
		seen[start.polynomial] = true
	}
}

func TestEachSobolDimensionPutsOnePointInEachInterval(t *testing.T) {
	const n = 512
	for dimension := range SobolDimensions {
		for _, first := range []uint64{0, 12345 * n, 1<<32 - n} {
			var seen [n]bool
			for _, u := range sobolSection(dimension, first, n) {
				if seen[int(u*n)] {
					t.Fatalf("dimension %d from point %d has two points in interval %d", dimension, first, int(u*n))
				}
				seen[int(u*n)] = true
			}
		}
	}
}

// Sobol's theorem: t is at most the sum of the polynomials' degrees, each less one.
func TestSobolPairsAreNets(t *testing.T) {
	const m = 13
	excess := func(dimension int) int {
		if dimension == 0 {
			return 0
		}
		return bits.Len16(sobolStarts[dimension-1].polynomial) - 2
	}
	for b := range 24 {
		y := sobolSection(b, 3<<m, 1<<m)
		for a := range b {
			x, quality := sobolSection(a, 3<<m, 1<<m), excess(a)+excess(b)
			for across := 0; across <= m-quality; across++ {
				up, counts := m-quality-across, make([]int, 1<<(m-quality))
				for i := range x {
					box := int(x[i]*float64(int(1)<<across))<<up | int(y[i]*float64(int(1)<<up))
					counts[box]++
					if counts[box] > 1<<quality {
						t.Fatalf("dimensions %d and %d overfill a box of 2^-%d by 2^-%d", a, b, across, up)
					}
				}
			}
		}
	}
}

// Under Owen's scramble each of n points is uniform in its own interval, independently.
// Their mean has the variance 1/(12n³) and is nearly normal. A linear scramble gives
// the same variance, with a kurtosis that grows with n.
func TestScrambledMeansHaveOwensLaw(t *testing.T) {
	const rounds = 250
	for _, n := range []int{1, 4, 64, 1024} {
		column := make([]float64, n*Scrambles)
		var second, fourth float64
		for seed := range uint64(rounds) {
			Sobols(column, int(seed), sobolKeys(seed), 0)
			var sums [Scrambles]float64
			for i, u := range column {
				sums[i%Scrambles] += u - 0.5
			}
			for _, sum := range sums {
				square := sum * sum * 12 * float64(n)
				second += square / (rounds * Scrambles)
				fourth += square * square / (rounds * Scrambles)
			}
		}
		if math.Abs(second-1) > 0.1 || fourth > 5 {
			t.Errorf("the standardized mean of %d points has moments %.2f and %.2f, want 1 and at most about 3", n, second, fourth)
		}
	}
}

func TestAllBitsOfASobolElementAreFair(t *testing.T) {
	const n = 1 << 14
	column := make([]float64, n)
	Sobols(column, 5, sobolKeys(1), 0)
	for bit := range 52 {
		ones := 0
		for _, u := range column {
			ones += int(uint64(u*0x1p52) >> bit & 1)
		}
		if math.Abs(float64(ones)-n/2) > 5*math.Sqrt(n/4) {
			t.Errorf("bit %d is set in %d of %d elements", bit, ones, n)
		}
	}
}

func BenchmarkSobols(b *testing.B) {
	atEachLevel(b, func(b *testing.B) {
		column, keys := make([]float64, 1024), sobolKeys(1)
		for b.Loop() {
			Sobols(column, 9, keys, 1<<20)
		}
	})
}

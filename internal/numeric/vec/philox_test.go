package vec

import (
	"math"
	"math/rand/v2"
	"testing"
)

// These are Random123's known answers for philox4x32 with 10 rounds.
func TestPhiloxKnownAnswers(t *testing.T) {
	for _, c := range []struct{ key, lo, hi, a, b uint64 }{
		{0, 0, 0, 0xe169c58d_6627e8d5, 0x9b00dbd8_bc57ac4c},
		{math.MaxUint64, math.MaxUint64, math.MaxUint64, 0x41c83b0e_408f276d, 0x6d5451fd_a20bc7c6},
		{0x299f31d0_a4093822, 0x85a308d3_243f6a88, 0x03707344_13198a2e, 0x94fdcceb_d16cfe09, 0x24126ea1_5001e420},
	} {
		if a, b := Philox(c.key, c.lo, c.hi); a != c.a || b != c.b {
			t.Errorf("Philox(%#x, %#x, %#x) = %#x, %#x, want %#x, %#x", c.key, c.lo, c.hi, a, b, c.a, c.b)
		}
	}
}

func TestUnitIsTheMiddleOfItsCell(t *testing.T) {
	for bits, want := range map[uint64]float64{0: 0x1p-53, 1 << 12: 0x3p-53, 1 << 63: 0.5 + 0x1p-53, math.MaxUint64: 1 - 0x1p-53} {
		if got := Unit(bits); got != want {
			t.Errorf("Unit(%#x) = %x, want %x", bits, got, want)
		}
	}
}

func TestUniformTakesEachHalfOfABlock(t *testing.T) {
	a, b := Philox(7, 21, 9)
	if Uniform(7, 42, 9) != Unit(a) || Uniform(7, 43, 9) != Unit(b) {
		t.Error("indexes 42 and 43 are not the halves of block 21")
	}
}

func TestUniformColumnsMatchScalars(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(5, 6))
		for _, n := range columnLengths() {
			// Counting carries out of a word at 2³², 2³³ and 2⁶⁴.
			back := r.Uint64N(uint64(n) + 1)
			for _, first := range []uint64{0, 1, r.Uint64(), 1<<32 - back, 1<<33 - back, 1<<33 - back - 1, -back} {
				key, hi, indexes := r.Uint64(), r.Uint64(), make([]uint64, n)
				for i := range indexes {
					indexes[i] = r.Uint64() >> r.IntN(64)
				}
				run, scattered := fenced[float64](t, n), fenced[float64](t, n)
				Uniforms(run, key, first, hi)
				UniformsAt(scattered, key, indexes, hi)
				for i, index := range indexes {
					if want := Uniform(key, first+uint64(i), hi); run[i] != want {
						t.Fatalf("Uniforms from %#x: element %d of %d is %v, want %v", first, i, n, run[i], want)
					}
					if want := Uniform(key, index, hi); scattered[i] != want {
						t.Fatalf("UniformsAt %#x: element %d of %d is %v, want %v", index, i, n, scattered[i], want)
					}
				}
			}
		}
	})
}

func TestUniformsEach(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(11, 12))
		for _, n := range columnLengths() {
			keys, indexes, his, got := make([]uint64, n), make([]uint64, n), make([]uint64, n), fenced[float64](t, n)
			for i := range n {
				keys[i], indexes[i], his[i] = r.Uint64(), r.Uint64(), r.Uint64()
			}
			UniformsEach(got, keys, indexes, his)
			for i := range n {
				if want := Uniform(keys[i], indexes[i], his[i]); got[i] != want {
					t.Fatalf("element %d of %d is %v, want %v", i, n, got[i], want)
				}
			}
		}
	})
}

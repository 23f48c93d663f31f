package random

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

func (x uint128) big() *big.Int {
	hi := new(big.Int).SetUint64(x.hi)
	return hi.Lsh(hi, 64).Add(hi, new(big.Int).SetUint64(x.lo))
}

// The modulus has the one prime factor 2, and is a multiple of 4.
func TestLCGMeetsHullDobell(t *testing.T) {
	if lcgStep.increment.lo%2 != 1 {
		t.Error("the increment shares a factor with the modulus")
	}
	if lcgStep.multiplier.lo%4 != 1 {
		t.Error("4 does not divide the multiplier less one")
	}
}

func TestLCGLowBitsVisitEveryValue(t *testing.T) {
	for width := 1; width <= 22; width++ {
		seen, state := make([]bool, 1<<width), uint128{}
		for step := range seen {
			low := state.lo % uint64(len(seen))
			if seen[low] {
				t.Fatalf("the low %d bits repeat after %d steps", width, step)
			}
			seen[low], state = true, lcgStep.apply(state)
		}
	}
}

// A period that divides 2¹²⁸ but not 2¹²⁷ is 2¹²⁸.
func TestLCGHasFullPeriod(t *testing.T) {
	half := lcgStep
	for range 127 {
		half = half.then(half)
	}
	var zero uint128
	if half.apply(zero) == zero || half.then(half).apply(zero) != zero {
		t.Errorf("2¹²⁷ steps make the map %x", half)
	}
}

func TestLCGJumpsAgreeWithStepping(t *testing.T) {
	row := lcgRow{key: 7, fixed: 9}
	start, got := row.start(3), make([]float64, lcgRun)
	row.fill(got, 3*lcgRun)
	state, modulus := start.big(), new(big.Int).Lsh(big.NewInt(1), 128)
	multiplier, increment := lcgStep.multiplier.big(), lcgStep.increment.big()
	for i, u := range got {
		jumped := lcgJump(start, uint64(i))
		if jumped.big().Cmp(state) != 0 || u != vec.Unit(jumped.hi) {
			t.Fatalf("step %d gives %x, but the jump %x and the uniform %v", i, state, jumped, u)
		}
		state.Mul(state, multiplier).Add(state, increment).Mod(state, modulus)
	}
}

func TestLCGElementsDoNotDependOnTheRunsCrossed(t *testing.T) {
	const n = 20
	s := NewStreams(1, "").With(LCG).Named("x")
	for _, first := range []uint64{lcgRun - 7, 1<<32 - 7, math.MaxUint64 - n + 1} {
		var replications []uint64
		whole := draw(uniform{0, 1}, n, s.Across(first, 5))
		for i, u := range whole {
			replications = append(replications, first+uint64(i))
			if alone := s.Across(first, 5).from(i).uniform(); alone != u {
				t.Errorf("replication %d+%d is %v alone and %v in a block", first, i, alone, u)
			}
		}
		if !slices.Equal(draw(uniform{0, 1}, n, s.Among(replications, 5)), whole) {
			t.Errorf("from %d, Among differs from Across", first)
		}
	}
}

// Triples of blocks, evenly spaced in each coordinate, must fill a cube evenly,
// and so must each pair a square. The second difference, magnified, shows the
// linear relation that a power-of-two stride would leave.
func TestLCGPairsAndTriplesAreIndependent(t *testing.T) {
	streams := NewStreams(11, "").With(LCG)
	s := streams.Named("x")
	const n = 4096
	for name, c := range map[string]struct {
		bits  int
		block func(offset uint64) Block
	}{
		"seeds":               {62, func(k uint64) Block { return NewStreams(k, "").With(LCG).Named("x").Across(0, 0) }},
		"streams":             {8, func(k uint64) Block { return streams.Named(string(rune('a'+k))).Across(0, 0) }},
		"draws across":        {42, func(k uint64) Block { return s.Across(0, k) }},
		"replications along":  {62, func(k uint64) Block { return s.Along(k, 0) }},
		"replications across": {62, func(k uint64) Block { return s.Across(k, 0) }},
		"draws along":         {42, func(k uint64) Block { return s.Along(0, k) }},
		"sub-indexes across":  {18, func(k uint64) Block { return s.Across(0, 0).further(k) }},
		"sub-indexes along":   {18, func(k uint64) Block { return s.Along(0, 0).further(k) }},
	} {
		for shift := range c.bits + 1 {
			var u [3][]float64
			for i := range u {
				// Every third element, so that no two triples share one.
				for j, x := range draw(uniform{0, 1}, 3*n, c.block(uint64(i)<<shift)) {
					if j%3 == 0 {
						u[i] = append(u[i], x)
					}
				}
			}
			if z := dependence(u); !(z < 5.5) {
				t.Errorf("%s, 2^%d apart: %.1f standard errors from independence", name, shift, z)
			}
		}
	}
}

// dependence returns the largest of several scores, each about standard normal
// for independent uniforms.
func dependence(u [3][]float64) float64 {
	const side, cells = 6, 6 * 6 * 6
	n := float64(len(u[0]))
	var counts [cells]float64
	var bend float64
	for i, x := range u[0] {
		y, z := u[1][i], u[2][i]
		counts[(int(x*side)*side+int(y*side))*side+int(z*side)]++
		bend += math.Cos(2 * math.Pi * 1024 * (x - 2*y + z))
	}
	var chiSquare float64
	for _, count := range counts {
		chiSquare += (count - n/cells) * (count - n/cells) / (n / cells)
	}
	worst := max(math.Abs(math.Sqrt(2*chiSquare)-math.Sqrt(2*cells-3)), math.Abs(bend)/math.Sqrt(n/2))
	for i := range u {
		worst = max(worst, math.Abs(stat.Correlation(u[i], u[(i+1)%3], nil))*math.Sqrt(n))
	}
	return worst
}

func BenchmarkGenerators(b *testing.B) {
	x, scattered := make([]float64, 256), make([]uint64, 256)
	for i := range scattered {
		scattered[i] = uint64(3 * i)
	}
	for name, g := range generators {
		s := NewStreams(1, "").With(g).Named("x")
		for layout, block := range map[string]Block{"Across": s.Across(0, 0), "Among": s.Among(scattered, 0)} {
			b.Run(name+"/"+layout, func(b *testing.B) {
				for b.Loop() {
					block.uniforms(x)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/draw")
			})
		}
	}
}

package random

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

func designed(d Design, s Stream, first uint64, n int, dimension uint64) []float64 {
	u := make([]float64, n)
	d.Uniforms(u, s.Across(first, 3), dimension)
	return u
}

func TestADesignsUniformDoesNotDependOnItsBlock(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, g := range []Generator{Philox, LCG} {
		s := NewStreams(5, "").With(g).Named("x")
		for _, d := range []Design{Independent, Sobol, Antithetic} {
			for _, first := range []uint64{0, 45, vec.SobolPeriod - 700, math.MaxUint64 - 1499} {
				whole := designed(d, s, first, 1500, 7)
				for range 30 {
					from, n := r.IntN(1300), r.IntN(200)
					if !slices.Equal(designed(d, s, first+uint64(from), n, 7), whole[from:from+n]) {
						t.Fatalf("design %d: %d from %d+%d differ from those of a longer block", d, n, first, from)
					}
					span, replications, u := 1+r.IntN(len(whole)), make([]uint64, n), make([]float64, n)
					for i := range replications {
						replications[i] = first + uint64(r.IntN(span))
					}
					d.Uniforms(u, s.Among(replications, 3), 7)
					for i, replication := range replications {
						if u[i] != whole[replication-first] {
							t.Fatalf("design %d: replication %d differs when scattered", d, replication)
						}
					}
				}
			}
		}
	}
}

func TestAntitheticPairsAddUpToOneExactly(t *testing.T) {
	s := NewStreams(5, "").Named("x")
	u, plain := designed(Antithetic, s, 640, 640, 1e6), designed(Independent, s, 640, 640, 0)
	for i := range u {
		if i%64 < 32 && (u[i] != plain[i] || u[i+32] != 1-u[i] || u[i] != 1-u[i+32]) {
			t.Fatalf("pair %d is %v and %v, from %v", i, u[i], u[i+32], plain[i])
		}
	}
}

func TestSobolScramblesAreIndependent(t *testing.T) {
	const n = 4000
	first := func(s Streams, name string, replication, draw uint64) float64 {
		var u [1]float64
		Sobol.Uniforms(u[:], s.Named(name).Across(replication, draw), 2)
		return u[0]
	}
	for what, other := range map[string]func(seed uint64) float64{
		"seed":      func(seed uint64) float64 { return first(NewStreams(seed+n, ""), "x", 0, 0) },
		"point":     func(seed uint64) float64 { return first(NewStreams(seed, "p"), "x", 0, 0) },
		"generator": func(seed uint64) float64 { return first(NewStreams(seed, "").With(LCG), "x", 0, 0) },
		"stream":    func(seed uint64) float64 { return first(NewStreams(seed, ""), "y", 0, 0) },
		"section":   func(seed uint64) float64 { return first(NewStreams(seed, ""), "x", 1, 0) },
		"period":    func(seed uint64) float64 { return first(NewStreams(seed, ""), "x", vec.SobolPeriod, 0) },
		"draw":      func(seed uint64) float64 { return first(NewStreams(seed, ""), "x", 0, 1) },
	} {
		var cells [16]float64
		for seed := range uint64(n) {
			cells[4*int(4*first(NewStreams(seed, ""), "x", 0, 0))+int(4*other(seed))]++
		}
		for cell, count := range cells {
			if math.Abs(count-n/16) > 4.5*math.Sqrt(n/16) {
				t.Errorf("with another %s, cell %d of 16 has %v of %d pairs", what, cell, count, n)
			}
		}
	}
}

func TestDimensionsBeyondSobolsAreOrdinary(t *testing.T) {
	s := NewStreams(5, "").Named("x")
	if !slices.Equal(designed(Sobol, s, 0, 99, vec.SobolDimensions), designed(Independent, s, 0, 99, 0)) {
		t.Error("the first dimension beyond the sequence is not the stream's own")
	}
}

// A seed keeps its numbers. The far replications use every direction number.
func TestSobolPointsAreFrozen(t *testing.T) {
	for g, want := range map[Generator]uint64{Philox: 0x9805ab3f9d9098c7, LCG: 0xc97a2a8fc33ae1d6} {
		s := NewStreams(1, "").With(g).Named("x")
		var text []byte
		for dimension := range uint64(vec.SobolDimensions) {
			for _, first := range []uint64{0, 0xaaaaaaaa << 5, 0x1deadbeef << 5} {
				for _, u := range designed(Sobol, s, first, 70, dimension) {
					text = binary.LittleEndian.AppendUint64(text, math.Float64bits(u))
				}
			}
		}
		if got := xxhash.Sum64(text); got != want {
			t.Errorf("generator %d: the points hash to %#x, want %#x", g, got, want)
		}
	}
}

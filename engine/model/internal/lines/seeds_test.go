package lines

import (
	"math"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
)

func TestPermuteIsABijection(t *testing.T) {
	s := newSeeds(random.NewStreams(1, ""))
	const n = 1<<15 - 1
	var seen [n]bool
	for x := range uint64(n) {
		y := s.permute(x, 8, n)
		if seen[y] {
			t.Fatalf("%d comes twice", y)
		}
		seen[y] = true
	}
}

func TestSeedsAreDistinctUniformAndUnrelated(t *testing.T) {
	const n = 100_000
	a, b := newSeeds(random.NewStreams(42, "")), newSeeds(random.NewStreams(43, ""))
	seen, sum := map[uint64]bool{}, 0.0
	for i := range uint64(n) {
		for _, r := range []uint64{i, seedCount - 1 - i} {
			seed, wide := a.seed(r), a.seed64(r)
			if seed < 1 || seed > math.MaxInt32 || seen[seed] || wide < 1 || wide > math.MaxInt64 {
				t.Fatalf("replication %d has seeds %d and %d", r, seed, wide)
			}
			seen[seed] = true
			sum += float64(seed) / seedCount
		}
	}
	if mean := sum / (2 * n); math.Abs(mean-0.5) > 4/math.Sqrt(24*n) {
		t.Errorf("the mean is %v", mean)
	}
	shared := 0
	for i := range uint64(n) {
		if seen[b.seed(i)] {
			shared++
		}
	}
	// Chance gives 2n²/2³¹, which is about 9.
	if shared > 30 {
		t.Errorf("seeds 42 and 43 share %d", shared)
	}
}

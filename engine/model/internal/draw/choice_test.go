package draw

import (
	"math"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
)

func TestChoiceFollowsItsShares(t *testing.T) {
	const picks = 40_000
	for _, shares := range [][]float64{{1}, {0.25, 0.75}, {0.1, 0, 0.5, 0.15, 0.25}} {
		c, counts := NewChoice(shares, random.NewStreams(1, "").Named("x"), 64), make([]float64, len(shares))
		c.Begin(0)
		for range picks {
			counts[c.Next()]++
		}
		for i, p := range shares {
			if math.Abs(counts[i]/picks-p) > 4*math.Sqrt(p*(1-p)/picks) {
				t.Errorf("shares %v: counts %v", shares, counts)
			}
		}
	}
}

package draw

import (
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
)

func TestDrawsDoNotDependOnTheBlocks(t *testing.T) {
	gamma, err := random.Gamma(0.7, 2)
	if err != nil {
		t.Fatal(err)
	}
	stream := random.NewStreams(1, "").Named("x")
	want := make([]float64, 700)
	for _, most := range []int{1, 7, 256} {
		r := NewReader(gamma, stream, most)
		for replication := range uint64(3) {
			gamma.Fill(want, stream.Along(replication, 0))
			r.Begin(replication)
			for i, x := range want {
				if got := r.Next(); got != x {
					t.Fatalf("blocks of %d, replication %d, draw %d: got %v, want %v", most, replication, i, got, x)
				}
			}
		}
	}
}

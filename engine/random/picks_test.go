package random

import "testing"

func TestPicksGiveTheNumbersOfAlong(t *testing.T) {
	const count = 75
	for _, generator := range []Generator{Philox, LCG} {
		family := NewStreams(7, "").With(generator)
		streams := []Stream{family.Named("a"), family.Named("b"), family.Named("c")}
		picks, replications, got := family.NewPicks(count), make([]uint64, count), make([]float64, count)
		for i := range count {
			picks.Set(i, &streams[i%3], uint64(i*i))
			replications[i] = uint64(i) << 30
		}
		picks.Exponentials(got, replications)
		for i := range count {
			var want [1]float64
			exponential{1}.Fill(want[:], streams[i%3].Along(replications[i], uint64(i*i)))
			if got[i] != want[0] {
				t.Fatalf("generator %d, element %d: got %v, want %v", generator, i, got[i], want[0])
			}
		}
	}
}

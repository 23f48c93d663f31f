package coordinator

import (
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestKeptSamplesStayWithinTheirBound(t *testing.T) {
	const room = 512
	var k keptSamples
	values := make([]float64, mostKept/room-chunkCharge)
	fill := func(id string, chunks uint64) {
		for i := range chunks {
			k.add(id, &pb.Outcome{Batch: &pb.Batch{First: chunks - i, Count: 1}, Values: values})
		}
	}
	want := func(older, newer int) {
		t.Helper()
		if a, b := len(k.of("older")), len(k.of("newer")); a != older || b != newer || k.size != (a+b)*mostKept/room {
			t.Fatalf("%d and %d chunks count for %d; want %d and %d", a, b, k.size, older, newer)
		}
	}
	fill("older", 2*room)
	want(room, 0)
	fill("newer", 3)
	want(0, 3)
	if got := k.of("newer"); got[0].GetFirst() != 1 || got[2].GetFirst() != 3 {
		t.Errorf("the chunks run from %d to %d", got[0].GetFirst(), got[2].GetFirst())
	}
	k.drop("newer")
	want(0, 0)
}

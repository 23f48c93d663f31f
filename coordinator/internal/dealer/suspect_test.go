package dealer

import (
	"slices"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestADeadlyReplicationIsFoundAndFailed(test *testing.T) {
	const deadly = 54_321
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(100_000), toy.Fixed(1000)))
	deaths := 0
	for w := t.join("w", 2); !t.working["a"].Done(); {
		if !slices.ContainsFunc(t.held[w][0].GetBatches(), func(b *pb.Batch) bool {
			return b.GetPoint() == 0 && b.GetFirst() <= deadly && deadly < b.GetFirst()+b.GetCount()
		}) {
			t.finish(w, time.Microsecond)
			continue
		}
		if deaths++; deaths > 12 {
			t.Fatal("it is still being dealt after 12 deaths")
		}
		t.Lose(w)
		w = t.join("w", 2)
	}
	got := t.working["a"].Changes()
	if got[0].GetFailure().GetReplication() != deadly || got[1].GetState() != pb.PointState_POINT_STATE_FIXED {
		t.Errorf("point 0 failed at %v, and point 1 is %v", got[0].GetFailure(), got[1].GetState())
	}
}

func TestLostWorkersDoNotFailAnInnocentReplication(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(1)))
	for range 5 {
		t.Lose(t.join("unlucky", 1))
	}
	for range 20 {
		t.Leave(t.join("drained", 1))
	}
	t.finish(t.join("w", 1), time.Hour)
	if got := t.working["a"].Changes()[0].GetState(); got != pb.PointState_POINT_STATE_FIXED {
		t.Errorf("the point is %v", got)
	}
}

package dealer

import (
	"slices"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestThreadsRunAheadOfARoundAndLoseThePointsThatDropOut(test *testing.T) {
	const points = 12
	t := newTable(test)
	m := toy.New(slices.Repeat([]*pb.Goal{toy.Precise(0, 64, 1<<20)}, points)...)
	m.Race(&pb.Best{Metric: "x", Within: &pb.Within{Absolute: 0.001}})
	t.add("a", m)
	w, working := t.join("w", 2*points), t.working["a"]
	ahead := func(l *pb.Lease) bool { return l.GetBatches()[0].GetFirst() >= 64 }
	// Only the first round's work is reported, so all that runs ahead stays out.
	for working.Rounds() == 0 {
		held := t.held[w]
		i := slices.IndexFunc(held, func(l *pb.Lease) bool { return !ahead(l) })
		held[0], held[i] = held[i], held[0]
		if err := t.Report(w, t.compute(w, time.Microsecond), t.now); err != nil {
			t.Fatal(err)
		}
		t.deal()
	}
	revoked := 0
	for _, l := range t.held[w] {
		point := int(l.GetBatches()[0].GetPoint())
		if t.revoked[l.GetId()] != working.Ended(point) {
			t.Errorf("point %d: ended is %v, and its lease's revoked is not", point, working.Ended(point))
		}
		if t.revoked[l.GetId()] {
			revoked++
		}
	}
	if revoked == 0 || revoked == len(t.held[w]) {
		t.Errorf("%d of %d leases were revoked", revoked, len(t.held[w]))
	}
}

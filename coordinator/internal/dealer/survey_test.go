package dealer

import (
	"slices"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestEveryPointHasItsFirstLookBeforeAnyGoesDeep(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Precise(1e-6, 10, 1000), toy.Fixed(1000), toy.Fixed(3), toy.Precise(1e-6, 20, 1000)))
	w := t.join("w", 3)
	var got []uint32
	for range 50 {
		got = append(got, t.batch(w).GetPoint())
		t.finish(w, time.Second)
	}
	var want []uint32
	for _, run := range []struct{ point, count int }{{0, 10}, {1, 10}, {2, 3}, {3, 20}, {0, 7}} {
		want = append(want, slices.Repeat([]uint32{uint32(run.point)}, run.count)...)
	}
	if !slices.Equal(got, want) {
		t.Errorf("the points were dealt as\n%v, want\n%v", got, want)
	}
}

func TestALargeSweepKeepsFewPointsOpen(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(slices.Repeat([]*pb.Goal{toy.Precise(1e-6, 10, 20)}, 3*surveyPoints)...))
	w := t.join("w", 2)
	open, most := map[uint32]bool{}, 0
	for !t.working["a"].Done() {
		t.finish(w, time.Millisecond)
		for _, p := range t.working["a"].Changes() {
			open[p.GetPoint()] = true
			if p.GetState() != pb.PointState_POINT_STATE_RUNNING {
				delete(open, p.GetPoint())
			}
		}
		most = max(most, len(open))
	}
	if most < surveyPoints-50 || most > surveyPoints+50 {
		t.Errorf("%d points were open at once, want about %d", most, surveyPoints)
	}
}

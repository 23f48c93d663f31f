package stats

import (
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestOnlyUnnamedEstimatesMayGoWithoutSingleValues(t *testing.T) {
	carry := &pb.Carry{Each: &pb.Carry{Sections: true}}
	summary := func(single ...float64) *Summary {
		a := NewAccumulator(false)
		if single != nil {
			a.Carry(carry).Companion(Each).AddWithin(0, single)
		}
		a.AddFrom(0, []float64{2})
		return a.Take()
	}
	carried := &pb.Metric{Carry: carry}
	if err := summary().Conform(&pb.Layout{Estimates: []*pb.Estimate{{}}}, carried, 0, 1); err != nil {
		t.Errorf("for an unnamed estimate: %v", err)
	}
	if summary().Conform(&pb.Layout{Estimates: []*pb.Estimate{{Digested: true}}}, carried, 0, 1) == nil {
		t.Error("a named estimate went without its values")
	}
	if s := summary(1, 3); s.Conform(&pb.Layout{}, &pb.Metric{}, 0, 1) != nil || s.Companion(Each) != nil {
		t.Error("values that the plan does not ask for were refused, or kept")
	}
	batch := func(single ...float64) *pb.Batch {
		return &pb.Batch{Summaries: []*pb.Summary{summary(single...).Proto()}}
	}
	if !Agree(batch(), batch(1, 3)) || !Agree(batch(1, 3), batch(3, 1)) || Agree(batch(1, 3), batch(2, 2)) {
		t.Error("batches must agree on the single values, if both have them")
	}
}

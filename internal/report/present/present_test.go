package present

import (
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
)

func TestRank(t *testing.T) {
	r := &result.Result{Best: &result.Best{Metric: "cost"}}
	metrics := result.Object[*result.Metric]{
		{Name: "plain", Value: &result.Metric{}},
		{Name: "derived", Value: &result.Metric{Derived: true}},
		{Name: "met", Value: &result.Metric{Target: &result.Target{Met: new(true)}}},
		{Name: "unmet", Value: &result.Metric{Target: &result.Target{Met: new(false)}}},
		{Name: "cost", Value: &result.Metric{}},
	}
	var ranks []int
	for _, m := range metrics {
		ranks = append(ranks, Rank(r, m))
	}
	if !slices.Equal(ranks, []int{Unasked, 3, 2, 1, 0}) {
		t.Errorf("got %v", ranks)
	}
}

func TestATargetIsNotMissedWhileItsPointRuns(t *testing.T) {
	m := &result.Metric{HalfWidth: 2, Target: &result.Target{Absolute: 1, Met: new(false)}}
	for state, want := range map[string]Verdict{result.Running: NotYet, result.Cancelled: NotMet} {
		if got := Judge(&result.Result{State: state}, &result.Point{State: result.Running}, m); got != want {
			t.Errorf("a %s study gives %q", state, got.Long(&result.Point{}, m))
		}
	}
}

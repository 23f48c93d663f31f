package runner_test

import (
	"testing"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/study/runner"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestSectionsHoldTheSameReplicationsOfPointAndBaseline(t *testing.T) {
	const first, count, fails = 7, 100, 40
	carry := &pb.Carry{Sections: true, Baseline: &pb.Carry{Sections: true}}
	for _, width := range []int{1, 5, 128} {
		r := runner.New(runner.Job{
			Model: line{3, width, fails}, Sketched: make([]bool, 1), SkipFailures: true, Carried: []runner.Carried{{Carry: carry}},
			Baseline: &runner.Job{Model: line{1, 64, 999}, Sketched: make([]bool, 1)},
		})
		s := r.Run(t.Context(), first, count, nil).Summaries[0]
		if err := s.Carries(carry, first, count); err != nil {
			t.Fatal(err)
		}
		// Section 8 has replications 8, 40, 72 and 104, of which 40 was skipped.
		point, baseline := s.Section(8), s.Companion(stats.Baseline).Section(8)
		if point.Mean() != 184 || baseline.Mean() != 184.0/3 || baseline.Missing() != 1 {
			t.Errorf("at width %d the means are %v and %v, with %d missing", width, point.Mean(), baseline.Mean(), baseline.Missing())
		}
	}
}

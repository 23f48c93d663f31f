package result

import (
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestSobolIsSuggestedOnlyAfterALongRunThatCouldUseIt(t *testing.T) {
	for _, c := range []struct {
		applies bool
		ms      int64
		count   uint64
		want    bool
	}{{true, 6000, 100_000, true}, {true, 900, 100_000, false}, {true, 6000, 100, false}, {false, 6000, 100_000, false}} {
		record := &pb.Record{
			Plan:   &pb.Plan{SobolApplies: c.applies},
			Study:  &pb.Study{State: pb.StudyState_STUDY_STATE_DONE, SubmittedMs: 1, UpdatedMs: 1 + c.ms},
			Points: []*pb.Progress{{Replications: c.count}},
		}
		if got := suggestsSobol(record); got != c.want {
			t.Errorf("%+v gives %v", c, got)
		}
	}
}

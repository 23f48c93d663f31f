package worker

import (
	"log/slog"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestAWorkerRefusesAKindThatItWithholds(t *testing.T) {
	load := func() (*study.Study, error) {
		return study.Load(&pb.Source{Text: "model: {kind: formula, inputs: {u: 1}, outputs: {x: u}}"}, nil, limit.Default())
	}
	for _, lease := range []*pb.Lease{{Bind: true}, {Batches: []*pb.Batch{{Count: 1}}}} {
		for _, withheld := range []map[string]string{nil, {"formula": "not today"}} {
			th := &thread{session: &session{
				config:  Config{Withheld: withheld, Log: slog.New(slog.DiscardHandler)},
				studies: &shelf{entries: map[string]*shelved{"": {study: load}}},
			}}
			report := th.do(t.Context(), t.Context(), lease)
			th.dropRunner()
			ran := report.GetBinding().GetPlan() != nil || len(report.GetOutcomes()) > 0
			if ran != (withheld == nil) || ran == strings.Contains(report.GetRefusal(), "not today") {
				t.Errorf("withholding %v, the lease %v gave %v", withheld, lease, report)
			}
		}
	}
}

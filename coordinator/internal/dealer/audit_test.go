package dealer

import (
	"strings"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestAuditsAreFewAndNameBothWorkers(test *testing.T) {
	const batches = 1000
	for _, faulty := range []bool{false, true} {
		t := newTable(test)
		m := toy.New(toy.Fixed(batches))
		t.add("a", m)
		sound, other := t.join("sound", 1), t.join("other", 1)
		for i := 0; !t.working["a"].Done(); i++ {
			w := []*Worker{sound, other}[i%2]
			if len(t.held[w]) == 0 {
				continue
			}
			report := t.compute(w, time.Second)
			if b := report.Outcomes[0].Batch; faulty && w == other {
				b.Summaries = m.Run(&pb.Batch{First: b.GetFirst() + batches}, 1).GetBatch().GetSummaries()
			}
			t.report(w, report)
		}
		if audits := t.Totals().Reports - batches; audits < 10 || audits > 12 {
			t.Errorf("%d of %d batches were audited", audits, batches)
		}
		warnings := t.Outlook("a").Warnings
		if (len(warnings) > 0) != faulty {
			t.Fatalf("faulty: %v, warnings: %v", faulty, warnings)
		}
		for _, w := range warnings {
			if w.GetCode() != "not_reproducible" || !strings.Contains(w.GetMessage(), "sound") || !strings.Contains(w.GetMessage(), "other") {
				t.Errorf("got %v", w)
			}
		}
	}
}

package dealer

import (
	"fmt"
	"slices"
	"time"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// One batch in auditEvery is computed again on another worker. So is each
	// worker's first, if it took less than auditFirstUnder.
	auditEvery      = 100
	auditFirstUnder = 2 * time.Second
	// auditPatience stretches an audit's budget, since only a whole one counts.
	auditPatience = 10
	// mostAudits bounds those that wait, and mostMismatches the warnings.
	mostAudits     = 16
	mostMismatches = 5
)

// An audit is a batch as one worker reported it, for another to confirm.
type audit struct {
	batch  *pb.Batch
	worker *Worker
}

// sample queues some of the pooled batches for an audit.
func (d *Dealer) sample(l *lease, outcome *pb.Outcome) {
	s := l.study
	s.batches++
	first := !s.contributors[l.worker.Hello.GetName()] && outcome.GetNanoseconds() < int64(auditFirstUnder)
	if (first || s.batches%auditEvery == 0) && len(d.workers) > 1 && len(s.audits) < mostAudits {
		s.audits = append(s.audits, &audit{outcome.GetBatch(), l.worker})
	}
}

// nextAudit returns a lease that repeats another worker's batch, or nil.
func (s *study) nextAudit(o offer) *lease {
	i := slices.IndexFunc(s.audits, func(a *audit) bool { return a.worker != o.worker })
	if i < 0 {
		return nil
	}
	a := s.audits[i]
	s.audits = slices.Delete(s.audits, i, i+1)
	return &lease{study: s, audit: a, batches: []*pb.Batch{{Point: a.batch.GetPoint(), First: a.batch.GetFirst(), Count: a.batch.GetCount()}}}
}

// compare warns if an audit's outcome is not what was first reported. One that
// was cut short proves nothing, and one that failed is its worker's fault.
func (d *Dealer) compare(l *lease, outcome *pb.Outcome) {
	s, want := l.study, l.audit.batch
	if again := newAttempt(l, outcome); newAttempt(l, &pb.Outcome{Batch: want}).beats(again) {
		d.refute(again, s.standingOf(l.audit.worker))
		return
	}
	if outcome.GetFailure() == nil && (outcome.GetBatch().GetCount() < want.GetCount() || stats.Agree(outcome.GetBatch(), want)) {
		return
	}
	if len(s.warnings) < mostMismatches {
		s.warnings = append(s.warnings, &pb.Warning{Code: "not_reproducible", Message: fmt.Sprintf(
			"workers %s and %s got different numbers for replications %d to %d of point %d; the model uses something besides its seed, or one of those machines is faulty",
			l.audit.worker.Hello.GetName(), l.worker.Hello.GetName(), warmup.Index(want.GetFirst()), warmup.Index(want.GetFirst())+want.GetCount()-1, want.GetPoint())})
	}
}

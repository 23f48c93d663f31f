package dealer

import (
	"math"
	"strings"
	"unicode"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// An attempt is what one worker made of a run of replications, or of an errand.
type attempt struct {
	lease *lease
	by    *standing
	// outcome is set for a run, and report for an errand.
	outcome *pb.Outcome
	report  *pb.Report
	// tried counts the replications that it came to, and failed those of them
	// that failed, whether they were skipped or not.
	tried, failed uint64
	// newest is the id of the newest lease that had been dealt when it was reported.
	newest uint64
	// errors holds some of those failures' messages. There is one at least if any failed.
	errors []string
}

// unexplained stands for the error where a worker of an earlier release gives none.
const unexplained = "a replication gave no value for any metric"

func newAttempt(l *lease, outcomes ...*pb.Outcome) attempt {
	a := attempt{lease: l, by: l.study.standingOf(l.worker)}
	for _, outcome := range outcomes {
		a.tried += outcome.GetBatch().GetCount()
		if l.study.skips {
			a.failed += missing(outcome.GetBatch())
		}
		for _, skipped := range outcome.GetSkipped() {
			a.errors = append(a.errors, skipped.GetMessage())
		}
		if failure := outcome.GetFailure(); failure != nil {
			a.tried++
			a.failed++
			a.errors = append(a.errors, failure.GetMessage())
		}
	}
	if a.failed > 0 && len(a.errors) == 0 {
		a.errors = []string{unexplained}
	}
	return a
}

// missing bounds how many of a batch's replications were skipped, since those
// are missing from every metric.
func missing(batch *pb.Batch) uint64 {
	least := batch.GetCount()
	for _, summary := range batch.GetSummaries() {
		least = min(least, summary.GetMissing())
	}
	return least
}

// bindingAttempt ranks a binding. All bindings count as equally long, so that
// one which learnt nothing is worse than any that did.
func bindingAttempt(l *lease, binding *pb.Binding) attempt {
	a := newAttempt(l, binding.GetOutcomes()...)
	if binding.GetError() != "" {
		a.errors = []string{binding.GetError()}
	}
	if len(a.errors) > 0 && a.failed == a.tried {
		a.failed = math.MaxUint32
	}
	a.tried = math.MaxUint32
	return a
}

// beats reports whether a must have succeeded at a replication where b failed.
// Both begin at the same replication.
func (a attempt) beats(b attempt) bool {
	unreached := b.tried - min(a.tried, b.tried)
	return a.failed+unreached < b.failed
}

// cause is an error without its numbers, which differ between replications.
func cause(message string) string {
	return strings.Join(strings.FieldsFunc(message, unicode.IsDigit), "")
}

package dealer

import (
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// Return is how long workers are given to come back, before the failures of
	// those that are left are believed.
	Return = 2 * silence
	// trustAfter is how many of a worker's failures others must repeat before its
	// skipped replications may be believed unchecked.
	trustAfter = 3
)

// A doubt is work that failed, and may have done so because of its worker. It
// is pooled only when other workers have failed it too, or there are none.
type doubt struct {
	// attempts agree, and are by different workers.
	attempts []attempt
	// hold keeps the work from being dealt in the usual way. It has no worker.
	hold *lease
	// raisedBy is the worker that failed first.
	raisedBy *standing
	// retries are the leases that gave it to other workers.
	retries []*lease
}

// weighOutcome weighs the part of a batch that was done apart from the failure that ended it.
func (d *Dealer) weighOutcome(l *lease, outcome *pb.Outcome) error {
	parts := []*pb.Outcome{outcome}
	if batch := outcome.GetBatch(); outcome.GetFailure() != nil && batch.GetCount() > 0 {
		done := proto.CloneOf(outcome)
		done.Failure = nil
		rest := &pb.Batch{Point: batch.GetPoint(), First: batch.GetFirst() + batch.GetCount()}
		parts = []*pb.Outcome{done, {Batch: rest, Failure: outcome.GetFailure()}}
	}
	for _, part := range parts {
		a := newAttempt(l, part)
		a.outcome = part
		if err := d.weigh(a); err != nil {
			return err
		}
	}
	return nil
}

// weigh accepts an attempt with no failures, and doubts any other.
func (d *Dealer) weigh(a attempt) error {
	if a.tried == 0 {
		return nil
	}
	s := a.lease.study
	s.survived(a.lease)
	a.newest = d.lastLease
	if a.failed < a.tried {
		a.by.succeeded = max(a.by.succeeded, a.lease.id)
		if !d.now.Before(a.by.until) {
			a.by.fault = ""
		}
	}
	if a.failed > 0 && a.by.fault != "" {
		d.setAside(a)
		return nil
	}
	i := slices.IndexFunc(s.doubts, func(q *doubt) bool { return q.concerns(a) })
	if i >= 0 && !d.overturns(a, s.doubts[i]) {
		return nil
	}
	if a.failed == 0 {
		return d.accept(a)
	}
	s.raise(a)
	return nil
}

func (q *doubt) concerns(a attempt) bool {
	if q.hold.errand != nil {
		return q.hold.errand == a.lease.errand
	}
	held, batch := q.hold.batches[0], a.outcome.GetBatch()
	return held.GetPoint() == batch.GetPoint() && held.GetFirst() == batch.GetFirst()
}

// overturns sets an attempt against a doubt, and reports whether it takes the doubt's place.
func (d *Dealer) overturns(a attempt, q *doubt) bool {
	switch held := q.attempts[0]; {
	case a.beats(held):
		for _, worse := range q.attempts {
			d.refute(worse, a.by)
		}
	case held.beats(a):
		d.refute(a, held.by)
		return false
	case a.tried >= held.tried:
		// An errand is retried whole, so its retry may get further.
		if (a.tried == held.tried || a.report != nil) && !q.triedBy(a.by) {
			q.attempts = append(q.attempts, a)
		}
		return false
	}
	d.close(q, a.lease)
	return true
}

func (q *doubt) triedBy(st *standing) bool {
	return slices.ContainsFunc(q.attempts, func(a attempt) bool { return a.by == st })
}

func (d *Dealer) accept(a attempt) error {
	if a.report != nil {
		a.lease.errand.finish(a.report, nil)
		return nil
	}
	return d.pool(a.lease, a.outcome)
}

// raise opens a doubt, unless the work is no longer wanted or another lease has it.
func (s *study) raise(a attempt) {
	a.lease.release()
	if a.lease.twin != nil {
		a.lease.twin.release()
	}
	hold := &lease{study: s, errand: a.lease.errand, claiming: true, revoked: true}
	if hold.errand != nil {
		s.errands = slices.DeleteFunc(s.errands, func(e *Errand) bool { return e == hold.errand })
	} else {
		i, first := int(a.outcome.GetBatch().GetPoint()), a.outcome.GetBatch().GetFirst()
		if s.unclaimedFrom(i, first) < first+a.tried {
			return
		}
		s.claim(hold, i, first, a.tried)
	}
	a.by.doubts++
	s.doubts = append(s.doubts, &doubt{attempts: []attempt{a}, hold: hold, raisedBy: a.by})
}

// unclaimedFrom returns where the replications from first on stop being both open and unclaimed.
func (s *study) unclaimedFrom(i int, first uint64) uint64 {
	gap, end := s.working.Gap(i, first)
	if gap != first {
		return first
	}
	p := &s.points[i]
	if at := p.claimAfter(first); at < len(p.claims) {
		end = min(end, max(first, p.claims[at].first))
	}
	return end
}

// close forgets a doubt, and revokes its retries but for the one that is reporting.
func (d *Dealer) close(q *doubt, reporting *lease) {
	s := q.hold.study
	s.doubts = slices.DeleteFunc(s.doubts, func(other *doubt) bool { return other == q })
	q.raisedBy.doubts--
	q.hold.release()
	for _, l := range q.retries {
		if l != reporting && l.out() {
			d.revoke(l)
		}
	}
}

// out reports whether a lease is with a worker, and still wanted.
func (l *lease) out() bool { return !l.revoked && slices.Contains(l.worker.leases, l) }

// settle closes the doubts that can be decided, and accepts the failures that stand.
func (d *Dealer) settle(s *study, reporting *lease) {
	for _, q := range slices.Clone(s.doubts) {
		q.attempts = slices.DeleteFunc(q.attempts, func(a attempt) bool { return a.by.fault != "" })
		if len(q.attempts) == 0 || q.stale() {
			d.close(q, reporting)
			continue
		}
		if !q.confirmed() && d.awaitsWorker(q) {
			continue
		}
		d.close(q, reporting)
		if len(q.attempts) > 1 {
			s.uphold(q)
		}
		a := q.told()
		if err := d.accept(a); err != nil {
			s.refusals[a.lease.worker] = refusal{"its report was refused: " + err.Error(), d.now}
		}
	}
}

// stale reports whether some of the work has been done, or is no longer wanted.
func (q *doubt) stale() bool {
	if q.hold.errand != nil {
		return q.hold.errand.done
	}
	b := q.hold.batches[0]
	first, end := q.hold.study.working.Gap(int(b.GetPoint()), b.GetFirst())
	return first != b.GetFirst() || end < first+b.GetCount()
}

// confirmed reports whether the failure is the replication's own. Any number of
// workers may share a fault, so one of those that agree must be known to be sound.
func (q *doubt) confirmed() bool {
	return slices.ContainsFunc(q.attempts, func(a attempt) bool {
		switch len(q.attempts) {
		case 1:
			return a.by.succeeded > a.newest && q.familiar()
		case 2:
			return a.by.succeeded > a.newest || a.failed < a.tried
		default:
			return a.by.succeeded > 0
		}
	})
}

// familiar reports whether a trusted worker skipped replications for causes that
// others have confirmed. Such a doubt ends with the worker's next success, so
// that a study with many honest failures is not run twice.
func (q *doubt) familiar() bool {
	a, known := q.attempts[0], q.hold.study.causes
	return a.outcome != nil && a.outcome.GetFailure() == nil && a.by.upheld >= trustAfter &&
		!slices.ContainsFunc(a.errors, func(message string) bool { return !known[cause(message)] })
}

// mostCauses bounds those that a study remembers.
const mostCauses = 64

// uphold remembers a failure that several workers had, if they had it for the same cause.
func (s *study) uphold(q *doubt) {
	for _, a := range q.attempts {
		if q.sharing(a) > 1 {
			a.by.upheld++
			if len(s.causes) < mostCauses {
				s.causes[cause(a.errors[0])] = true
			}
		}
	}
}

// sharing counts the attempts whose first error has the cause of a's.
func (q *doubt) sharing(a attempt) (n int) {
	own := cause(a.errors[0])
	for _, other := range q.attempts {
		if cause(other.errors[0]) == own {
			n++
		}
	}
	return n
}

// told returns the attempt whose error is to be told. If another has as much credit
// and a different error, either worker may be the sound one, so it tells both.
func (q *doubt) told() attempt {
	a := slices.MaxFunc(q.attempts, func(a, b attempt) int { return q.credit(a) - q.credit(b) })
	own := a.outcome.GetFailure()
	for _, other := range q.attempts {
		theirs := other.outcome.GetFailure()
		if own != nil && theirs != nil && q.credit(other) == q.credit(a) && cause(theirs.GetMessage()) != cause(own.GetMessage()) {
			a.outcome = proto.CloneOf(a.outcome)
			a.outcome.Failure.Message += onAnother + theirs.GetMessage()
			break
		}
	}
	return a
}

const onAnother = "\non another worker: "

// credit ranks whose error to tell: that of a worker which got somewhere, or else the commonest.
func (q *doubt) credit(a attempt) int {
	if a.by.succeeded > 0 || a.report.GetBinding().GetError() != "" {
		return len(q.attempts) + q.sharing(a)
	}
	return q.sharing(a)
}

// awaitsWorker reports whether some worker could still try the work.
func (d *Dealer) awaitsWorker(q *doubt) bool {
	s := q.hold.study
	return d.now.Before(s.expectUntil) || slices.ContainsFunc(d.workers, func(w *Worker) bool {
		retrying := slices.ContainsFunc(q.retries, func(l *lease) bool { return l.worker == w && l.out() })
		st := s.standingOf(w)
		return d.now.Sub(w.heard) <= Return && !q.triedBy(st) && st.fault == "" && (retrying || !w.leaving && s.admits(w, d.now))
	})
}

package dealer

import (
	"fmt"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// budget is how long a worker spends on a lease before it reports what it
	// has. It bounds the harm of a slow worker, or a point costlier than the last.
	budget = 2 * leaseTime
	// A lease is late after lateFactor times its expected duration, plus lateSlack.
	lateFactor = 3
	lateSlack  = 2 * budget
	// keptValues is the most that a lease reports for keeping. Replications so
	// cheap that there are more cost less to compute again than to carry.
	keptValues = 1 << 14
)

// A lease is work for one thread of one worker.
type lease struct {
	id      uint64
	study   *study
	worker  *Worker
	batches []*pb.Batch
	// due is when it was expected to end, as of when it was granted.
	granted, due time.Time
	// extra is how much longer than leaseTime the load has made it. Its budget has as much more.
	extra time.Duration
	// claiming is set while its batches are kept from being dealt again.
	claiming bool
	revoked  bool
	// twin joins a late lease and its second copy. The copy claims nothing.
	twin *lease
	// exclusive is set on a suspect, which runs alone on its worker.
	exclusive bool
	// audit is set when the batch is only to be compared, not pooled.
	audit *audit
	// errand is set when the report is for someone else. It has no batches then.
	errand *Errand
	// retry is set when another worker has failed the same work. It claims nothing.
	retry bool
}

// enter numbers a lease, and puts it among a worker's.
func (d *Dealer) enter(l *lease, w *Worker, now time.Time) {
	d.lastLease++
	l.id, l.worker, l.granted = d.lastLease, w, now
	l.due = now.Add(time.Duration(min(l.expected(), float64(longestTime))))
	l.study.running.change(1, l.due)
	w.leases = append(w.leases, l)
	l.study.leases++
	d.totals.Leases++
	l.study.lastLease = l.id
}

func (d *Dealer) grant(l *lease, w *Worker, now time.Time) {
	d.enter(l, w, now)
	l.extra = max(0, min(l.due.Sub(now), d.longestLease())-leaseTime)
	message := l.message()
	message.GatherMs = d.gatherTime().Milliseconds()
	d.outbox = append(d.outbox, Order{w, &pb.WorkResponse{Message: &pb.WorkResponse_Lease{Lease: message}}})
}

func (l *lease) message() *pb.Lease {
	message := &pb.Lease{Batches: l.batches}
	if l.errand != nil {
		message = proto.CloneOf(l.errand.Lease)
	}
	message.Id, message.Source, message.BudgetMs = l.id, l.study.source, (budget + l.extra).Milliseconds()
	message.Exclusive = l.exclusive
	message.Study = l.study.id
	if l.audit != nil || l.retry {
		message.BudgetMs *= auditPatience
	}
	if l.audit == nil && l.study.keep != nil {
		message.Values = keptValues
	}
	return message
}

// late reports whether a second worker should be given the same work.
func (l *lease) late(now time.Time) bool {
	return l.claiming && l.twin == nil && l.overdue(now)
}

// overdue reports whether a lease has taken far longer than expected.
func (l *lease) overdue(now time.Time) bool {
	expected := l.expected()
	return expected > 0 && float64(now.Sub(l.granted)-lateSlack) > lateFactor*expected
}

// release lets whatever the lease has not delivered be dealt again. Should it
// deliver after all, the working copy counts only one of the two.
func (l *lease) release() {
	if l.claiming {
		l.claiming = false
		if l.errand != nil && !l.errand.done {
			l.study.errands = slices.Insert(l.study.errands, 0, l.errand)
		}
		for _, b := range l.batches {
			l.study.unclaim(b)
		}
	}
}

// revoke tells a lease's worker to stop. The thread is free once it reports.
func (d *Dealer) revoke(l *lease) {
	if l == nil || l.revoked {
		return
	}
	l.revoked = true
	l.release()
	d.outbox = append(d.outbox, Order{l.worker, &pb.WorkResponse{Message: &pb.WorkResponse_Revoke{Revoke: &pb.Revoke{Lease: l.id}}}})
}

// end forgets a lease.
func (d *Dealer) end(l *lease) {
	l.release()
	if l.twin != nil {
		l.twin.twin = nil
	}
	l.study.leases--
	l.study.running.change(-1, l.due)
	d.totals.Leases--
	l.worker.leases = slices.DeleteFunc(l.worker.leases, func(other *lease) bool { return other == l })
}

// Report ends a lease and pools what came of it. A repeat changes nothing. An
// error means that the worker cannot be trusted.
func (d *Dealer) Report(w *Worker, report *pb.Report, now time.Time) error {
	defer d.Heard(w, now)
	i := slices.IndexFunc(w.leases, func(l *lease) bool { return l.id == report.GetLease() })
	if i < 0 {
		return nil
	}
	l := w.leases[i]
	d.now, w.reported = now, now
	defer d.settle(l.study, l)
	defer d.end(l)
	if err := check(l.message().GetBatches(), report); err != nil {
		return err
	}
	d.totals.Reports++
	if reason := report.GetRefusal(); reason != "" {
		l.study.refusals[w] = refusal{reason, now}
	}
	if l.errand != nil {
		return d.weighErrand(l, report)
	}
	for _, outcome := range report.GetOutcomes() {
		if l.audit != nil {
			d.compare(l, outcome)
		} else if err := d.weighOutcome(l, outcome); err != nil {
			return err
		}
	}
	return nil
}

// check refuses a report on anything but what the lease asked for.
func check(batches []*pb.Batch, report *pb.Report) error {
	if got := len(report.GetOutcomes()); got > len(batches) {
		return fmt.Errorf("%d outcomes for a lease of %d batches", got, len(batches))
	}
	for i, outcome := range report.GetOutcomes() {
		got, want := outcome.GetBatch(), batches[i]
		if got.GetPoint() != want.GetPoint() || got.GetFirst() != want.GetFirst() || got.GetCount() > want.GetCount() {
			return fmt.Errorf("a batch of %d from replication %d of point %d was not leased", got.GetCount(), got.GetFirst(), got.GetPoint())
		}
		if f := outcome.GetFailure(); f != nil && (got.GetCount() == want.GetCount() || f.GetReplication() != got.GetFirst()+got.GetCount()) {
			return fmt.Errorf("the failure of replication %d does not follow the part that was done", f.GetReplication())
		}
	}
	return nil
}

func (d *Dealer) pool(l *lease, outcome *pb.Outcome) error {
	s, batch, failure := l.study, outcome.GetBatch(), outcome.GetFailure()
	point := int(batch.GetPoint())
	if s.working.Ended(point) || batch.GetCount() == 0 && failure == nil {
		return nil
	}
	if err := (Job{WorkingCopy: s.working, Keep: s.keep}).pool(outcome); err != nil {
		return err
	}
	if failure == nil {
		s.measure(point, outcome)
		d.sample(l, outcome)
	}
	l.worker.replications += batch.GetCount()
	d.totals.Replications += batch.GetCount()
	s.contributors[l.worker.Hello.GetName()] = true
	delete(s.refusals, l.worker)
	d.revoke(l.twin)
	if failure != nil || s.working.Ended(point) {
		d.revokeUnneeded(s, point, l)
	}
	s.review(point)
	return nil
}

// revokeUnneeded revokes the other leases on a point that nothing can come of.
func (d *Dealer) revokeUnneeded(s *study, point int, reporting *lease) {
	needed := func(b *pb.Batch) bool {
		return s.open(int(b.GetPoint()), b.GetFirst(), b.GetFirst()+b.GetCount())
	}
	for _, c := range slices.Clone(s.points[point].claims) {
		if c.lease != reporting && !slices.ContainsFunc(c.lease.batches, needed) {
			d.revoke(c.lease)
			d.revoke(c.lease.twin)
		}
	}
}

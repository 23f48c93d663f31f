package dealer

import (
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// An Errand is a lease whose report goes to whoever asked, not into a working copy. It
// is dealt until some worker makes something of it.
type Errand struct {
	// Lease says what to do. The dealer fills in its id, source and budget.
	Lease *pb.Lease
	// Done is called once. The error is for an errand that kills its workers.
	Done func(*pb.Report, error)

	done    bool
	suspect suspect
}

// Send queues an errand for a job that has no working copy.
func (d *Dealer) Send(id string, errand *Errand) {
	if s := d.find(id); s != nil {
		s.errands = append(s.errands, errand)
	}
}

func (s *study) nextErrand(offer) *lease {
	// One whose lease lapsed may have been answered since.
	s.errands = slices.DeleteFunc(s.errands, func(e *Errand) bool { return e.done })
	if len(s.errands) == 0 {
		return nil
	}
	l := &lease{study: s, errand: s.errands[0], claiming: true, exclusive: s.errands[0].suspect.deaths >= suspectDeaths}
	s.errands = s.errands[1:]
	return l
}

// weighErrand weighs an errand's report. One with nothing to show is dealt again.
func (d *Dealer) weighErrand(l *lease, report *pb.Report) error {
	a := newAttempt(l, report.GetOutcomes()...)
	if report.GetBinding() != nil && l.errand.Lease.GetBind() {
		a = bindingAttempt(l, report.GetBinding())
	}
	a.report = report
	return d.weigh(a)
}

func (e *Errand) finish(report *pb.Report, err error) {
	if !e.done {
		e.done = true
		e.Done(report, err)
	}
}

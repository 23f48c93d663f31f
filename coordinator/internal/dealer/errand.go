package dealer

import (
	"fmt"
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

	done   bool
	deaths int
}

// Send queues an errand for a job that has no working copy.
func (d *Dealer) Send(id string, errand *Errand) {
	if s := d.find(id); s != nil {
		s.errands = append(s.errands, errand)
	}
}

func (s *study) nextErrand(*Worker, int) *lease {
	// One whose lease lapsed may have been answered since.
	if s.errands = slices.DeleteFunc(s.errands, func(e *Errand) bool { return e.done }); len(s.errands) == 0 {
		return nil
	}
	l := &lease{study: s, errand: s.errands[0], claiming: true}
	s.errands = s.errands[1:]
	return l
}

// answer passes on a report, unless its worker stopped with nothing to show.
func (e *Errand) answer(report *pb.Report) {
	shows := func(o *pb.Outcome) bool { return o.GetBatch().GetCount() > 0 || o.GetFailure() != nil }
	if !e.done && (report.GetBinding() != nil && e.Lease.GetBind() || slices.ContainsFunc(report.GetOutcomes(), shows)) {
		e.done = true
		e.Done(report, nil)
	}
}

func (e *Errand) blame() {
	if e.deaths++; !e.done && e.deaths >= suspectDeaths+fatalDeaths {
		e.done = true
		e.Done(nil, fmt.Errorf("%d workers died while running it; it may crash them or use up their memory", e.deaths))
	}
}

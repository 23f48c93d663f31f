package dealer

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Totals count over all of a dealer's studies and workers.
type Totals struct {
	Workers, Threads, Leases    int
	Replications, Reports, Lost uint64
}

// Totals returns the counts as they stand.
func (d *Dealer) Totals() Totals {
	totals := d.totals
	totals.Workers = len(d.workers)
	return totals
}

// Roster describes the workers, in the order that they joined.
func (d *Dealer) Roster() []*pb.ConnectedWorker {
	var roster []*pb.ConnectedWorker
	for _, w := range d.workers {
		roster = append(roster, &pb.ConnectedWorker{
			Name: w.Hello.GetName(), Version: w.Hello.GetVersion(), Threads: w.Hello.GetThreads(),
			Busy: uint32(len(w.leases)), Replications: w.replications, JoinedMs: w.joined.UnixMilli(), Silent: w.silent,
			SetAside: d.asideFrom(w),
		})
	}
	return roster
}

// An Outlook is what the dealer knows of a running study.
type Outlook struct {
	// Contributors counts the workers that have reported on it.
	Contributors int
	// SecondsEach is what a replication costs one thread, and Pace is in
	// replications a second over all threads. Each is 0 when it is not known.
	SecondsEach, Pace float64
	// Waiting says why no worker can run it, if none can.
	Waiting  string
	Warnings []*pb.Warning
}

// Outlook returns the dealer's view of a study.
func (d *Dealer) Outlook(id string) Outlook {
	s := d.find(id)
	if s == nil {
		return Outlook{}
	}
	outlook := Outlook{Contributors: len(s.contributors), SecondsEach: s.cost.each() / float64(time.Second), Waiting: d.whyWaiting(s), Warnings: slices.Concat(s.warnings, s.notices)}
	if outlook.SecondsEach > 0 && outlook.Waiting == "" {
		outlook.Pace = d.threadsDue(s) / outlook.SecondsEach
	}
	return outlook
}

func (d *Dealer) whyWaiting(s *study) string {
	if s.held != "" {
		return s.held
	}
	why := "waiting for a worker to connect"
	if s.onTrial() {
		why += "; " + s.whyInquiring()
	}
	for _, w := range d.workers {
		if !s.suits(w) {
			reason := cmp.Or(w.Hello.GetWithheld()[s.kind], "its binary does not have that kind")
			why = fmt.Sprintf("waiting for a worker that runs the kind %q; %s does not: %s", s.kind, w.Hello.GetName(), reason)
		} else if how := s.marks.Differs(w.marks); how != "" {
			why = fmt.Sprintf("waiting for a worker of the coordinator's release; %s (version %q) has %s", w.Hello.GetName(), w.Hello.GetVersion(), how)
		} else if r, refused := s.refusals[w]; refused {
			why = "waiting for a worker that can run it; " + w.Hello.GetName() + " says: " + r.reason
		} else if st := s.standingOf(w); d.now.Before(st.until) {
			why = "waiting for a worker that can run it; " + w.Hello.GetName() + " is set aside: " + st.fault
		} else if !w.silent && s.leases == 0 && d.grace.withholds(s, d.now) {
			return "waiting a moment for workers to say what they were running for the last leader"
		} else if !w.silent {
			return s.whyInquiring()
		}
	}
	return why
}

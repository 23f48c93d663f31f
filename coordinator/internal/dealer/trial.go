package dealer

import (
	"fmt"
	"slices"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A study is put on trial once trialDeaths are charged to it.
	trialDeaths = 6
	// deathBudget is how many deaths a study may cost, once one of its replications is convicted.
	deathBudget = 18
	// A worker must have lived for twice the inquest's age, plus restSlack,
	// before it is dealt a study on trial. It waits for restMost at most.
	restSlack = 2 * leaseTime
	restMost  = time.Minute
)

// mourn records a worker's death with each study that it was running, once. It
// does so as soon as the stream breaks, and revive undoes it if the worker comes back.
func (d *Dealer) mourn(w *Worker) {
	if w.leaving {
		return
	}
	w.leaving = true
	if len(w.leases) == 0 {
		d.bystanderDied()
	}
	for _, s := range d.studies {
		own := func(l *lease) bool { return l.study == s }
		ran := slices.ContainsFunc(w.leases, own)
		if ran || s.standingOf(w).succeeded > 0 {
			s.expectUntil = d.now.Add(Return)
		}
		if !ran {
			continue
		}
		x := &death{process: w.process(), newest: d.lastLease, sole: true}
		s.deaths = append(s.deaths, x)
		for _, l := range w.leases {
			x.sole = x.sole && own(l)
			if own(l) && !l.revoked && l.audit == nil && (!l.exclusive || len(w.leases) == 1) {
				d.blame(l, x)
			}
		}
		if len(x.batches)+len(x.errands) == 0 {
			s.strike(x)
		}
		if x.charged {
			s.age, s.bystanders = max(x.age, s.longestCharged()), 0
		}
		s.recount()
		if s.trial != nil && s.trial.worker == w || s.wary {
			d.enforceBudget(s)
		}
	}
}

// convict accounts for the deaths at a point, one of whose replications kills workers.
func (s *study) convict(point int) {
	s.wary = true
	s.deaths = slices.DeleteFunc(s.deaths, func(x *death) bool {
		here := slices.ContainsFunc(x.batches, func(b *pb.Batch) bool { return int(b.GetPoint()) == point })
		if here && !x.excused {
			s.killed++
		}
		return here
	})
}

// enforceBudget fails all that is left of a study that has killed too many workers.
func (d *Dealer) enforceBudget(s *study) {
	cost := s.killed
	for _, x := range s.deaths {
		if !x.excused {
			cost++
		}
	}
	if s.killed == 0 || cost < deathBudget || s.working.Done() {
		return
	}
	// Their work is about to be failed, not done, so they must not pass for chance and acquit another study.
	s.killed, s.deaths = cost, nil
	why := fmt.Sprintf("the study was stopped, since %d workers died while running it", cost)
	for i := range s.points {
		if !s.working.Ended(i) {
			next, _ := s.working.Gap(i, 0)
			s.working.Fail(i, &pb.Failure{Replication: next, Message: why})
			d.revokeUnneeded(s, i, nil)
		}
	}
	warning := &pb.Warning{Code: Stopped, Message: why + "; its replications may crash them or use up their memory, so replay the first that failed"}
	s.notices = append(s.notices, warning)
	d.news = append(d.news, News{s.id, warning})
}

// strike takes a death off the study's record.
func (s *study) strike(x *death) {
	s.deaths = slices.DeleteFunc(s.deaths, func(other *death) bool { return other == x })
	for _, b := range x.batches {
		p := &s.points[b.GetPoint()]
		p.suspects = slices.DeleteFunc(p.suspects, func(old suspect) bool { return old.last == x })
	}
	for _, e := range x.errands {
		if e.suspect.last == x {
			e.suspect = suspect{}
		}
	}
	s.recount()
}

// revive strikes off the death of a worker that had only lost its link.
func (d *Dealer) revive(w *Worker) {
	for _, s := range d.studies {
		for _, x := range slices.Clone(s.deaths) {
			if x.process == w.process() {
				s.strike(x)
			}
		}
	}
}

// bystanderDied notes a death that no study caused. A study is acquitted when such
// deaths are frequent enough to account for its own.
func (d *Dealer) bystanderDied() {
	for _, s := range d.studies {
		s.bystanders++
		if s.onTrial() && s.bystanders >= len(d.workers)/4 {
			for len(s.deaths) > 0 {
				s.strike(s.deaths[0])
			}
		}
	}
}

// reviewDeaths strikes off the deaths whose work has since been done. Each shows
// that workers die by chance, and so excuses one other as well.
func (d *Dealer) reviewDeaths(s *study) {
	for _, x := range slices.Clone(s.deaths) {
		undone := slices.ContainsFunc(x.batches, s.wants) || slices.ContainsFunc(x.errands, func(e *Errand) bool { return !e.done })
		if undone || !slices.Contains(s.deaths, x) {
			continue
		}
		s.strike(x)
		s.excuseOne()
		if x.sole {
			d.bystanderDied()
		}
	}
	if l := s.trial; l != nil && l.out() && !l.worker.silent && l.age(d.now) > 2*s.age+2*ageSlack {
		for _, x := range s.deaths {
			x.outlived = true
		}
		s.trial, s.wary = nil, false
		s.recount()
	}
}

// nextTrial returns the one lease of a study on trial, or nil if that is out or
// the worker is too young for its death to tell anything.
func (d *Dealer) nextTrial(s *study, w *Worker) *lease {
	if s.trial != nil && s.trial.out() && !s.trial.worker.silent || d.now.Sub(w.joined) < min(2*s.age+restSlack, restMost) {
		return nil
	}
	// The suspects may still be kept for a worker that has just vanished.
	if slices.ContainsFunc(d.workers, func(other *Worker) bool {
		return other.dropped && slices.ContainsFunc(other.leases, func(l *lease) bool { return l.study == s && l.claiming })
	}) {
		return nil
	}
	l := s.chiefSuspect()
	if l == nil {
		l = s.retry(w, d.now, true)
	}
	o := d.offer(w)
	o.length = leaseTime // A short lease narrows the search.
	for _, source := range []func(*study, offer) *lease{(*study).nextErrand, (*study).needed, (*study).copyStraggler} {
		if l == nil && !s.swamps(w) {
			l = source(s, o)
		}
	}
	if l != nil {
		l.exclusive = true
		s.trial = l
	}
	return l
}

// chiefSuspect returns a lease on the needed work that has seen the most deaths, or nil.
func (s *study) chiefSuspect() *lease {
	var chief *pb.Batch
	most := 0
	for _, x := range s.deaths {
		for _, b := range x.batches {
			i := int(b.GetPoint())
			first, _ := s.working.Gap(i, b.GetFirst())
			end := min(s.unclaimedFrom(i, first), b.GetFirst()+b.GetCount())
			if deaths := s.points[i].suspectAt(first).deaths; first < end && deaths > most && first < s.working.Look(i) {
				end, _ = s.points[i].confine(first, end)
				chief, most = &pb.Batch{Point: b.GetPoint(), First: first, Count: end - first}, deaths
			}
		}
	}
	if chief == nil {
		return nil
	}
	l := &lease{study: s, claiming: true}
	s.claim(l, int(chief.GetPoint()), chief.GetFirst(), chief.GetCount())
	return l
}

// whyInquiring says how deaths or failures hold a study up, if they do.
func (s *study) whyInquiring() string {
	if s.onTrial() {
		return fmt.Sprintf("%d workers died while running it, so it runs on one thread until it is known whether it kills them", s.killed+len(s.deaths))
	}
	if len(s.doubts) == 0 || s.leases > 0 {
		return ""
	}
	a := s.doubts[0].attempts[0]
	return fmt.Sprintf("waiting for another worker to try what failed on %s: %s", a.lease.worker.Hello.GetName(), oneLine(a.errors[0]))
}

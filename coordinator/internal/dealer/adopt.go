package dealer

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// Work that takes less than slowWork is cheaper to do again than to wait for.
	slowWork = 500 * time.Millisecond
	// rejoin is how long a worker needs to come back once its stream has broken.
	rejoin = 2 * time.Second
	// mostGrace leaves a worker time to notice a silent leader, and to find the next.
	mostGrace = silence + 2*rejoin
	// mostPatience bounds the extra wait for a worker that is out of touch.
	mostPatience = time.Minute
	// A hello is heeded for heldPerThread leases a thread, none older than mostAge.
	heldPerThread = 17
	mostAge       = 365 * 24 * time.Hour
)

// A grace keeps the studies of an earlier leader from being dealt while its
// workers come back and say what they hold.
type grace struct {
	began time.Time
	// longest holds, for each such study, the age of the oldest lease adopted.
	longest map[*study]time.Duration
}

// Inherit begins the grace of the studies that have been added so far.
func (d *Dealer) Inherit(now time.Time) {
	d.grace = grace{now, map[*study]time.Duration{}}
	for _, s := range d.studies {
		d.grace.longest[s] = 0
	}
}

// withholds reports whether a study must wait. The more work is at stake the
// longer it does, and one that proves quick waits no more.
func (g grace) withholds(s *study, now time.Time) bool {
	longest, inherited := g.longest[s]
	if each := s.cost.each(); !inherited || longest < slowWork && each > 0 && each < float64(slowWork) {
		return false
	}
	return now.Sub(g.began) < min(rejoin+2*longest, mostGrace)
}

func (g *grace) expire(now time.Time) {
	if now.Sub(g.began) >= mostGrace {
		g.longest = nil
	}
}

// Heeded returns how many of a hello's held leases may be adopted.
func Heeded(hello *pb.Hello) int {
	return min(len(hello.GetHeld()), heldPerThread*int(hello.GetThreads()))
}

// Adopt takes over the leases that a worker, which has just joined, says that it
// holds. It returns the id of each from here on, or 0 for one that is of no use.
func (d *Dealer) Adopt(w *Worker, now time.Time) []uint64 {
	if instance := w.Hello.GetInstance(); instance != "" {
		same := func(other *Worker) bool { return other != w && other.Hello.GetInstance() == instance }
		if i := slices.IndexFunc(d.workers, same); i >= 0 {
			d.Leave(d.workers[i])
		}
	}
	threads, held := w.Hello.GetThreads(), w.Hello.GetHeld()[:Heeded(w.Hello)]
	w.Hello.Held = nil
	ids := make([]uint64, len(held))
	for i, h := range held {
		if !h.GetFinished() && threads == 0 {
			continue
		}
		ids[i] = d.adopt(w, h, now)
		if ids[i] != 0 && !h.GetFinished() {
			threads--
		}
	}
	return ids
}

func (d *Dealer) adopt(w *Worker, h *pb.Held, now time.Time) uint64 {
	s := d.find(h.GetLease().GetStudy())
	if s == nil || s.source != h.GetLease().GetSource() || s.refusedBy(w, now) {
		return 0
	}
	age := time.Duration(min(max(h.GetAgeMs(), 0), mostAge.Milliseconds())) * time.Millisecond
	l := &lease{study: s, exclusive: h.GetLease().GetExclusive(), granted: now.Add(-age)}
	if s.working == nil && !d.adoptErrand(l, h) || s.working != nil && (w.Hello.GetErrandsOnly() || !d.adoptBatches(l, h)) {
		return 0
	}
	d.enter(l, w, l.granted)
	if !l.retry {
		l.extra = time.Duration(min(max(h.GetLease().GetBudgetMs(), budget.Milliseconds()), longestTime.Milliseconds()))*time.Millisecond - budget
	}
	if longest, inherited := d.grace.longest[s]; inherited {
		d.grace.longest[s] = max(longest, age-l.extra)
	}
	return l.id
}

// adoptBatches gives l the batches of a held lease, if any is still wanted. An
// audit's is not, unless what it repeats was lost with the last leader.
func (d *Dealer) adoptBatches(l *lease, h *pb.Held) bool {
	s, batches := l.study, h.GetLease().GetBatches()
	if !s.couldHaveDealt(batches) || !slices.ContainsFunc(batches, s.couldPool) {
		return false
	}
	rivals := s.claimants(batches)
	if s.adoptRetry(l, func(hold *lease) bool { return slices.Contains(rivals, hold) }) {
		l.batches = batches
		return true
	}
	if !d.prevails(l, h, rivals) {
		return false
	}
	l.claiming = !h.GetFinished() || len(rivals) == 0
	for _, b := range batches {
		if l.claiming {
			s.claim(l, int(b.GetPoint()), b.GetFirst(), b.GetCount())
		} else {
			l.batches = append(l.batches, b)
		}
	}
	return true
}

// adoptErrand gives l the errand that a held lease is for, if that is unanswered.
func (d *Dealer) adoptErrand(l *lease, h *pb.Held) bool {
	s, held := l.study, h.GetLease()
	same := func(e *Errand) bool {
		return e != nil && !e.done && e.Lease.GetBind() == held.GetBind() && e.Lease.GetValues() == held.GetValues() &&
			slices.EqualFunc(e.Lease.GetBatches(), held.GetBatches(), func(a, b *pb.Batch) bool { return proto.Equal(a, b) })
	}
	if s.adoptRetry(l, func(hold *lease) bool { return same(hold.errand) }) {
		return true
	}
	for _, w := range d.workers {
		for _, rival := range w.leases {
			if rival.study != s || !rival.claiming || !same(rival.errand) {
				continue
			}
			if !d.prevails(l, h, []*lease{rival}) {
				return false
			}
			if h.GetFinished() {
				l.errand = rival.errand
				return true
			}
		}
	}
	i := slices.IndexFunc(s.errands, same)
	if i < 0 {
		return false
	}
	l.errand, l.claiming = s.errands[i], true
	s.errands = slices.Delete(s.errands, i, i+1)
	return true
}

// prevails settles between a held lease and others for the same work. Of runs,
// the older is kept. A report is always heard, and revokes its rival once it counts.
func (d *Dealer) prevails(l *lease, h *pb.Held, rivals []*lease) bool {
	if h.GetFinished() {
		if len(rivals) == 1 && rivals[0].twin == nil {
			l.twin, rivals[0].twin = rivals[0], l
		}
		return true
	}
	if slices.ContainsFunc(rivals, func(rival *lease) bool { return !rival.granted.After(l.granted) }) {
		return false
	}
	for _, rival := range rivals {
		d.revoke(rival)
		d.revoke(rival.twin)
	}
	return true
}

// couldHaveDealt reports whether batches have the form of a lease on this study.
func (s *study) couldHaveDealt(batches []*pb.Batch) bool {
	if len(batches) > leaseBatches {
		return false
	}
	for i, b := range batches {
		first, end := b.GetFirst(), b.GetFirst()+b.GetCount()
		overlaps := func(a *pb.Batch) bool {
			return a.GetPoint() == b.GetPoint() && a.GetFirst() < end && first < a.GetFirst()+a.GetCount()
		}
		if uint64(b.GetPoint()) >= uint64(len(s.points)) || end <= first || slices.ContainsFunc(batches[:i], overlaps) {
			return false
		}
	}
	return true
}

// couldPool reports whether none of a batch is done, and one batch may cover it.
func (s *study) couldPool(b *pb.Batch) bool {
	first, end := s.working.Gap(int(b.GetPoint()), b.GetFirst())
	return first == b.GetFirst() && first+b.GetCount() <= end
}

// claimants returns the leases that claim any part of some batches.
func (s *study) claimants(batches []*pb.Batch) (leases []*lease) {
	for _, b := range batches {
		p := &s.points[b.GetPoint()]
		for _, c := range p.claims[p.claimAfter(b.GetFirst()):] {
			if c.first >= b.GetFirst()+b.GetCount() {
				break
			}
			if !slices.Contains(leases, c.lease) {
				leases = append(leases, c.lease)
			}
		}
	}
	return leases
}

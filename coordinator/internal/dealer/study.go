package dealer

import (
	"math"
	"slices"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A lease holds at most this many batches, and stops growing at this many
	// summaries, so that its report stays small.
	leaseBatches   = 256
	leaseSummaries = 4096
)

// A study is the dealing state of one study.
type study struct {
	id, source, kind string
	marks            revision.Marks
	// held is why it waits, when that is not for a worker.
	held    string
	working *ledger.WorkingCopy
	keep    func(*pb.Outcome)
	errands []*Errand
	points  []point
	// ready holds every point that has needed work to deal, and spare every
	// point that can run ahead of its look. Both may hold more.
	ready, spare pointQueue
	// stragglers are the leases that were late at the last tick.
	stragglers []*lease
	cost       cost
	// width is how many replications the model computes side by side.
	width uint64
	share *share
	// begun is when it was first dealt.
	begun time.Time
	// running forecasts the leases that are out.
	running forecast
	// leases counts those out now. lastLease is the newest one's id.
	leases       int
	lastLease    uint64
	contributors map[string]bool
	refusals     map[*Worker]refusal
	// rounds counts those of its race that the dealer has followed.
	rounds int
	// batches counts those pooled, to pick the audits from.
	batches  int
	audits   []*audit
	warnings []*pb.Warning
	findings
	inquest
}

type refusal struct {
	reason string
	at     time.Time
}

func newStudy(job Job) *study {
	s := &study{id: job.ID, source: job.Source, kind: job.Kind, marks: job.Marks, working: job.WorkingCopy, keep: job.Keep, contributors: map[string]bool{}, refusals: map[*Worker]refusal{}}
	s.findings = newFindings(job)
	if s.working == nil {
		return s
	}
	s.points = make([]point, s.working.Points())
	s.ready.held, s.spare.held = make([]bool, len(s.points)), make([]bool, len(s.points))
	s.planSurvey()
	for i := range s.points {
		if !s.working.Ended(i) {
			s.ready.add(i)
		}
	}
	return s
}

func (s *study) hasWork() bool {
	return s.ready.Len()+s.spare.Len()+len(s.stragglers)+len(s.audits)+len(s.errands)+len(s.doubts) > 0
}

func (s *study) refusedBy(w *Worker, now time.Time) bool {
	r, refused := s.refusals[w]
	return refused && now.Sub(r.at) < refusalLasts || !s.suits(w) || s.marks.Differs(w.marks) != ""
}

func (s *study) suits(w *Worker) bool {
	return s.kind == "" || slices.Contains(w.Hello.GetKinds(), s.kind)
}

// needed returns a lease of work that lies before a look, in the queue's order,
// or nil. Cheap points travel many to a lease, and a slow replication alone.
func (s *study) needed(o offer) *lease {
	l := &lease{study: s, claiming: true}
	var room, used float64
	for summaries := 0; s.ready.Len() > 0 && len(l.batches) < leaseBatches && summaries < leaseSummaries; {
		i := s.ready.lowest()
		first, end := s.unclaimed(i)
		if first == end || first >= s.working.Look(i) {
			s.ready.dropLowest()
			s.spare.add(i)
			continue
		}
		each := s.costOf(i)
		end, exclusive := s.points[i].confine(first, end)
		if len(l.batches) == 0 {
			room = s.room(o, i, first, end)
		} else if exclusive || each == 0 || used+each > room {
			break
		}
		count := s.fitting(i, room-used, end-first)
		s.claim(l, i, first, count)
		used += float64(count) * each
		summaries += s.working.Metrics(i)
		l.exclusive = exclusive
		if exclusive || each == 0 {
			break
		}
	}
	if len(l.batches) == 0 {
		return nil
	}
	return l
}

// runAhead returns a lease of work beyond a look, or nil. It goes no further
// than twice the look, or one replication for each thread.
func (s *study) runAhead(o offer) *lease {
	for ; s.spare.Len() > 0; s.spare.dropLowest() {
		i := s.spare.lowest()
		first, end := s.unclaimed(i)
		end, suspected := s.points[i].confine(first, end)
		if first == end || suspected {
			continue
		}
		if look := s.working.Look(i); first >= look && first-look >= max(warmup.Index(look), uint64(o.threads)) {
			continue
		}
		l := &lease{study: s, claiming: true}
		s.claim(l, i, first, s.fitting(i, s.roomAhead(o, i), end-first))
		return l
	}
	return nil
}

// copyStraggler returns a second copy of another worker's late lease, or nil.
func (s *study) copyStraggler(o offer) *lease {
	s.stragglers = slices.DeleteFunc(s.stragglers, func(l *lease) bool { return !l.claiming || l.twin != nil })
	for _, late := range s.stragglers {
		if late.worker != o.worker {
			late.twin = &lease{study: s, batches: late.batches, twin: late, exclusive: late.exclusive}
			return late.twin
		}
	}
	return nil
}

// claim adds a batch to a lease, and keeps it from being dealt again.
func (s *study) claim(l *lease, i int, first, count uint64) {
	l.batches = append(l.batches, &pb.Batch{Point: uint32(i), First: first, Count: count})
	p := &s.points[i]
	p.claims = slices.Insert(p.claims, p.claimAfter(first), claim{first, first + count, l})
}

func (s *study) unclaim(b *pb.Batch) {
	i := int(b.GetPoint())
	p := &s.points[i]
	p.dropClaim(p.claimAfter(b.GetFirst()))
	if s.open(i, b.GetFirst(), b.GetFirst()+b.GetCount()) {
		p.reopen(b.GetFirst(), b.GetFirst()+b.GetCount())
		s.ready.add(i)
	}
}

// open reports whether any of a range of a point's replications is still wanted.
func (s *study) open(i int, first, end uint64) bool {
	gap, gapEnd := s.working.Gap(i, first)
	return gap < min(gapEnd, end)
}

// review notices that a point's look has moved on, which may open work anywhere.
func (s *study) review(i int) {
	if p := &s.points[i]; !s.working.Ended(i) && p.look != s.working.Look(i) {
		if was, _ := warmup.Split(p.look); was.Pilot() {
			p.cost.nanoseconds *= 2 // A round has ended, and the next window is twice as long.
		}
		p.look, p.cursor, p.holes = s.working.Look(i), 0, nil
		s.ready.add(i)
	}
}

// unclaimed returns a point's first run of replications that is neither done
// nor claimed. It is empty when there is none.
func (s *study) unclaimed(i int) (first, end uint64) {
	p := &s.points[i]
	for ; len(p.holes) > 0; p.holes = p.holes[1:] {
		h := &p.holes[0]
		first, end = s.seek(i, &h.first, h.end)
		if h.first < h.end {
			return first, end
		}
	}
	return s.seek(i, &p.cursor, math.MaxUint64)
}

// seek moves a cursor over what is done or claimed, and returns the run that it
// comes to. It gives up once the cursor has reached stop.
func (s *study) seek(i int, cursor *uint64, stop uint64) (first, end uint64) {
	p := &s.points[i]
	for *cursor < stop {
		first, end = s.working.Gap(i, *cursor)
		if first == end {
			return first, end
		}
		*cursor = first
		at := p.claimAfter(first)
		if at == len(p.claims) {
			return first, end
		}
		if c := p.claims[at]; c.first > first {
			return first, min(end, c.first)
		}
		*cursor = p.claims[at].end
	}
	return stop, stop
}

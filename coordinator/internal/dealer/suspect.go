package dealer

import (
	"fmt"
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A range that was on suspectDeaths workers as they died is dealt in
	// suspectPieces pieces, each to run alone on its worker.
	suspectDeaths = 3
	suspectPieces = 32
	// One replication that kills fatalDeaths workers while alone on them fails.
	fatalDeaths = 3
)

// A suspect is a range of replications that was on a worker when it died.
// Machines die for many reasons, so only a long run of deaths convicts it.
type suspect struct {
	first, end uint64
	// deaths includes those of the wider ranges that this one was cut from.
	deaths int
	// alone counts those when it was one replication, and all that was running.
	alone int
}

// suspectAt returns the latest, and so the narrowest, suspect that holds n.
func (p *point) suspectAt(n uint64) suspect {
	for _, s := range slices.Backward(p.suspects) {
		if s.first <= n && n < s.end {
			return s
		}
	}
	return suspect{}
}

// confine shortens a run so that it lies wholly inside or outside each suspect,
// and reports whether it must run alone.
func (p *point) confine(first, end uint64) (uint64, bool) {
	for _, s := range p.suspects {
		if s.first > first {
			end = min(end, s.first)
		} else if s.end > first {
			end = min(end, s.end)
		}
	}
	s := p.suspectAt(first)
	if s.deaths < suspectDeaths {
		return end, false
	}
	return min(end, first+(s.end-s.first+suspectPieces-1)/suspectPieces), true
}

// Lose removes a worker that vanished without a goodbye, and holds its death
// against what it was running.
func (d *Dealer) Lose(w *Worker) {
	d.totals.Lost++
	for _, l := range w.leases {
		if l.errand != nil {
			l.errand.blame()
		}
		// An exclusive lease does not begin until the others have ended.
		if !l.revoked && l.audit == nil && (!l.exclusive || len(w.leases) == 1) {
			for _, b := range l.batches {
				d.blame(l, b)
			}
		}
	}
	d.Leave(w)
}

func (d *Dealer) blame(l *lease, b *pb.Batch) {
	s, i := l.study, int(b.GetPoint())
	p := &s.points[i]
	p.suspects = slices.DeleteFunc(p.suspects, func(old suspect) bool { return !s.open(i, old.first, old.end) })
	next := p.suspectAt(b.GetFirst())
	next.first, next.end = b.GetFirst(), b.GetFirst()+b.GetCount()
	if !s.open(i, next.first, next.end) {
		return
	}
	if next.deaths++; l.exclusive && b.GetCount() == 1 {
		next.alone++
	}
	p.suspects = append(p.suspects, next)
	if next.alone >= fatalDeaths {
		message := fmt.Sprintf("%d workers died while running it, the last %d with nothing else to run; it may crash them or use up their memory", next.deaths, next.alone)
		s.working.Fail(i, &pb.Failure{Replication: next.first, Message: message})
		d.revokeUnneeded(s, i, l)
	}
}

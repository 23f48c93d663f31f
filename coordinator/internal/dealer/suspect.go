package dealer

import (
	"errors"
	"fmt"
	"slices"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A range that was on suspectDeaths workers as they died is dealt in
	// suspectPieces pieces, each to run alone on its worker.
	suspectDeaths = 3
	suspectPieces = 32
	// A replication fails once it has fatalStrikes, or has seen mostDeaths in any
	// pattern, if aloneDeaths of them came when it was alone on its worker.
	fatalStrikes = 8
	mostDeaths   = 100
	aloneDeaths  = 3
	// ageSlack is how far the time to a death may differ for no reason of the model's.
	ageSlack = time.Second
	// A first death is charged to a study only if it comes this soon, since a trial
	// holds the study up for a few times as long.
	soon = 15 * time.Second
)

// A suspect is a range of replications, or an errand, that was on a worker when
// it died. Machines die for many reasons, so only a long run of deaths convicts it.
type suspect struct {
	first, end uint64
	// deaths includes those of the wider ranges that this one was cut from.
	deaths int
	// alone counts those when it was one replication, and all that was running.
	alone int
	// strikes rises with each death that came about as long after the start as the
	// one before, and falls with any other. A replication does the same each time
	// it runs, and preemption comes when it will.
	strikes int
	// last is the latest death, and age how long the work had run by then.
	last *death
	age  time.Duration
}

func alike(a, b time.Duration) bool { return max(a, b) <= 2*min(a, b)+ageSlack }

// after returns the suspect as it stands after one more death.
func (s suspect) after(last *death, age time.Duration, alone bool) suspect {
	if s.deaths == 0 || alike(age, s.age) {
		s.strikes++
	} else {
		s.strikes = max(s.strikes-1, 0)
	}
	if alone {
		s.alone++
	}
	s.deaths++
	s.last, s.age = last, age
	return s
}

// verdict says why the suspect must fail, or is "" if it need not.
func (s suspect) verdict() string {
	if s.alone < aloneDeaths || s.strikes < fatalStrikes && s.deaths < mostDeaths {
		return ""
	}
	return fmt.Sprintf("%d workers died while running it, %d of them with nothing else to run; it may crash them or use up their memory", s.deaths, s.alone)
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

// Lose removes a worker that vanished, and unless it said goodbye holds its death
// against what it was running.
func (d *Dealer) Lose(w *Worker) {
	d.totals.Lost++
	d.mourn(w)
	d.Leave(w)
}

// blame holds a death against one lease's work.
func (d *Dealer) blame(l *lease, x *death) {
	s, age := l.study, l.age(d.now)
	alone := len(l.worker.leases) == 1
	x.age = max(x.age, age)
	repeats := func(earlier *death) bool {
		return earlier != x && !earlier.excused && earlier.newest < l.id && alike(earlier.age, age)
	}
	x.charged = x.charged || l == s.trial || age < soon || slices.ContainsFunc(s.deaths, repeats)
	if e := l.errand; e != nil && !e.done {
		e.suspect = e.suspect.after(x, age, alone)
		x.errands = append(x.errands, e)
		if why := e.suspect.verdict(); why != "" {
			e.finish(nil, errors.New(why))
		}
	}
	for _, b := range l.batches {
		i := int(b.GetPoint())
		p := &s.points[i]
		p.suspects = slices.DeleteFunc(p.suspects, func(old suspect) bool { return !s.open(i, old.first, old.end) })
		if !s.wants(b) {
			continue
		}
		next := p.suspectAt(b.GetFirst()).after(x, age, alone && len(l.batches) == 1 && b.GetCount() == 1)
		next.first, next.end = b.GetFirst(), b.GetFirst()+b.GetCount()
		p.suspects = append(p.suspects, next)
		x.batches = append(x.batches, b)
		if why := next.verdict(); why != "" && b.GetCount() == 1 {
			s.working.Fail(i, &pb.Failure{Replication: next.first, Message: why})
			d.revokeUnneeded(s, i, l)
			s.convict(i)
		}
	}
}

func (s *study) wants(b *pb.Batch) bool {
	return s.open(int(b.GetPoint()), b.GetFirst(), b.GetFirst()+b.GetCount())
}

// age is how long a lease is known to have run. An exclusive one does not begin
// until its worker's others have ended.
func (l *lease) age(now time.Time) time.Duration {
	if l.exclusive && l.worker.leases[0] != l {
		return 0
	}
	age := now.Sub(l.granted)
	if l.exclusive {
		age = min(age, now.Sub(l.worker.reported))
	}
	return max(0, age-max(0, now.Sub(l.worker.heard)-Heartbeat))
}

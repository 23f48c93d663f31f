package dealer

import (
	"cmp"
	"time"

	"github.com/croupier-sim/croupier/internal/numeric/warmup"
)

const (
	// leaseTime is how long a lease should take on a small cluster: long enough
	// that messages cost nothing, short enough that losing one does not matter.
	leaseTime = 100 * time.Millisecond
	// On a large one it may take timePerThread for each of the cluster's threads,
	// up to longestTime, so that reports come no faster as threads are added.
	timePerThread = 400 * time.Microsecond
	longestTime   = 8 * time.Second
	// As the work before a look runs out, leases shrink by this factor at most.
	shrinkage = 100
	// A long lease beyond a look takes at most this part of the time up to the
	// look, since the next look may have to wait for it.
	aheadShare = 1.0 / 8
	// A report may wait for those of the worker's other threads for one part in
	// gatherParts of what the load has added to leaseTime.
	gatherParts = 400
	// For probeTime, a study of unknown cost has a thread of each worker, or
	// leastProbes threads if that is more.
	probeTime   = 250 * time.Millisecond
	leastProbes = int(leaseTime / timePerThread)
	// Workers' leases have one of this many lengths.
	staggerSteps = 64
)

// An offer is a free thread, and what decides the length of its lease.
type offer struct {
	worker *Worker
	// threads counts those of the whole cluster.
	threads int
	// length is how long a lease should take while there is plenty of work.
	length time.Duration
	now    time.Time
}

// longestLease returns the most that a lease should take at the present load.
func (d *Dealer) longestLease() time.Duration {
	return min(max(time.Duration(d.totals.Threads)*cmp.Or(d.perThread, timePerThread), leaseTime), longestTime)
}

// offer gives each worker a length of its own, from half the longest up. Workers
// that began together then report apart, and a new study soon finds a free thread.
func (d *Dealer) offer(w *Worker) offer {
	longest := d.longestLease()
	length := longest - longest/2*time.Duration(w.number%staggerSteps)/staggerSteps
	return offer{worker: w, threads: d.totals.Threads, length: max(length, leaseTime), now: d.now}
}

// gatherTime returns how long a worker may hold a report back.
func (d *Dealer) gatherTime() time.Duration { return (d.longestLease() - leaseTime) / gatherParts }

// probing reports whether a study waits for the cost of its first replications,
// rather than have every thread of a large cluster report a single one.
func (d *Dealer) probing(s *study) bool {
	return s.working != nil && s.leases >= max(leastProbes, len(d.workers)) && s.cost.each() == 0 && d.now.Sub(s.begun) < probeTime
}

// room returns the nanoseconds that a lease should take, if it begins with the
// run of a point's replications from first to end. It leaves each thread its
// share of what is in sight, so that all end together.
func (s *study) room(o offer, i int, first, end uint64) float64 {
	look, each, threads := s.working.Look(i), s.costOf(i), float64(o.threads)
	inSight := float64(s.ready.Len())*float64(warmup.Index(look)) - float64(warmup.Index(first))
	room := min(max(inSight*each/threads, float64(o.length/shrinkage)), float64(leaseTime))
	if o.length == leaseTime {
		return room
	}
	// Sharing out only what is undealt would end in several rounds of ever shorter
	// leases, more than a leader can take from so many threads. With what is running
	// counted too, each thread's last lease ends when the work does, rounded up.
	done, _ := s.working.Gap(i, 0)
	undealt := max(end-first, look-min(look, s.points[i].frontier()))
	others := float64(s.ready.Len()-1) * float64(look-min(look, done))
	left := ((float64(undealt)+others)*each + s.running.left(o.now)) / threads
	return max(room, min(left+each, float64(o.length)))
}

// roomAhead returns the nanoseconds that a lease beyond a point's look should take.
func (s *study) roomAhead(o offer, i int) float64 {
	untilLook := float64(warmup.Index(s.working.Look(i))) * s.costOf(i) / float64(o.threads)
	return min(max(aheadShare*untilLook, float64(leaseTime)), float64(o.length))
}

// expected returns the nanoseconds that a lease should take, or 0 if that is not known.
func (l *lease) expected() (nanoseconds float64) {
	for _, b := range l.batches {
		nanoseconds += float64(b.GetCount()) * l.study.costOf(int(b.GetPoint()))
	}
	return nanoseconds
}

// A forecast tells how much work is left in some leases, without visiting them.
type forecast struct {
	leases int
	// nanoseconds sums the time from asOf until each is due.
	nanoseconds float64
	asOf        time.Time
}

// change adds a lease that is due at some time, or with n = -1 takes it out.
func (f *forecast) change(n int, due time.Time) {
	if f.leases == 0 {
		f.nanoseconds, f.asOf = 0, due
	}
	f.leases += n
	f.nanoseconds += float64(n) * float64(due.Sub(f.asOf))
}

// left returns the nanoseconds of work to come. An overdue lease counts against
// the others, which errs towards short leases.
func (f *forecast) left(now time.Time) float64 {
	return max(0, f.nanoseconds-float64(f.leases)*float64(now.Sub(f.asOf)))
}

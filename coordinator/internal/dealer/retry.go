package dealer

import (
	"slices"
	"time"
)

// retry returns a lease that gives a worker what others failed, or nil.
func (s *study) retry(w *Worker, now time.Time, familiarToo bool) *lease {
	for _, q := range s.doubts {
		if q.triedBy(s.standingOf(w)) || !familiarToo && q.familiar() && !s.swamps(q.attempts[0].lease.worker) {
			continue
		}
		q.retries = slices.DeleteFunc(q.retries, func(l *lease) bool { return !l.out() })
		// The more workers have failed it, the more try it at once.
		room := max(1, len(q.attempts)-1)
		for _, l := range q.retries {
			if l.worker == w {
				room = 0
			} else if !l.worker.silent && !l.overdue(now) {
				room--
			}
		}
		if room > 0 {
			l := &lease{study: s, batches: q.hold.batches, errand: q.hold.errand, retry: true}
			q.retries = append(q.retries, l)
			return l
		}
	}
	return nil
}

// dealInquiry gives a worker a lease that shows who is to blame for a failure or
// a death, if there is one for it. Familiar doubts are for threads with nothing else to do.
func (d *Dealer) dealInquiry(w *Worker, now time.Time, familiarToo bool) bool {
	for _, s := range d.studies {
		var l *lease
		switch {
		case len(s.doubts) == 0 && !s.onTrial(), d.grace.withholds(s, now), !s.admits(w, now):
		case s.onTrial():
			l = d.nextTrial(s, w)
		default:
			l = s.retry(w, now, familiarToo)
		}
		if l != nil {
			d.grant(l, w, now)
			s.countThreads()
			return true
		}
	}
	return false
}

// withholds reports whether a worker is kept from a study's usual work.
func (s *study) withholds(w *Worker, now time.Time) bool {
	return !s.admits(w, now) || s.onTrial() || s.swamps(w)
}

// adoptRetry takes a held lease as a retry, if its work is in doubt.
func (s *study) adoptRetry(l *lease, inDoubt func(hold *lease) bool) bool {
	i := slices.IndexFunc(s.doubts, func(q *doubt) bool { return inDoubt(q.hold) })
	if i < 0 {
		return false
	}
	l.retry, l.errand = true, s.doubts[i].hold.errand
	s.doubts[i].retries = append(s.doubts[i].retries, l)
	return true
}

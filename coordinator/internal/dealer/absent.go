package dealer

import (
	"slices"
	"time"
)

// outage is how long slow work waits at least for a silent worker. A process
// that dies breaks its stream, so silence more likely means a link that will come back.
const outage = 20 * time.Second

// Drop notes that a worker's stream has broken. It may have died, or only lost
// its link, so its slow leases wait for it a while before it counts as lost.
func (d *Dealer) Drop(w *Worker, now time.Time) {
	if w.gone {
		return
	}
	if !w.silent {
		w.heard = now
	}
	d.now = now
	d.mourn(w)
	w.dropped, w.silent = true, true
	d.miss(w, now)
}

// Gone reports whether the dealer has removed a worker, as it does when the same
// process joins again.
func (w *Worker) Gone() bool { return w.gone }

// miss lets the leases lapse for which a silent worker has been awaited long
// enough. One whose stream has broken is lost with the last of them.
func (d *Dealer) miss(w *Worker, now time.Time) {
	wait := outage
	if w.dropped {
		wait = rejoin
	}
	awaited := func(l *lease) bool {
		stake := l.stake()
		return stake > 0 && now.Sub(w.heard) <= wait+stake
	}
	if w.dropped && !slices.ContainsFunc(w.leases, awaited) {
		d.Lose(w)
		return
	}
	for _, l := range w.leases {
		if !awaited(l) {
			l.release()
		} else if l.late(now) {
			l.study.stragglers = append(l.study.stragglers, l)
		}
	}
}

// stake is how much longer a lease is worth waiting for: as long as it had run
// when its worker was last heard. It is 0 for quick work, and for a worker of the
// first release, which keeps nothing.
func (l *lease) stake() time.Duration {
	if !l.claiming || l.worker.Hello.GetInstance() == "" {
		return 0
	}
	ran := l.worker.heard.Sub(l.granted)
	if ran < slowWork+l.extra && (len(l.batches) == 0 || l.study.costOf(int(l.batches[0].GetPoint())) < float64(slowWork)) {
		return 0
	}
	return min(max(ran, slowWork), mostPatience)
}

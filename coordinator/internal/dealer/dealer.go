// Package dealer decides who computes what. It holds the leases, sizes batches
// by measured speed, shares workers among studies, and deals again whatever is
// lost or late.
//
// Its state lives only in the leader's memory. It has no clock, network or
// goroutine: events come in as calls that carry the time, and Deal returns the
// messages to send. It never affects an answer, only how soon that comes.
package dealer

import (
	"slices"
	"time"

	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// Heartbeat is how often a worker must be heard from.
	Heartbeat = time.Second
	// silence is how long a worker may go unheard before its leases lapse.
	silence = 5 * Heartbeat
	// refusalLasts is how long a study is kept from a worker that refused it.
	refusalLasts = 10 * time.Second
	// Once a Deal has tried mostVain workers in vain, it skips those that were passed
	// over before. Work that few can take would otherwise cost a try of all at every report.
	mostVain = 16
)

// A Dealer deals studies to workers. It is not safe for concurrent use.
type Dealer struct {
	studies []*study
	workers []*Worker
	// idle queues the workers that may have a free thread.
	idle   []*Worker
	totals Totals
	grace  grace
	shares shares
	// perThread, if set, stands in for timePerThread, so that a few threads can count as a load.
	perThread time.Duration
	// lastLease is the newest lease's id.
	lastLease uint64
	outbox    []Order
	news      []News
	// now is the time of the latest Tick, Report or Deal.
	now time.Time
}

// An Order is a message for a worker.
type Order struct {
	Worker  *Worker
	Message *pb.WorkResponse
}

// A Worker is one connection from a worker process.
type Worker struct {
	Hello *pb.Hello
	marks revision.Marks
	// number counts the workers that were there when it joined.
	number int
	// leases are those not yet reported, lapsed ones included, oldest first.
	leases        []*lease
	joined, heard time.Time
	// reported is when it last ended a lease.
	reported     time.Time
	replications uint64
	// silent is set while it has not been heard from for too long.
	silent bool
	// leaving is set once it has said goodbye, or gone.
	leaving bool
	// dropped is set once its stream has broken, and gone once it has been removed.
	dropped, gone bool
	// queued is set while it is in the dealer's idle queue.
	queued bool
	// passedOver is set if there was nothing for it, until it is heard from or the next Tick.
	passedOver bool
}

func (w *Worker) free() bool {
	n := len(w.leases)
	return !w.silent && !w.leaving && n < int(w.Hello.GetThreads()) && (n == 0 || !w.leases[n-1].exclusive)
}

// Add starts dealing a job.
func (d *Dealer) Add(job Job) {
	s := newStudy(job)
	s.share = d.shares.open(job, d.lastLease)
	d.studies = append(d.studies, s)
}

func (d *Dealer) find(id string) *study {
	if i := slices.IndexFunc(d.studies, func(s *study) bool { return s.id == id }); i >= 0 {
		return d.studies[i]
	}
	return nil
}

// Hold gives the reason why a job of errands is waiting.
func (d *Dealer) Hold(id, why string) {
	if s := d.find(id); s != nil {
		s.held = why
	}
}

// Remove stops dealing a study, and revokes its leases.
func (d *Dealer) Remove(id string) {
	if s := d.find(id); s != nil {
		d.shares.close(s.share)
	}
	d.studies = slices.DeleteFunc(d.studies, func(s *study) bool { return s.id == id })
	for _, w := range d.workers {
		for _, l := range w.leases {
			if l.study.id == id {
				d.revoke(l)
			}
		}
	}
}

// Join adds a worker.
func (d *Dealer) Join(hello *pb.Hello, now time.Time) *Worker {
	w := &Worker{Hello: hello, marks: revision.Parse(hello.GetFingerprint()), number: len(d.workers), joined: now}
	d.workers = append(d.workers, w)
	d.totals.Threads += int(hello.GetThreads())
	d.revive(w)
	d.Heard(w, now)
	return w
}

// Heard notes a sign of life.
func (d *Dealer) Heard(w *Worker, now time.Time) {
	w.heard, w.silent, w.passedOver = now, false, false
	if w.free() && !w.queued {
		w.queued = true
		d.idle = append(d.idle, w)
	}
}

// Goodbye stops dealing to a worker that is about to leave.
func (d *Dealer) Goodbye(w *Worker) { w.leaving = true }

// Leave removes a worker. What it held is dealt again.
func (d *Dealer) Leave(w *Worker) {
	if w.gone {
		return
	}
	w.gone = true
	for len(w.leases) > 0 {
		d.end(w.leases[0])
	}
	w.leaving = true
	d.totals.Threads -= int(w.Hello.GetThreads())
	gone := func(other *Worker) bool { return other == w }
	d.workers, d.idle = slices.DeleteFunc(d.workers, gone), slices.DeleteFunc(d.idle, gone)
	for _, s := range d.studies {
		delete(s.refusals, w)
		delete(s.standings, w)
	}
}

// Tick lets time pass: the leases of silent workers lapse, and late ones are
// offered to a second worker.
func (d *Dealer) Tick(now time.Time) {
	d.now = now
	for _, s := range d.studies {
		s.stragglers = s.stragglers[:0]
		d.settle(s, nil)
		d.reviewDeaths(s)
	}
	d.grace.expire(now)
	for _, w := range slices.Clone(d.workers) {
		w.passedOver = false
		w.silent = w.dropped || now.Sub(w.heard) > silence
		if w.silent {
			d.miss(w, now)
			continue
		}
		for _, l := range w.leases {
			if l.late(now) {
				l.study.stragglers = append(l.study.stragglers, l)
			}
		}
	}
}

// Deal gives every free thread a lease, as far as there is work, and returns
// all the messages that are due.
func (d *Dealer) Deal(now time.Time) []Order {
	d.now = now
	d.charge(now)
	for _, s := range d.studies {
		d.followRounds(s)
	}
	for unserved, vain := 0, 0; unserved < len(d.idle) && slices.ContainsFunc(d.studies, (*study).hasWork); {
		w := d.idle[0]
		d.idle = d.idle[1:]
		switch {
		case !w.free():
		case w.passedOver && vain >= mostVain:
			unserved++
		case d.dealTo(w, now):
			unserved, w.passedOver = 0, false
		default:
			unserved, vain, w.passedOver = unserved+1, vain+1, true
		}
		w.queued = w.free()
		if w.queued {
			d.idle = append(d.idle, w)
		}
	}
	orders := d.outbox
	d.outbox = nil
	return orders
}

// dealTo gives a worker the most useful lease there is: an errand or an audit, then
// work that is needed, then a second copy of work that is late, then work that may be.
func (d *Dealer) dealTo(w *Worker, now time.Time) bool {
	slices.SortFunc(d.studies, moreDeserving)
	if d.dealInquiry(w, now, false) {
		return true
	}
	o := d.offer(w)
	for _, source := range []func(*study, offer) *lease{(*study).nextErrand, (*study).nextAudit, (*study).needed, (*study).copyStraggler, (*study).runAhead} {
		for _, s := range d.studies {
			if d.grace.withholds(s, now) || d.probing(s) || s.withholds(w, now) {
				continue
			}
			if l := source(s, o); l != nil {
				if s.lastLease == 0 {
					s.begun = now
				}
				d.grant(l, w, now)
				d.served(l)
				return true
			}
		}
	}
	return d.dealInquiry(w, now, true)
}

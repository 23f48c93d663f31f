package sim

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// observing records how many are present at some times. Each value is one of the books' sums.
var observing = extension{
	when:    system.Observing,
	sums:    func(sys *system.System) int { return sys.Observe.Len() },
	install: installObserver,
	metrics: func(sys *system.System) (names []string) {
		for _, m := range sys.Observe.Metrics() {
			names = append(names, m.Name)
		}
		return names
	},
	measure: func(b *books, first int, _ float64, row []float64) []float64 {
		return append(row, b.sums[first:first+b.sys.Observe.Len()]...)
	},
}

type observer struct {
	*loop
	plan  *system.Observations
	timer *timer
	// times is in ticks, and next indexes the first that is still to come.
	times []float64
	next  int
	// values is kept out of the books until the end, since the warm-up clears them.
	values []float64
	// present counts the customers in the system, each once however many copies they have.
	present int
}

func installObserver(l *loop, first int) {
	o := &observer{loop: l, plan: &l.sys.Observe, values: make([]float64, l.sys.Observe.Len())}
	for i, t := range o.plan.Times {
		t = l.sys.Scale.Ticks(t)
		o.times = append(o.times, t)
		for v, count := range o.plan.Counts {
			if count.OnDuty {
				o.values[o.plan.Index(v, i)] = l.sys.Stations[count.Station].OnDuty(t)
			}
		}
	}
	o.timer = l.newTimer(func() {
		o.record(true)
		o.await()
	})
	l.onBegin = append(l.onBegin, func() {
		o.next, o.present = 0, 0
		o.await()
	})
	l.onEnter = append(l.onEnter, func(c *customer) { o.countPresent(c, 1) })
	l.onLeave = append(l.onLeave, func(c *customer, _ bool) { o.countPresent(c, -1) })
	l.onEnd = append(l.onEnd, func() {
		// A run that has nothing left to do stays as it is. One that was cut short does not.
		for o.next < len(o.times) {
			o.record(l.quota != 0 || o.times[o.next] <= l.now)
		}
		copy(l.books.sums[first:], o.values)
	})
}

func (o *observer) countPresent(c *customer, change int) {
	if c.parent == nil {
		o.present += change
	}
}

func (o *observer) await() {
	if o.next < len(o.times) {
		o.setTimer(o.timer, o.times[o.next], observeRank)
	}
}

// record makes the next observation, which has no values unless the state is known.
func (o *observer) record(known bool) {
	for v, count := range o.plan.Counts {
		switch value := &o.values[o.plan.Index(v, o.next)]; {
		case count.OnDuty: // It is the same in every replication.
		case !known:
			*value = math.NaN()
		case count.Station == system.Whole:
			*value = float64(o.present)
		default:
			*value = float64(o.stations[count.Station].present)
		}
	}
	o.next++
}

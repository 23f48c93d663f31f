package ode

import (
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// stockMetrics is how many metrics each stock has. The observations follow them all.
const stockMetrics = 4

func (r *reader) readObserve(f spec.Fields) (err error) {
	r.observed, err = observe.Read(f, r.scope, observe.Run{Variables: r.stockNames(), End: r.horizon})
	return err
}

// observeStep reads the observations within a lane's step off its curves, so that
// they have no bearing on the steps. One at the end waits for the events due then.
func (k *kernel) observeStep(row int, reach float64) {
	l, times := k.lanes[row], k.observed.Times
	for end := k.timeAt(row, reach) * (1 - snap); l.seen < len(times) && times[l.seen] < end; l.seen++ {
		share := max((times[l.seen]-k.time[row])/k.size[row], 0)
		for s := range k.stocks {
			k.record(l, s, k.curveOf(s, row).at(share))
		}
	}
}

// observeEnd makes the observations that are left when a lane ends.
func (k *kernel) observeEnd(row int) {
	for l := k.lanes[row]; l.seen < len(k.observed.Times); l.seen++ {
		for s, y := range k.y {
			k.record(l, s, y[row])
		}
	}
}

func (k *kernel) record(l *lane, stock int, value float64) {
	k.observations[k.observed.Index(stock, l.seen)][l.replication-k.first] = value
}

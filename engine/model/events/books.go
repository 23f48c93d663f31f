package events

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
)

// Books record what has happened since they were opened. Reading them changes nothing.
type books struct {
	isOpen bool
	opened float64
	// accounts has one for each tracked slot, and counts one for each event.
	accounts []account
	counts   []int64
}

// An account holds the area under a value up to the time since, when it last changed.
type account struct{ area, since, low, high float64 }

// open starts afresh at a time, with the tracked slots' values then.
func (b *books) open(time float64, values []float64, events int) {
	if b.counts == nil {
		b.accounts, b.counts = make([]account, len(values)), make([]int64, events)
	}
	b.isOpen, b.opened = true, time
	clear(b.counts)
	for i, x := range values {
		b.accounts[i] = account{since: time, low: x, high: x}
	}
}

func (a *account) change(from, to, now float64) {
	if now > a.since {
		a.area += float64(from * (now - a.since))
	}
	a.since, a.low, a.high = now, min(a.low, to), max(a.high, to)
}

// read appends the metrics of the tracked slots and the events, as they stand at a time.
func (b *books) read(row []float64, time float64, values []float64, events int) []float64 {
	if !b.isOpen {
		for _, x := range values {
			row = append(row, x, math.NaN(), math.NaN(), math.NaN())
		}
		for range events {
			row = append(row, 0)
		}
		return row
	}
	for i, x := range values {
		a := b.accounts[i]
		a.change(x, x, time)
		row = append(row, x, machine.Mean(a.area, time-b.opened, a.low, a.high), a.low, a.high)
	}
	for _, count := range b.counts {
		row = append(row, float64(count))
	}
	return row
}

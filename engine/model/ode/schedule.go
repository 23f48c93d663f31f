package ode

import (
	"math"

	"github.com/croupier-sim/croupier/engine/random"
)

// schedule sets when an event is next due.
func (k *kernel) schedule(row, index int) {
	e, state := &k.events[index], &k.lanes[row].events[index]
	switch {
	case e.trigger == when || e.trigger == at && state.firings > 0:
		state.due = math.Inf(1)
	case e.from != nil && state.firings == 0:
		state.from = k.duration(row, e.from, k.fromStream[index], 0)
		state.due = state.from
	default:
		gap := k.duration(row, &e.timing, k.eventStream[index], state.drawn)
		state.drawn++
		// A fixed gap is multiplied, not added up, so that it does not drift.
		if e.timing.repeats() {
			state.due = multiple(state.from, state.drawn, gap)
		} else {
			state.due += gap
		}
	}
	if state.due >= k.horizon*(1-snap) && state.due <= k.horizon*(1+snap) {
		state.due = k.horizon
	}
}

// duration gives a time or a gap. If that is invalid it fails the lane, and gives +Inf.
func (k *kernel) duration(row int, q *quantity, stream random.Stream, draw uint64) float64 {
	value := k.values[0]
	if _, err := k.fill(value, q, row, stream.Along(k.lanes[row].replication, draw)); err != nil {
		k.fail(row, "%w", err)
		return math.Inf(1)
	}
	if value[0] < 0 || math.IsNaN(value[0]) {
		k.fail(row, "%s: the duration %.6g came up at time %.6g, and cannot be negative; add low: 0, or use a value that stays positive", q.where, value[0], k.time[row])
		return math.Inf(1)
	}
	return value[0]
}

// multiple is a start plus n times a gap, both taken as the decimals that they were
// written as if those are short, so that 3 times 0.1 is 0.3.
func multiple(start float64, n uint64, gap float64) float64 {
	for scale := 1.0; scale <= 1e12; scale *= 10 {
		first, digits := math.Round(float64(start*scale)), math.Round(float64(gap*scale))
		if sum := first + float64(float64(n)*digits); first/scale == start && digits/scale == gap && digits < 1e12 && sum < 1<<53 {
			return sum / scale
		}
	}
	return start + float64(float64(n)*gap)
}

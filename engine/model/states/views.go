package states

import (
	"math"

	"github.com/croupier-sim/croupier/engine"
)

const (
	// A replication that the horizon cut off is followed to beyondFactor times the
	// horizon, for as many moves as it has made and beyondMoves more, but never mostBeyond.
	beyondFactor            = 10
	beyondMoves, mostBeyond = 1 << 8, 1 << 20
)

// halve closes the first half of the window at its middle.
func (k *kernel) halve(middle float64) {
	for i := range k.places {
		p := &k.places[i]
		p.early, p.mark = p.record, p.visits
	}
	k.at.early.time += middle - k.entered
}

// middle is where the window's first half ends.
func (m *model) middle() float64 { return m.warmup + float64((m.horizon-m.warmup)/2) }

// view fills a row of the views, once the replication has been measured into k.row.
func (k *kernel) view(views *engine.Views, row int) {
	if uncut := views[engine.Uncut]; uncut != nil {
		views.Put(engine.Uncut, row, k.row)
		if time := uncut[0]; time != nil && !k.at.final() {
			time[row] = k.scale.Time(k.beyond())
		}
	}
	if views[engine.Early] == nil {
		return
	}
	k.row = k.row[:0]
	for i := range k.places {
		k.row = k.places[i].early.measure(k.row, k.middle()-k.warmup, k.scale)
	}
	views.Put(engine.Early, row, k.row)
	k.row = k.row[:0]
	for i := range k.places {
		p := &k.places[i]
		late := record{time: p.time - p.early.time, firstEntry: p.firstEntry, lastEntry: p.lastEntry, visits: p.visits - p.early.visits}
		k.row = late.measure(k.row, k.horizon-k.middle(), k.scale)
	}
	views.Put(engine.Late, row, k.row)
}

// beyond runs on past the horizon, and returns a time that the final state is reached no sooner than.
func (k *kernel) beyond() float64 {
	moves, until := k.moves, min(beyondFactor*k.horizon, math.MaxFloat64)
	reached := k.walk(until, moves+min(moves+beyondMoves, mostBeyond/max(strideWork/k.stride, 1)))
	k.moves = moves
	if reached && !k.at.final() {
		return until
	}
	return max(k.entered, k.horizon)
}

package states

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
)

// A record is what has happened in a state since the warm-up.
type record struct {
	time, firstEntry, lastEntry float64
	visits                      int64
}

// measure appends a state's share, visits and cycle over a span of time.
func (r record) measure(row []float64, span float64, scale ticks.Scale) []float64 {
	cycle := math.NaN()
	if r.visits > 1 {
		cycle = (r.lastEntry - r.firstEntry) / float64(r.visits-1)
	}
	return append(row, min(max(r.time/span, 0), 1), float64(r.visits), scale.Time(cycle))
}

// measure sets k.row to the metrics, in the order of Describe.
func (k *kernel) measure() {
	k.row = k.row[:0]
	put := func(value float64) { k.row = append(k.row, value) }
	end := k.horizon
	if math.IsInf(end, 1) {
		end = k.entered
	}
	k.at.time += end - k.entered
	span := end - k.warmup
	if span <= 0 {
		span = math.NaN()
	}
	if k.at.final() {
		put(k.scale.Time(k.entered))
	} else if k.timed {
		put(k.scale.Time(end))
	}
	for i := range k.places {
		p := &k.places[i]
		whole := p.record
		if p.mark > 0 {
			whole.firstEntry = p.early.firstEntry
		}
		k.row = whole.measure(k.row, span, k.scale)
		if p.final() && p == k.at {
			put(1)
		} else if p.final() {
			put(0)
		}
	}
	k.measureObserved()
}

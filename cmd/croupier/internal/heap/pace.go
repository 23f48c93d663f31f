package heap

import (
	"runtime"
	"runtime/metrics"
	"sync/atomic"
)

const usualPercent = 100

// Go lets the heap grow by all that is live before it collects again. A large
// heap is mostly results, which stay, so a pace gives it room bytes instead, or
// leastPercent of itself if that is more.
type pace struct{ room, leastPercent uint64 }

var (
	// A leader collects for as long as it serves, so the usual pace spares its time.
	usual = pace{room: 80 << 20, leastPercent: 25}
	tight = pace{room: 48 << 20, leastPercent: 15}

	tightened atomic.Bool
)

// Tighten gives a large heap less room from the next collection on, at some cost in time.
func Tighten() { tightened.Store(true) }

// percentFor gives the growth that a heap with so many live bytes is allowed.
func percentFor(live uint64) int32 {
	p := usual
	if tightened.Load() {
		p = tight
	}
	return int32(min(max(100*p.room/max(live, 1), p.leastPercent), usualPercent))
}

// paceAfterCollection sets the pace after the next collection, and after each that follows.
func paceAfterCollection(present int32) {
	// The collection finds this unreachable. An object with no pointer might
	// share its memory with one that lives on.
	runtime.AddCleanup(new(*byte), func(struct{}) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		percent := percentFor(live[0].Value.Uint64())
		if percent != present { // Setting it stops the world.
			setGCPercent(percent)
		}
		paceAfterCollection(percent)
	}, struct{}{})
}

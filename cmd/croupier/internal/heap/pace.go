package heap

import (
	"runtime"
	"runtime/metrics"
)

// Go lets the heap grow by all that is live before it collects again. A large
// heap is mostly results, which stay, so it is given room bytes instead, or
// leastPercent of itself if that is more.
const (
	room         = 80 << 20
	leastPercent = 25
	usualPercent = 100
)

// percentFor gives the growth that a heap with so many live bytes is allowed.
func percentFor(live uint64) int32 {
	return int32(min(max(100*room/max(live, 1), leastPercent), usualPercent))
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

// Package heap prepares the first megabytes of the heap, when it is imported.
//
// A short command spends most of its time on two things: a page fault for each
// 4 KiB that libraries allocate as they initialise, and a first collection that
// frees next to nothing. So the first collection is put off, and the start of
// the heap is given huge pages where the system has them. Both are only hints.
//
// Go initialises packages in order of import path, as their own imports allow.
// This one must import little, so that it comes before the large libraries.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
)

// firstPercent puts the first collection at 16 MiB: the runtime's least goal
// is 4 MiB for each 100.
const firstPercent = 400

func init() {
	if os.Getenv("GOGC") != "" {
		return // The user paces the collector.
	}
	usual := debug.SetGCPercent(firstPercent)
	// The first collection finds this unreachable. One that is smaller, or has no
	// pointer, may share its memory with an object that lives on.
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	adviseHugePages()
}

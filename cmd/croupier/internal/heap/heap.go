// Package heap prepares the first megabytes of the heap, when it is imported, and
// keeps a large heap from doubling between collections.
//
// A short command spends most of its time on two things: a page fault for each
// 4 KiB that libraries allocate as they initialise, and a first collection that
// frees next to nothing. So the first collection is put off, and the start of
// the heap is given huge pages where the system has them. Both are only hints.
//
// Go initialises packages in order of import path, as their own imports allow.
// This one imports nothing above syscall, so that it comes before the libraries.
package heap

import (
	"syscall"
	_ "unsafe" // For go:linkname.
)

// firstPercent puts the first collection at 16 MiB, of which adviseHugePages
// takes 4: the runtime's least goal is 4 MiB for each 100.
const firstPercent = 400

// setGCPercent is debug.SetGCPercent. To import that package would put this one
// behind half of the program's.
//
//go:linkname setGCPercent runtime/debug.setGCPercent
func setGCPercent(percent int32) (previous int32)

func init() {
	if pace, _ := syscall.Getenv("GOGC"); pace != "" {
		return // The user paces the collector.
	}
	setGCPercent(firstPercent)
	paceAfterCollection(firstPercent)
	adviseHugePages()
}

// Package limit holds the bounds on what a study may ask of a machine. It only
// states them: each is enforced where the thing it counts is made.
package limit

import "fmt"

// Limits are the bounds in force. Flags raise them.
type Limits struct {
	// StudyBytes bounds a study's text, with aliases counted as expanded.
	StudyBytes int64
	// Depth bounds the nesting of a study's lists and maps.
	Depth int64
	// DataBytes bounds the total size of the files that a study names.
	DataBytes int64
	// Points bounds the points of a study.
	Points int64
	// Pairs bounds a network's (message, link) pairs.
	Pairs int64
	// Customers bounds those present at once in a replication.
	Customers int64
	// Events bounds the events of one replication.
	Events int64
	// Memory bounds what reading a study's tables may take. It has no flag: a
	// coordinator sets it from its own limit, and 0 means that there is none.
	Memory int64
}

// Default returns the limits that hold when no flag is given.
func Default() Limits {
	return Limits{
		StudyBytes: 4 << 20,
		Depth:      64,
		DataBytes:  256 << 20,
		Points:     100_000,
		Pairs:      5_000_000,
		Customers:  10_000_000,
		Events:     10_000_000_000,
	}
}

// Bytes writes a size in MiB when that is exact, and in bytes otherwise.
func Bytes(n int64) string {
	if n > 0 && n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}

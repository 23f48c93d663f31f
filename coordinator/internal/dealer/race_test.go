//go:build race

package dealer

// The simulation has one goroutine, so the race detector only slows it.
func init() { *schedules = 100 }

//go:build race

package cli

// The race detector slows a model's arithmetic many times over, and a few
// replications already pass through every goroutine.
func init() { underRace = []string{"--replications", "8"} }

package fingerprint

import (
	"maps"
	"testing"

	_ "github.com/croupier-sim/croupier/engine/model" // The canaries are studies of the built-in kinds.
)

// If one of these changes, a seed has changed its numbers, and workers of the
// last release will be turned away.
func TestTheFingerprintIsFrozen(t *testing.T) {
	want := map[string]string{
		"formula":  "642183c5ff64d717",
		"lcg":      "87ac0c718242ff9c",
		"network":  "ffedb61766acb12b",
		"queueing": "58729503e4f42f5c",
	}
	if got, err := Take(t.Context()); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

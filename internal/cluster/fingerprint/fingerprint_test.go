package fingerprint

import (
	"strings"
	"testing"

	_ "github.com/croupier-sim/croupier/engine/model" // The canaries are studies of the built-in kinds.
)

// Each canary begins with its own hash. If one changes, a seed has changed its
// numbers, and workers of the last release will be turned away.
func TestTheFingerprintIsFrozen(t *testing.T) {
	got, err := Take(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range canaries() {
		if want := "# fingerprint: " + got[name] + "\n"; !strings.HasPrefix(text, want) {
			t.Errorf("the %s canary does not begin with %q", name, want)
		}
	}
	for _, released := range []string{"formula", "lcg", "network", "queueing"} {
		if got[released] == "" {
			t.Errorf("the %s canary is gone", released)
		}
	}
}

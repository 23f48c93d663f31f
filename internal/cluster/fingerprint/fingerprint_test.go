package fingerprint

import (
	"maps"
	"slices"
	"strings"
	"testing"

	_ "github.com/croupier-sim/croupier/engine/model" // The canaries are studies of the built-in kinds.
	"github.com/croupier-sim/croupier/internal/study"
)

// released holds each canary's hashes as far as they have been released, from
// revision 0. Stored progress is known by them, so they never change.
var released = map[string][]string{
	"core":     {"50f24e681b0022ae"},
	"data":     {"801a60af1f029127"},
	"formula":  {"642183c5ff64d717"},
	"lcg":      {"87ac0c718242ff9c"},
	"network":  {"ffedb61766acb12b"},
	"ode":      {"0dfd3be9aea438dd"},
	"queueing": {"58729503e4f42f5c"},
	"states":   {"ec3a0da31a2ea8b9"},
}

func TestEachCanaryGivesTheHashThatItStates(t *testing.T) {
	got, err := Take(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if want := study.Declared().Fingerprint(); !maps.Equal(got, want) {
		t.Errorf("got %v, and the canaries' lines say %v", got, want)
	}
}

func TestReleasedRevisionsAreFrozen(t *testing.T) {
	for part, want := range released {
		if got := study.Hashes(study.Canaries()[part]); len(got) < len(want) || !slices.Equal(got[:len(want)], want) {
			t.Errorf("the %s canary states %v; keep %v, and add a line for the new numbers", part, got, want)
		}
	}
}

func TestChangedNumbersMustBeDeclared(t *testing.T) {
	canary := study.Canaries()["lcg"]
	hashes := study.Hashes(canary)
	hash, body := hashes[len(hashes)-1], canary[strings.Index(canary, "generator:"):]
	if _, err := take(t.Context(), map[string]string{"lcg": "# fingerprint: old\n" + body}); err == nil || !strings.Contains(err.Error(), hash+", not old") {
		t.Errorf("undeclared: got %v", err)
	}
	got, err := take(t.Context(), map[string]string{"lcg": "# fingerprint: old\n# fingerprint: " + hash + " and why\n" + body})
	if err != nil || !maps.Equal(got, map[string]string{"lcg@1": hash}) {
		t.Errorf("declared: got %v, %v", got, err)
	}
}

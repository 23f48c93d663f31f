package result

import (
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/internal/text/words"
)

func TestUnfiredEventsAreNotIgnoredKeys(t *testing.T) {
	var p Point
	others := p.warnOfUnfired([]string{"late", words.NeverFired + "event 1 never fired"})
	want := []Warning{{Code: "never_fired", Message: "event 1 never fired"}}
	if !slices.Equal(others, []string{"late"}) || !slices.Equal(p.Warnings, want) {
		t.Error(others, p.Warnings)
	}
}

package result

import (
	"strings"

	"github.com/croupier-sim/croupier/internal/text/words"
)

// warnOfUnfired warns of each event that the run says never fired, and returns the other keys.
func (p *Point) warnOfUnfired(keys []string) (others []string) {
	for _, key := range keys {
		if message, found := strings.CutPrefix(key, words.NeverFired); found {
			p.Warnings = append(p.Warnings, Warning{Code: "never_fired", Message: message})
		} else {
			others = append(others, key)
		}
	}
	return others
}

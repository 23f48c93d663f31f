package spec

import (
	"fmt"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/words"
)

// Suggest returns the remedy for an unknown word: the nearest known one, or
// else the first few.
func Suggest(word string, known []string) string {
	if nearest := words.Nearest(word, known); nearest != "" {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	if len(known) == 0 {
		return "none is defined here"
	}
	const most = 28
	var shown []string
	for _, name := range known[:min(len(known), most)] {
		shown = append(shown, quote(name))
	}
	if len(known) > most {
		shown = append(shown, "…")
	}
	return "use one of " + strings.Join(shown, ", ")
}

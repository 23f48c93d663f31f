package advice

import (
	"regexp"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A form is one way to write a key.
type form struct {
	// line is YAML. The user's own value may take the place of a part in «».
	line string
	// guesses are the words that people try for it, separated by spaces.
	guesses string
}

func (f form) key() string {
	key, _, _ := strings.Cut(f.line, ":")
	return key
}

func (f form) answers(word string) bool {
	return word == f.key() || slices.Contains(strings.Fields(f.guesses), word)
}

// with gives the line, with the user's value in it if that is of the same sort
// as the example: both numbers, both files' names, or both words.
func (f form) with(value *spec.Node) string {
	before, rest, _ := strings.Cut(f.line, "«")
	own, after, _ := strings.Cut(rest, "»")
	for _, sort := range []string{`^\d[\d_.e]{0,20}%?$`, `^[\w/-]{1,60}\.[a-zA-Z]{1,8}$`, `^[a-zA-Z]\w{0,40}$`} {
		if pattern := regexp.MustCompile(sort); pattern.MatchString(own) && pattern.MatchString(value.Raw()) {
			return before + value.Raw() + after
		}
	}
	return before + own + after
}

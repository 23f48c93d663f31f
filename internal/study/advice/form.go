package advice

import (
	"regexp"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// with gives a form's line, with the user's value in it if that is of the same sort
// as the example: both numbers, both files' names, or both words.
func with(f shape.Form, value *spec.Node) string {
	before, rest, _ := strings.Cut(f.Line, "«")
	own, after, _ := strings.Cut(rest, "»")
	for _, sort := range []string{`^\d[\d_.e]{0,20}%?$`, `^[\w/-]{1,60}\.[a-zA-Z]{1,8}$`, `^[a-zA-Z]\w{0,40}$`} {
		if pattern := regexp.MustCompile(sort); pattern.MatchString(own) && pattern.MatchString(value.Raw()) {
			return before + value.Raw() + after
		}
	}
	return before + own + after
}

package variates

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
)

// Factors implements engine.Factors, with a factor for each of Groups.
func (s *Set) Factors() (factors []engine.Factor) {
	for _, group := range s.Groups() {
		names := s.names(group)
		f := engine.Factor{Name: strings.Join(names, "+")}
		for _, name := range names {
			f.Streams = append(f.Streams, slices.Concat(s.source.Stream, []string{name}))
		}
		factors = append(factors, f)
	}
	return factors
}

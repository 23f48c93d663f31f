package variates

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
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

// Values returns the names and values of one replication's inputs, as Trace
// gives them. The set must have no outer columns.
func (s *Set) Values(streams random.Streams, replication uint64) (names []string, values []float64) {
	values = make([]float64, len(s.draws))
	s.Trace(values, nil, streams, replication, 0)
	return s.names(s.indexes()), values
}

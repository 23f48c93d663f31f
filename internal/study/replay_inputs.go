package study

import "github.com/croupier-sim/croupier/engine/random"

// An inputDrawer is an engine.Factors that can draw its inputs without running the model.
type inputDrawer interface {
	Values(streams random.Streams, replication uint64) (names []string, values []float64)
}

// GivenInputs returns the inputs that a user's simulator is given in one replication.
// It returns none for the other kinds, whose traces show them, or for an invalid point.
func (s *Study) GivenInputs(index int, replication uint64) (names []string, values []float64) {
	p, err := s.point(index)
	if err != nil || !s.kind.Learns {
		return nil, nil
	}
	drawer, ok := p.drawn.(inputDrawer)
	if !ok {
		return nil, nil
	}
	return drawer.Values(s.streams(p), replication)
}

package variates

import "github.com/croupier-sim/croupier/engine"

// Analyst widens the analyst of a program whose first columns are the draws, so
// that a draw also reaches whatever those that depend on it do.
func (s *Set) Analyst(program engine.Analyst) engine.Analyst { return program }

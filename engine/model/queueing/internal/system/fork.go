package system

import "github.com/croupier-sim/croupier/engine/model/internal/ticks"

// A Fork sends a copy of a customer along each branch. The customer waits for the copies.
type Fork struct {
	Branches []Route
	// WaitFor is how many copies must be done. Invariant: 0 <= WaitFor <= len(Branches).
	WaitFor int
	// Then is where the customer goes once they are.
	Then Route
	// Cancel removes the copies that are left when a try ends.
	Cancel bool
	// Timeout bounds each try, and Backoff parts it from the next. Either may be
	// absent. They are in the study's unit, never in ticks.
	Timeout, Backoff Draw
	// Retries is how many tries may follow the first. It may be Unlimited.
	Retries int
	// Where is its place in the study.
	Where string
}

// A Leg says how a customer, or a copy, comes to a route.
type Leg struct {
	// Copy is set within a fork's branches, and Later once a fork has been waited for.
	Copy, Later bool
}

// Follow calls f with each of a class's Outcomes. Where that is a fork, it goes
// on along the branches and Then.
func (r *Route) Follow(class int, leg Leg, f func(*Route, Leg)) {
	for _, outcome := range r.Outcomes(class) {
		f(outcome, leg)
		if fork := outcome.Fork; fork != nil {
			for i := range fork.Branches {
				fork.Branches[i].Follow(class, Leg{Copy: true, Later: leg.Later}, f)
			}
			fork.Then.Follow(class, Leg{Copy: leg.Copy, Later: true}, f)
		}
	}
}

// Timed reports whether a try can run out of time.
func (f *Fork) Timed() bool { return f.Timeout.Distribution != nil }

// forkTimers returns the values of the forks' fixed durations.
func (s *System) forkTimers() (lists [][]float64) {
	for _, f := range s.Forks {
		lists = append(lists, ticks.Fixed(f.Timeout.Distribution), ticks.Fixed(f.Backoff.Distribution))
	}
	return lists
}

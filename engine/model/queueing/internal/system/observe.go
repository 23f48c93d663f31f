package system

import "github.com/croupier-sim/croupier/engine/model/internal/observe"

// Whole stands for the whole system, where a station's index is expected.
const Whole = -1

// Observations say what is counted, and when. The times are never in ticks.
type Observations struct {
	observe.Plan
	// Counts has an entry for each of the plan's variables.
	Counts []Count
}

// A Count is of the customers present, or else of the servers on duty.
type Count struct {
	// Station indexes the stations, or is Whole.
	Station int
	OnDuty  bool
}

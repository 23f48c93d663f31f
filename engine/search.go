package engine

// A Seeker is a Model that can leave its warm-up and horizon to be found, as
// warmup: auto asks. Its kernels need do nothing for that.
type Seeker interface {
	// Search returns nil unless the study asks for that. A model that is known to
	// have no steady state says so by a warning with the code Unstable.
	Search() *Search
	// Within returns the model as it is with these times. A warm-up of 0 and a
	// shorter horizon must give the start of the same replications.
	Within(warmup, horizon float64) Model
}

// Unstable is the code of the warning that a model has no steady state.
const Unstable = "unstable"

// A Search says where to start looking for a model's steady state.
type Search struct {
	// Horizon holds about 100 events, and some of the model's longest durations.
	// It is 0 or +Inf if nothing ever happens.
	Horizon float64
	// Period, if not 0, is the time after which the model's conditions repeat. Every
	// part of a run that the search compares is then a whole number of periods.
	Period float64
	// Levels name the metrics that say how full the model is. It is not steady
	// while one is filling, whatever the targets do.
	Levels []string
	// Backlogs are the levels that nothing bounds. One that keeps growing shows
	// that there is no steady state.
	Backlogs []string
	// Tallies are backlogs only if the study decides by them. Otherwise they may
	// grow for ever, as a running total does beside a steady queue.
	Tallies []string
	// Totals name the metrics that grow with the window even in a steady state.
	Totals []string
}

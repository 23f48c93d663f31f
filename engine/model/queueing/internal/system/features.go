package system

// Features is a set of the things that only some systems use. Each shortcut, such
// as a fast path or a closed form, lists those that it supports, so a feature that
// it has never heard of turns it off.
type Features uint32

// The features.
const (
	// RateSchedules is a source whose rate changes.
	RateSchedules Features = 1 << iota
	// Shifts is a station whose number of servers changes.
	Shifts
	// Breakdowns is a station whose servers fail.
	Breakdowns
	// Balking is a station that an arrival may decline to join.
	Balking
	// Displacing is a station where an arrival may push another out.
	Displacing
	// Attributes is a source that gives its customers attributes.
	Attributes
	// Expressions is an expression that is worked out during the run, other than a source's attribute.
	Expressions
	// Setting is a station that changes a customer's attributes, class or priority, or a source that draws priorities.
	Setting
	// Rules is a route that depends on conditions.
	Rules
	// Resources is a pool or a tank.
	Resources
	// Forks is a route that sends copies.
	Forks
	// Measures is a metric that the study defines over those who leave.
	Measures
	// Observing is a look at the state at given times.
	Observing
)

// Within reports whether all of f are among the supported.
func (f Features) Within(supported Features) bool { return f&^supported == 0 }

// Any reports whether f has one of some features.
func (f Features) Any(some Features) bool { return f&some != 0 }

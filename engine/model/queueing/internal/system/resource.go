package system

// A Resource is a pool that stations draw on.
type Resource struct {
	Name string
	// Capacity may be +Inf throughout.
	Capacity *Schedule
	// Consumed makes it a tank: what is taken is gone, and giving refills it.
	Consumed bool
	// Initial is what a tank holds at time 0.
	Initial float64
}

// A Use is what one station's customers do with one resource.
type Use struct {
	// Resource indexes the system's resources.
	Resource int
	// Each amount is nil if it is absent, and otherwise is by class, as Service is.
	// An empty Draw is 0.
	Needs, Take, Give []Draw
}

package system

// A Resource is a pool that stations draw on.
type Resource struct {
	Name     string
	Capacity float64
	// Consumed makes it a tank: what is taken is gone, and giving refills it.
	Consumed bool
	// Initial is what a tank holds at time 0.
	Initial float64
}

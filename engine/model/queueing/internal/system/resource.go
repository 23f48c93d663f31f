package system

import "slices"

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

// Demands reports whether service at s can have to wait for a resource.
func (s *Station) Demands() bool {
	return slices.ContainsFunc(s.Uses, func(u Use) bool { return u.Needs != nil || u.Take != nil })
}

// WithoutResources returns a system in which nobody waits for a resource, and which
// offers each station no more work than s does if its resources keep up. So a station
// that may lose those who wait for one passes nobody on.
func (s *System) WithoutResources() *System {
	if !s.Features.Any(Resources) {
		return s
	}
	t := s.clone()
	t.Features &^= Resources
	for i := range t.Stations {
		station := &t.Stations[i]
		if station.loses() && station.Demands() {
			station.Next, station.Capacity = []Route{{}}, min(station.Capacity, Unlimited-1)
		}
	}
	return t
}

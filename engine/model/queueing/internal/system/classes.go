package system

import "slices"

// LeavingClasses marks the classes in which a customer may be served and leave.
// It may mark one too many, but never one too few.
func (s *System) LeavingClasses() []bool {
	type visit struct{ station, class int }
	leaving, seen := make([]bool, len(s.Classes)), map[visit]bool{}
	var pending []visit
	reach := func(v visit) {
		if !seen[v] {
			seen[v], pending = true, append(pending, v)
		}
	}
	follow := func(r *Route, class int) {
		for _, outcome := range r.Outcomes(class) {
			leaving[class] = leaving[class] || outcome.Leaves > 0 || len(outcome.Stations) == 0
			for _, station := range outcome.Stations {
				reach(visit{station, class})
			}
		}
	}
	for i := range s.Sources {
		follow(&s.Sources[i].To, s.Sources[i].Class)
	}
	for i := range s.Stations {
		if s.Stations[i].Population > 0 {
			reach(visit{i, slices.Index(s.Classes, "")})
		}
	}
	for i := 0; i < len(pending); i++ {
		station := &s.Stations[pending[i].station]
		class := station.ClassAfter(pending[i].class)
		follow(ForClass(station.Next, class), class)
	}
	return leaving
}

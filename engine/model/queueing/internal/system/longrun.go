package system

import (
	"math"
	"slices"
)

// mostPeriods bounds a period that schedules share, as a multiple of their longest.
const mostPeriods = 64

// Period returns the time after which all schedules that repeat do so together, or
// failing that the longest of their periods. It is 0 if none repeats.
func (s *System) Period() float64 {
	longest := 0.0
	for _, schedule := range s.Schedules {
		longest = max(longest, schedule.Period())
	}
	for n := 1.0; n <= mostPeriods; n++ {
		misses := func(schedule *Schedule) bool {
			periods := n * longest / schedule.Period()
			return schedule.Repeats() && math.Abs(periods-math.Round(periods)) > 1e-12*periods
		}
		if !slices.ContainsFunc(s.Schedules, misses) {
			return n * longest
		}
	}
	return longest
}

// Settles returns when a schedule that does not repeat makes its last change, or else 0.
func (s *Schedule) Settles() float64 {
	if s.Repeats() {
		return 0
	}
	return s.time(0, len(s.values)-1)
}

// Lasting returns the value that a schedule has in the long run. One that has not
// settled when the run ends has no such value there, and gives the fallback.
func (s *System) Lasting(schedule *Schedule, fallback float64) float64 {
	if !s.Auto && schedule.Settles() >= s.Horizon {
		return fallback
	}
	return schedule.Mean()
}

// AtMeanRates returns a system with the same loads in the long run, and no scheduled rate.
func (s *System) AtMeanRates() *System {
	if !s.Features.Any(RateSchedules) {
		return s
	}
	t := s.clone()
	t.Features &^= RateSchedules
	for i := range t.Sources {
		if source := &t.Sources[i]; source.Rate != nil {
			source.Interarrival.Distribution = Gaps(s.Lasting(source.Rate.Schedule, source.Rate.Min()))
			source.Rate = nil
		}
	}
	return t
}

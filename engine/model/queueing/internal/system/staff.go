package system

import "math"

// Staff says when a station's servers are absent.
type Staff struct {
	// Shifts is how many servers are on duty. It is nil if all always are.
	Shifts *Schedule
	// Interrupts stops service when a shift ends, and does not finish it as overtime.
	Interrupts bool
	// Uptime is how long each server lasts until it fails, and Repair how long it
	// is then broken. Both are given, or neither.
	Uptime, Repair Draw
}

// Fails reports whether the servers have breakdowns.
func (s *Staff) Fails() bool { return s.Uptime.Distribution != nil }

// Closes returns the time from which nobody is ever on duty again, or +Inf.
func (s *Staff) Closes() float64 {
	if s.Shifts != nil && !s.Shifts.Repeats() {
		if start, value := s.Shifts.Step(s.Shifts.Len() - 1); value == 0 {
			return start
		}
	}
	return math.Inf(1)
}

// OnDuty returns how many servers are on duty at a time, overtime aside.
func (s *Station) OnDuty(time float64) float64 {
	if s.Shifts == nil {
		return float64(s.Servers)
	}
	return s.Shifts.ValueAt(time)
}

package exact

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// staffedNetwork is newNetwork with each station's servers cut to the most that can
// work in the long run, which is all that a load depends on. It returns nil where a
// station loses a share that depends on schedules or breakdowns, and passes the rest on.
func staffedNetwork(sys *system.System) *network {
	steady := *sys
	steady.Features &^= system.Shifts | system.Breakdowns
	n := newNetwork(&steady)
	if n == nil {
		return nil
	}
	for _, s := range n.stations {
		if (len(sys.Schedules) > 0 || s.Fails()) && !s.lossless() && !s.last() {
			return nil
		}
		if s.Shifts != nil {
			s.servers = min(sys.Lasting(s.Shifts, s.servers)+s.overtime(), s.servers)
		}
		s.servers *= s.availability()
	}
	return n
}

// overtime bounds the mean number of servers who are finishing after their shift.
// By Lorden's inequality, the mean rest of a service is at most E[S²]/E[S].
func (s *station) overtime() float64 {
	if s.Interrupts || s.Discipline == system.Sharing || !s.Shifts.Repeats() {
		return 0
	}
	var rest, leaving float64
	for _, v := range s.nodes {
		if v.service == nil || math.IsInf(v.mean, 0) {
			return math.Inf(1)
		}
		if v.mean > 0 {
			rest = max(rest, v.mean+v.service.Variance()/v.mean)
		}
	}
	_, before := s.Shifts.Step(s.Shifts.Len() - 1)
	for i := range s.Shifts.Len() {
		_, value := s.Shifts.Step(i)
		leaving, before = leaving+max(before-value, 0), value
	}
	return leaving * rest / s.Shifts.Period()
}

// availability is the share of the time that a server is not broken, or 1 if that is unknown.
func (s *station) availability() float64 {
	if !s.Fails() || s.Uptime.Varying != nil || s.Repair.Varying != nil {
		return 1
	}
	up := s.Uptime.Mean()
	if share := up / (up + s.Repair.Mean()); !math.IsNaN(share) {
		return share
	}
	return 1
}

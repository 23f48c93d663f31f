package exact

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// Delays is the distribution of a customer's times in M/M/c, served in order of
// arrival: the wait is 0 or else exponential, and an exponential service follows.
type Delays struct {
	// delayed is the chance of waiting, drain the rate of a wait that is not 0,
	// and rate that of service.
	delayed, drain, rate float64
}

// DelaysOf returns the steady state's distribution, or nil unless the system is M/M/c.
func DelaysOf(sys *system.System) *Delays {
	if len(sys.Stations) != 1 || sys.Closed() || slices.ContainsFunc(sys.Sources, func(s system.Source) bool { return s.Population > 0 }) {
		return nil
	}
	n := newNetwork(sys)
	if n == nil || !n.plain() || !n.solve() {
		return nil
	}
	s := n.stations[0]
	firstCome := s.Discipline == system.FCFS || (s.Discipline == system.Priority || s.Discipline == system.Preemptive) && !s.ranked()
	if len(s.nodes) == 0 || !firstCome || !s.isolated() || !s.lossless() || !s.memoryless() {
		return nil
	}
	d := &Delays{rate: 1 / s.nodes[0].mean}
	if work := s.work(); s.Servers != system.Unlimited {
		d.delayed, d.drain = erlangQueue(work, s.servers)*(s.servers-work)/work, d.rate*(s.servers-work)
	}
	if math.IsNaN(d.delayed) {
		return nil
	}
	return d
}

// Wait returns the least wait that a share p, below 1, do not exceed.
func (d *Delays) Wait(p float64) float64 {
	if d.delayed <= 1-p {
		return 0
	}
	return math.Log(d.delayed/(1-p)) / d.drain
}

// Response is as Wait, for the whole time in the system.
func (d *Delays) Response(p float64) float64 {
	low, high := 0.0, 1/d.rate
	for d.slower(high) > 1-p {
		low, high = high, 2*high
	}
	for range 64 {
		if middle := (low + high) / 2; d.slower(middle) > 1-p {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// slower returns the chance that a response exceeds t.
func (d *Delays) slower(t float64) float64 {
	// between is (e^(-rate t) - e^(-drain t)) / (drain - rate), with no cancellation.
	between, gap := t, math.Abs(d.drain-d.rate)
	if gap > 0 {
		between = -math.Expm1(-gap*t) / gap
	}
	between *= math.Exp(-min(d.rate, d.drain) * t)
	return math.Exp(-d.rate*t) + d.delayed*d.rate*between
}

package exact

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// byOutcome holds one number for the customers who are served, and one for those who are lost.
type byOutcome struct{ served, lost float64 }

// waits is the distribution of how long a customer waits at a lone station with Poisson
// arrivals, and of whether they are then served. Its unit of time is the mean service.
type waits struct {
	chain
	// unit is the mean service.
	unit float64
	// p has the probabilities of the chain's states from first on. It is nil under
	// Erlang's C formula, whose chance of waiting is delayed.
	first   int
	p       []float64
	delayed float64
	// inOrder is false if only the chance of waiting at all is known.
	inOrder bool
}

// waits returns nil unless a solved network is one station whose chain gives its waits.
func (n *network) waits() *waits {
	if len(n.nodes) == 0 || n.sys.Closed() ||
		slices.ContainsFunc(n.sys.Sources, func(s system.Source) bool { return s.Population > 0 }) ||
		slices.ContainsFunc(n.entries, func(r route) bool { return r.leaves > 0 }) {
		return nil
	}
	s := n.nodes[0].at
	interrupts := s.Discipline == system.Sharing || s.Discipline == system.RoundRobin || s.Discipline == system.Preemptive && s.ranked()
	if len(s.nodes) < len(n.nodes) || !s.isolated() || !s.birthDeath() || interrupts || s.work() == 0 {
		return nil
	}
	w := &waits{chain: s.chain(), unit: s.nodes[0].mean, inOrder: s.inOrder()}
	switch {
	case s.Servers == system.Unlimited && s.lossless():
	case s.lossless():
		w.delayed = erlangQueue(w.work, w.servers) * (w.servers - w.work) / w.work
	default:
		w.first, w.p = w.weights()
		if w.p == nil {
			return nil
		}
	}
	return w
}

// cost returns the steps that beyond takes.
func (w *waits) cost() int { return 1 + int(w.waiting(w.first+len(w.p))) + len(w.p) }

// beyond returns the shares of all customers who wait longer than t, which is at least 0,
// and are then served or lost. They are NaN if unknown.
//
// With c servers, one who joins at place k in line would be served after k exponential times
// at the rates c, c + quits, and so on. They outlast that with probability c/(c + k·quits),
// and given that they do, each rate is higher by quits.
func (w *waits) beyond(t float64) (shares byOutcome) {
	switch {
	case w.servers >= float64(w.capacity):
		return byOutcome{}
	case t > 0 && !w.inOrder:
		return byOutcome{math.NaN(), math.NaN()}
	}
	t /= w.unit
	if w.p == nil {
		return byOutcome{served: w.delayed * math.Exp(-(w.servers-w.work)*t)}
	}
	offered, kept := newStages(w.servers, w.quits, t), newStages(w.servers+w.quits, w.quits, t)
	patient := math.Exp(-w.quits * t)
	for i, share := range w.p {
		n := w.first + i
		if k := w.waiting(n + 1); k > 0 && n < w.capacity {
			served := share * kept.outlast(k) * w.servers / (w.servers + k*w.quits)
			shares.served += served
			shares.lost += max(share*offered.outlast(k)*patient-served, 0)
		}
	}
	return shares
}

// stages are exponential times, one after another, whose rates rise by equal steps. The number
// that are over by a given time is negative binomial, or Poisson if the step is 0.
type stages struct {
	rate, step, span float64
	// fewer is the chance that fewer than count are over. logNext is the logarithm of the chance
	// that exactly so many are, which underflows at first when there are thousands of servers.
	count, fewer, logNext float64
}

func newStages(rate, step, t float64) *stages {
	s := &stages{rate: rate, step: step, span: t, logNext: -rate * t}
	if step > 0 {
		s.span = -math.Expm1(-step*t) / step
	}
	return s
}

// outlast returns the chance that the first k are not all over. k must not fall between calls.
func (s *stages) outlast(k float64) float64 {
	for ; s.count < k; s.count++ {
		s.fewer += math.Exp(s.logNext)
		s.logNext += math.Log((s.rate + s.count*s.step) * s.span / (s.count + 1))
	}
	return min(s.fewer, 1)
}

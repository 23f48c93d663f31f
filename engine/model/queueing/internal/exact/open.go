package exact

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

// solveOpen solves a network of Poisson sources. A station that is not of
// product form must stand alone.
func (n *network) solveOpen() bool {
	for i, s := range n.sys.Sources {
		n.entries[i].admit(1 / s.Interarrival.Mean())
	}
	if !n.traffic(nil) {
		return false
	}
	for _, s := range n.stations {
		if len(s.nodes) > 0 && !n.solveStation(s) {
			return false
		}
	}
	return true
}

func (n *network) solveStation(s *station) bool {
	switch {
	case !s.lossless():
		return s.isolated() && n.solveChain(s, s.chain())
	case !(s.work()/s.servers < saturated):
		return false
	case s.markovian() && !s.ranked():
		queue := erlangQueue(s.work(), s.servers)
		s.spread(queue, queue)
		return true
	case !s.isolated() || s.Discipline == system.RoundRobin:
		return false
	case s.Servers == 1:
		return s.cobham()
	case s.memoryless():
		s.rankedErlang()
		return true
	}
	return false
}

// spread shares out the mean number waiting, and the part of it that will be
// served, in proportion to the work that each kind brings.
func (s *station) spread(queue, waited float64) {
	if work := s.work(); work > 0 {
		for _, v := range s.nodes {
			v.queue, v.wait = queue*v.rate*v.mean/work, waited*v.mean/(work*v.kept)
		}
	}
}

// solveFinite solves a finite population at one station that may lose customers.
func (n *network) solveFinite() bool {
	if len(n.nodes) != 1 || !n.nodes[0].at.isolated() || n.entries[0].leaves > 0 {
		return false
	}
	source, v := n.sys.Sources[0], n.nodes[0]
	v.rate = 1 / source.Interarrival.Mean()
	c := v.at.chain()
	c.population, c.capacity = source.Population, min(c.capacity, source.Population)
	return n.solveChain(v.at, c)
}

func (n *network) solveChain(s *station, c chain) bool {
	if c.work == 0 {
		return c.population == 0
	}
	if !s.birthDeath() {
		return false
	}
	b := c.balance()
	if b.states == 0 {
		return false
	}
	for _, v := range s.nodes {
		v.rate, v.kept, v.lost = v.rate*b.arrived/c.work, b.served/b.arrived, b.lost/b.arrived
	}
	if s.impatient() && !s.inOrder() {
		b.waited = math.NaN()
	}
	s.spread(b.queue, b.waited)
	n.pooled = n.pooled || s.ranked()
	return true
}

// birthDeath reports whether a station's chain describes it. Whoever has begun
// service never gives up, so nobody may be sent back to wait among the impatient.
func (s *station) birthDeath() bool {
	interrupts := s.Discipline == system.RoundRobin || s.Discipline == system.Preemptive && s.ranked()
	return s.markovian() && (!s.impatient() || random.IsExponential(s.Patience.Distribution) && !interrupts)
}

// residual returns the mean service that remains to these nodes' customers who are in service.
func residual(nodes []*node) (sum float64) {
	for _, v := range nodes {
		sum += v.rate * (v.service.Variance() + v.mean*v.mean) / 2
	}
	return sum
}

func workOf(nodes []*node) float64 { return (&station{nodes: nodes}).work() }

func (v *node) waits(wait float64) { v.wait, v.queue = wait, wait*v.rate }

// cobham solves M/G/1 by priority. With one level it is Pollaczek and Khinchine's formula.
func (s *station) cobham() bool {
	all, ahead, above := residual(s.nodes), 0.0, 0.0
	for _, level := range s.levels() {
		ahead += residual(level)
		through := above + workOf(level)
		for _, v := range level {
			if s.Discipline == system.Preemptive {
				v.waits((v.mean*above + ahead/(1-through)) / (1 - above))
			} else {
				v.waits(all / ((1 - above) * (1 - through)))
			}
		}
		above = through
	}
	return !math.IsInf(all, 0)
}

// rankedErlang solves M/M/c by priority. Under preemption, the levels down to
// any one are an M/M/c of their own.
func (s *station) rankedErlang() {
	work, above := s.work(), 0.0
	delay := erlangQueue(work, s.servers) / s.rate() * (1 - work/s.servers)
	for _, level := range s.levels() {
		own := workOf(level)
		wait := delay / ((1 - above/s.servers) * (1 - (above+own)/s.servers))
		if s.Discipline == system.Preemptive {
			wait = (erlangQueue(above+own, s.servers) - erlangQueue(above, s.servers)) * level[0].mean / own
		}
		for _, v := range level {
			v.waits(wait)
		}
		above += own
	}
}

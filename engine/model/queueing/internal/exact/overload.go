package exact

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

const (
	// maxSteps bounds the settling of loads. They rise from nothing, so stopping
	// early can only miss an overload.
	maxSteps = 10_000_000
	// flood stands for an infinite rate.
	flood = 1e100
)

// An Overload is a station whose queue grows without bound.
type Overload struct {
	// Station indexes the system's stations.
	Station int
	// Load is the work offered to each server per unit of time, here or at a
	// station that blocks this one. It is at least 1, and may be +Inf.
	Load float64
}

// Overloaded returns, in order, the stations with unlimited room and no patience
// that are offered a load of 1 or more. Only what gets through the stations
// upstream is offered. Traces and populations offer nothing, since they are finite.
func Overloaded(sys *system.System) []Overload {
	if !slices.ContainsFunc(sys.Sources, func(s system.Source) bool { return offered(s) > 0 }) {
		return nil
	}
	n := staffedNetwork(sys)
	if n == nil || !slices.ContainsFunc(n.stations, (*station).lossless) {
		return nil
	}
	n.settle()
	var overloads []Overload
	pressure := n.backPressure()
	for i, s := range n.stations {
		if load := max(s.load(), pressure[s]); s.lossless() && load >= saturated {
			if load > math.Sqrt(flood) {
				load = math.Inf(1)
			}
			overloads = append(overloads, Overload{i, max(load, 1)})
		}
	}
	return overloads
}

// offered returns the rate at which a source brings customers for ever.
func offered(s system.Source) float64 {
	if s.Interarrival.Distribution == nil || s.Population > 0 {
		return 0
	}
	if rate := batchOf(s) / s.Interarrival.Mean(); rate > 0 {
		return min(rate, flood)
	}
	return 0
}

func batchOf(s system.Source) float64 {
	if s.Batch.Distribution == nil {
		return 1
	}
	return s.Batch.Mean()
}

func (s *station) load() float64 {
	if s.Servers == system.Unlimited {
		return 0
	}
	return s.work() / s.servers
}

// settle solves the traffic equations in which a station passes on only what it
// serves, by sweeping through the stations until no rate changes.
func (n *network) settle() {
	var order []*station
	for _, v := range n.nodes {
		if v == v.at.nodes[0] && !v.at.last() {
			order = append(order, v.at)
		}
	}
	batch := 1.0
	for _, s := range n.sys.Sources {
		batch = max(batch, batchOf(s))
	}
	for steps, changed := 0, true; changed && steps < maxSteps; steps += n.size / 4 {
		changed = false
		for i, s := range n.sys.Sources {
			changed = n.entries[i].send(offered(s)) || changed
		}
		for _, s := range order {
			steps += s.throttle(batch)
			for _, v := range s.nodes {
				changed = v.next.send(v.rate*v.kept) || changed
			}
		}
	}
}

// throttle sets the share of each node's arrivals that is served, and returns the steps taken.
func (s *station) throttle(batch float64) (steps int) {
	spare := 1.0
	if !s.holds() && s.work() > 0 {
		// Arrivals are taken for Poisson. Where the chain does not apply, the
		// waiting room is given no credit, and only one of a batch gets in.
		c := s.chain()
		if !s.birthDeath() {
			c.capacity, c.quits = min(s.Servers, s.Capacity), 0
		}
		spare = 0
		if c.work < flood {
			b := c.balance()
			spare, steps = b.served/c.work/batch, 4*b.states
			if b.states == 0 {
				spare, steps = 1/batch, maxStates
			}
		}
	}
	servers := min(s.servers, flood)
	for _, level := range s.levels() {
		kept := spare
		if work := workOf(level); work*kept > servers {
			kept = servers / work
		}
		if kept > 0 {
			servers = max(servers-workOf(level)*kept, 0)
		} else {
			servers = 0
		}
		for _, v := range level {
			v.kept = kept
		}
	}
	return steps
}

// holds reports whether nobody who is sent to a station is lost.
func (s *station) holds() bool {
	return s.lossless() || s.Blocks && !s.impatient() && !slices.ContainsFunc(s.feeds, func(r *route) bool { return r.from == nil })
}

// send replaces the rate along a route, and reports whether that changed anything.
func (r *route) send(rate float64) (changed bool) {
	if r.sent == nil {
		r.sent = make([]float64, len(r.to))
	}
	var parts []float64
	if r.shortest {
		parts = r.level(rate)
	}
	for i, v := range r.to {
		var part float64
		if r.shortest {
			part = parts[i]
		} else {
			part = rate * r.shares[i]
		}
		if math.Abs(part-r.sent[i]) > 1e-14*max(rate, v.rate) || r.sent[i] == 0 && part > 0 {
			v.rate, r.sent[i], changed = max(v.rate+(part-r.sent[i]), 0), part, true
		}
	}
	return changed
}

// level shares a rate among the shortest queues so as to even out their loads.
// A station whose queue is bounded takes all that would overload the others.
func (r *route) level(rate float64) []float64 {
	base, speed, order := make([]float64, len(r.to)), make([]float64, len(r.to)), make([]int, len(r.to))
	for i, v := range r.to {
		order[i], speed[i] = i, max(min(v.at.servers/v.mean, flood), 1/flood)
		if v.at.Servers != system.Unlimited {
			base[i] = max(min(v.at.load(), flood)-r.sent[i]/speed[i], 0)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(base[a], base[b]) })
	height, total, speeds := math.Inf(1), rate, 0.0
	for _, i := range order {
		if base[i] < height {
			total, speeds = total+base[i]*speed[i], speeds+speed[i]
			height = total / speeds
		}
	}
	const nearlyFull = 1 - 1e-6
	outlet := slices.IndexFunc(r.to, func(v *node) bool { return !v.at.holds() })
	spills := outlet >= 0 && height > nearlyFull
	if spills {
		height = nearlyFull
	}
	parts := make([]float64, len(r.to))
	for i := range parts {
		parts[i] = max(height-base[i], 0) * speed[i]
		rate -= parts[i]
	}
	if spills {
		parts[outlet] += max(rate, 0)
	}
	return parts
}

// backPressure returns the loads that overloaded blocking stations push upstream.
// They fall on the heaviest feeders: a light one may get all the turns it needs.
func (n *network) backPressure() map[*station]float64 {
	pressure := map[*station]float64{}
	var push func(s *station, load float64)
	push = func(s *station, load float64) {
		if pressure[s] > 0 {
			return
		}
		pressure[s] = load
		feeders, work := s.feeders()
		for i, from := range feeders {
			if work[i] >= min(slices.Max(work), s.servers)*saturated {
				push(from, load)
			}
		}
	}
	for _, s := range n.stations {
		_, work := s.feeders()
		if load := floats.Sum(work) / min(s.servers, float64(s.Capacity)); load >= saturated && !s.impatient() {
			push(s, load)
		}
	}
	return pressure
}

// feeders returns the stations that s blocks and that lose nobody, with the work that each sends.
func (s *station) feeders() (feeders []*station, work []float64) {
	if !s.Blocks || s.Capacity == system.Unlimited {
		return nil, nil
	}
	places := map[*station]int{}
	for _, r := range s.feeds {
		i := slices.IndexFunc(r.to, func(v *node) bool { return v.at == s })
		if r.from == nil || r.sent == nil || r.sent[i] == 0 || !r.from.at.holds() {
			continue
		}
		if _, ok := places[r.from.at]; !ok {
			places[r.from.at] = len(feeders)
			feeders, work = append(feeders, r.from.at), append(work, 0)
		}
		work[places[r.from.at]] += r.sent[i] * r.to[i].mean
	}
	return feeders, work
}

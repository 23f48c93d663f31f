package exact

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// maxPopulation bounds the length of a convolution.
const maxPopulation = 1_000_000

func (n *network) population() (sum int) {
	for _, s := range n.stations {
		sum += s.Population
	}
	return sum
}

// roomFor reports whether so many customers can never be lost or blocked.
func (n *network) roomFor(population int) bool {
	return !slices.ContainsFunc(n.nodes, func(v *node) bool {
		return v.at.Capacity < population || v.at.impatient() && v.at.Servers < population
	})
}

// solveClosed solves a product-form network with one kind of customer. The
// outside of a finite source is one more station, with a server for everyone.
func (n *network) solveClosed() bool {
	if len(n.nodes) == 0 {
		return false
	}
	population, delay, sink := n.population(), 0.0, n.nodes[0]
	if !n.sys.Closed() {
		population, delay, sink = n.sys.Sources[0].Population, n.sys.Sources[0].Interarrival.Mean(), nil
	}
	n.entries[0].admit(1)
	stranded := slices.ContainsFunc(n.stations, func(s *station) bool { return s.Population > 0 && len(s.nodes) == 0 })
	if stranded || population > maxPopulation || !n.roomFor(population) || !n.traffic(sink) {
		return false
	}
	var queues []*node
	for _, v := range n.nodes {
		switch {
		case v.at.Servers >= population || v.mean == 0:
			delay += v.rate * v.mean
		case v.at.markovian():
			queues = append(queues, v)
		default:
			return false
		}
	}
	throughput := convolve(queues, delay, population)
	for _, v := range n.nodes {
		v.rate *= throughput
		v.wait = v.queue / v.rate
	}
	return throughput > 0 && !math.IsInf(throughput, 0)
}

// convolve sets the nodes' queues and returns the throughput per unit of their
// rates, or 0 if the work is too much.
//
// A closed network is an open one on condition that the population is present.
// Taking the open one whose mean is the population makes that event likely, and
// every term a probability: nothing overflows, and nothing is subtracted.
func convolve(queues []*node, delay float64, population int) float64 {
	if len(queues) == 0 {
		return float64(population) / delay
	}
	cost := 0
	multiple := slices.DeleteFunc(slices.Clone(queues), func(v *node) bool { return v.at.Servers == 1 })
	for _, v := range multiple {
		cost += (v.at.Servers + 4) * (bits.Len(uint(len(multiple)-1)) + 1)
	}
	if (cost+8*len(queues))*population > maxProducts || math.IsInf(delay, 0) {
		return 0
	}
	scale := matchingRate(queues, delay, population)
	g := make([]float64, population+1)
	first, p := chain{work: scale * delay, servers: math.Inf(1), capacity: population}.weights()
	copy(g[first:], p)
	var several []factor
	for _, v := range queues {
		if f := newFactor(v, scale); v.at.Servers == 1 {
			f.apply(g)
		} else {
			several = append(several, f)
		}
	}
	if len(several) > 0 {
		g = leaveOneOut(g, several)
	}
	for _, v := range queues {
		if v.at.Servers == 1 {
			// At least k are here with probability load^k·g(N-k)/g(N).
			load, sum := scale*v.rate*v.mean, 0.0
			for k, power := 2, load*load; k <= population && power > negligible; k, power = k+1, power*load {
				sum += power * g[population-k]
			}
			v.queue = sum / g[population]
		}
	}
	return scale * g[population-1] / g[population]
}

// matchingRate returns the throughput at which the open network holds about the population.
func matchingRate(queues []*node, delay float64, population int) float64 {
	low, high := 0.0, float64(population)/delay
	for _, v := range queues {
		high = min(high, v.at.servers/(v.rate*v.mean))
	}
	for range 36 {
		rate := (low + high) / 2
		present := rate * delay
		for _, v := range queues {
			work := rate * v.rate * v.mean
			present += work + erlangQueue(work, v.at.servers)
		}
		if present < float64(population) {
			low = rate
		} else {
			high = rate
		}
	}
	return low
}

// A factor is the distribution of the number at an M/M/c station: head from
// first up to the servers, and from there tail, shrinking by load at each step.
type factor struct {
	node       *node
	first      int
	head       []float64
	tail, load float64
}

func newFactor(v *node, scale float64) factor {
	work := scale * v.rate * v.mean
	f := factor{node: v, load: work / v.at.servers}
	f.first, f.head = chain{work: work, servers: v.at.servers, capacity: v.at.Servers}.weights()
	if last := len(f.head) - 1; f.first+last == v.at.Servers {
		f.head, f.tail = f.head[:last], f.head[last]
	}
	sum := floats.Sum(f.head) + f.tail/(1-f.load)
	floats.Scale(1/sum, f.head)
	f.tail /= sum
	return f
}

// apply adds the station's customers to g, the distribution of the number elsewhere.
func (f factor) apply(g []float64) {
	before, servers, carried := slices.Clone(g), f.node.at.Servers, 0.0
	clear(g[:servers])
	for n := servers; n < len(g); n++ {
		carried = flush(carried*f.load + f.tail*before[n-servers])
		g[n] = carried
	}
	for i, p := range f.head {
		shifted := g[f.first+i:]
		for n, q := range before[:len(shifted)] {
			shifted[n] += p * q
		}
	}
	for n, p := range g {
		g[n] = flush(p)
	}
}

// flush keeps clear of subnormal numbers, which are slow.
func flush(p float64) float64 {
	if p < negligible {
		return 0
	}
	return p
}

// leaveOneOut sets each factor's queue from the distribution of the number at
// all other stations, and returns that of the whole. It overwrites g.
func leaveOneOut(g []float64, factors []factor) []float64 {
	if half := len(factors) / 2; half > 0 {
		other := slices.Clone(g)
		for _, f := range factors[half:] {
			f.apply(other)
		}
		leaveOneOut(other, factors[:half])
		for _, f := range factors[:half] {
			f.apply(g)
		}
		return leaveOneOut(g, factors[half:])
	}
	f, population, sum := factors[0], len(g)-1, 0.0
	spare := population - f.node.at.Servers
	for k, p := 1, f.tail*f.load; k <= spare; k, p = k+1, flush(p*f.load) {
		sum += float64(k) * p * g[spare-k]
	}
	f.apply(g)
	f.node.queue = sum / g[population]
	return g
}

package exact

import (
	"math"
	"sort"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// maxStates bounds the likely states of one chain.
const maxStates = 2_000_000

// A chain is the birth-death process of the number at a station. Its unit of
// time is the mean service.
type chain struct {
	// work is the rate of arrivals: for each customer outside, if there is a population.
	work, servers float64
	// capacity may be system.Unlimited, and population 0.
	capacity, population int
	// quits is the rate at which each waiting customer gives up.
	quits float64
}

func (c chain) arrivals(n int) float64 {
	if c.population > 0 {
		return c.work * float64(c.population-n)
	}
	return c.work
}

func (c chain) waiting(n int) float64 { return max(float64(n)-c.servers, 0) }

func (c chain) departures(n int) float64 { return min(float64(n), c.servers) + c.quits*c.waiting(n) }

// weights returns the probabilities of the states from first on that are not
// negligible, or nil if they are too many. It works outwards from the likeliest,
// so nothing overflows.
func (c chain) weights() (first int, p []float64) {
	top := min(c.capacity, 1<<52)
	mode := sort.Search(top, func(n int) bool { return c.arrivals(n) <= c.departures(n+1) })
	first = mode
	w := 1.0
	for ; first > 0 && w > negligible && mode-first <= maxStates; first-- {
		w *= c.departures(first) / c.arrivals(first-1)
	}
	if w == 0 {
		first, w = mode, 1
	}
	sum := 0.0
	for n := first; n <= top && (n <= mode || w > negligible); n++ {
		if len(p) == maxStates {
			return 0, nil
		}
		p, sum = append(p, w), sum+w
		w *= c.arrivals(n) / c.departures(n+1)
	}
	for i := range p {
		p[i] /= sum
	}
	return first, p
}

// A balance is a chain's steady state. arrived, served and lost are rates.
// waited is served times their mean wait, if they are served in order of arrival.
type balance struct {
	arrived, served, lost, queue, waited float64
	// states is how many were summed: 0 if the chain was too long.
	states int
}

func (c chain) balance() balance {
	first, p := c.weights()
	b := balance{states: len(p)}
	// Someone at place k in line is served with probability c/(c+k·quits), and
	// has then spent a mean of 1/(c+i·quits) at each place i up to k.
	place, wait := 0.0, 0.0
	for i, share := range p {
		n := first + i
		arrived := share * c.arrivals(n)
		b.arrived += arrived
		b.served += share * min(float64(n), c.servers)
		b.queue += share * c.waiting(n)
		b.lost += share * c.quits * c.waiting(n)
		if n == c.capacity {
			b.lost += arrived
		} else if k := c.waiting(n + 1); k > 0 && c.quits > 0 && k <= 10*maxStates {
			for place < k {
				place++
				wait += 1 / (c.servers + place*c.quits)
			}
			b.waited += arrived * wait * c.servers / (c.servers + k*c.quits)
		} else if k > 0 && c.quits > 0 {
			b.waited = math.NaN()
		}
	}
	if c.quits == 0 {
		b.waited = b.queue
	}
	return b
}

// erlangQueue returns the mean number waiting in M/M/c, at a load below 1.
func erlangQueue(work, servers float64) float64 {
	if work == 0 || servers > work+40*math.Sqrt(work)+200 {
		return 0
	}
	// Erlang's B recurrence forgets its start long before it reaches the servers.
	b := 1.0
	for k := max(math.Floor(work-10*math.Sqrt(work)), 0) + 1; k <= servers && b > 0; k++ {
		if work > 1e10 {
			return math.NaN()
		}
		b = work * b / (k + work*b)
	}
	load := work / servers
	return b / (1 - load + load*b) * load / (1 - load)
}

// chain returns a station's chain under Poisson arrivals.
func (s *station) chain() chain {
	c := chain{work: s.work(), servers: s.servers, capacity: s.Capacity}
	if s.impatient() {
		c.quits = s.nodes[0].mean / s.Patience.Mean()
	}
	return c
}

// inOrder reports whether customers begin service in order of arrival.
func (s *station) inOrder() bool {
	return s.Discipline != system.LCFS && s.Discipline != system.Random && !s.ranked()
}

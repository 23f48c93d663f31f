// Package exact gives what theory says of a queueing network: its steady-state
// values where a closed form applies, and the stations that cannot keep up.
//
// The results are only reported, so their last bits may depend on the CPU.
// Work is bounded: a system that would take too long gets no values.
package exact

import (
	"maps"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// saturated is a load of 1, allowing for rounding.
	saturated = 1 - 1e-9
	// maxProducts bounds the multiplications of one solution.
	maxProducts = 150_000_000
	// negligible is a probability that counts as none. Its square is still a normal float.
	negligible = 1e-150
)

// supported is the features that the closed forms and the search for overloads allow for.
const supported = system.Measures | system.Observing | system.Attributes

// Values returns steady-state values by the metrics' names. It leaves out every
// metric for which no closed form applies.
func Values(sys *system.System) map[string]float64 {
	n := newNetwork(sys)
	if n == nil || !n.plain() || !n.solve() {
		return nil
	}
	return n.values()
}

// solve fills in the nodes' rates, waits and queues, if some closed form applies.
func (n *network) solve() bool {
	finite := slices.ContainsFunc(n.sys.Sources, func(s system.Source) bool { return s.Population > 0 })
	switch {
	case finite && len(n.sys.Sources) > 1, !n.sys.Closed() && n.population() > 0:
		return false
	case n.sys.Closed(), finite && n.roomFor(n.sys.Sources[0].Population):
		return n.solveClosed()
	case slices.ContainsFunc(n.sys.Sources, func(s system.Source) bool { return !random.IsExponential(s.Interarrival.Distribution) }):
		return false
	case finite:
		return n.solveFinite()
	default:
		return n.solveOpen()
	}
}

// plain reports whether customers come singly, by fixed probabilities, to services with a mean.
func (n *network) plain() bool {
	for _, s := range n.sys.Sources {
		if s.Interarrival.Distribution == nil || s.Batch.Distribution != nil || s.To.Shortest {
			return false
		}
	}
	return !slices.ContainsFunc(n.nodes, func(v *node) bool {
		return v.service == nil || v.next.shortest || v.mean < 0 || math.IsInf(v.mean, 0)
	})
}

// totals are sums over nodes. served is the rate of completed visits, and waited and
// working are that rate times their mean wait and service.
type totals struct{ served, waited, working, queue, lost, left float64 }

func (t *totals) add(v *node) {
	served := v.rate * v.kept
	t.served += served
	t.waited += served * v.wait
	t.working += served * v.mean
	t.queue += v.queue
	t.lost += v.rate * v.lost
	t.left += served * v.next.leaves
}

func (n *network) values() map[string]float64 {
	values := map[string]float64{}
	times := func(prefix string, t totals, rate float64) {
		values[prefix+"response"], values[prefix+"wait"] = (t.waited+t.working)/rate, t.waited/rate
	}
	var whole totals
	classes := make([]totals, len(n.sys.Classes))
	for _, s := range n.stations {
		var t totals
		for _, v := range s.nodes {
			t.add(v)
			whole.add(v)
			classes[v.class].add(v)
		}
		prefix := s.Name + "."
		times(prefix, t, t.served)
		values[prefix+"in_system"], values[prefix+"queue"] = t.queue+t.working, t.queue
		values[prefix+"utilization"] = min(t.working/s.servers, 1)
		values[prefix+"throughput"], values[prefix+"loss"] = t.served, 0
		if t.lost > 0 {
			values[prefix+"loss"] = t.lost / (t.lost + t.served)
		}
	}
	values["in_system"] = whole.queue + whole.working
	if n.sys.Closed() {
		values["in_system"] = float64(n.population())
	} else {
		times("", whole, whole.left)
		values["throughput"], values["loss"] = whole.left, whole.lost/(whole.lost+whole.left)
	}
	for i, class := range n.sys.Classes {
		if class != "" && !n.pooled {
			times(class+".", classes[i], classes[i].left)
		}
	}
	n.addMeasures(values)
	// What is unknown, and any average over nobody, has come through as NaN.
	maps.DeleteFunc(values, func(_ string, x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
	return values
}

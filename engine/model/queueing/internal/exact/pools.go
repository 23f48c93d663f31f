package exact

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// OverloadedPools returns the load on each pool that is offered 1 or more, by its
// index, and 0 for the other resources. A load is a lower bound: it counts the service
// at stations that lose nobody, against the greatest capacity. With onward set, a
// take is followed along the routes; they must then be the customer's own.
func OverloadedPools(sys *system.System, onward bool) []float64 {
	if len(sys.Resources) == 0 {
		return nil
	}
	n := staffedNetwork(sys.WithoutResources())
	if n == nil {
		return nil
	}
	n.settle()
	loads := make([]float64, len(sys.Resources))
	for i, r := range sys.Resources {
		if r.Consumed {
			continue
		}
		kept, work := n.keeping(i, onward, maxSteps/len(loads)), 0.0
		for _, v := range n.nodes {
			if use := useOf(v, i); use != nil && v.at.lossless() && v.rate > 0 {
				work += v.rate * v.kept * (meanAmount(use.Needs, v.class)*v.mean + meanAmount(use.Take, v.class)*kept[v.index])
			}
		}
		if load := work / r.Capacity.Max(); load >= saturated && !math.IsInf(load, 1) {
			loads[i] = max(load, 1)
		}
	}
	return loads
}

// keeping returns, by node, the mean service still to come while a take of a resource
// is kept. The times rise from nothing, so stopping early leaves lower bounds.
func (n *network) keeping(resource int, onward bool, steps int) []float64 {
	kept := make([]float64, len(n.nodes))
	for changed := true; changed && steps > 0; steps -= n.size {
		changed = false
		for _, v := range slices.Backward(n.nodes) {
			if !v.at.lossless() {
				continue
			}
			time := v.mean
			if use := useOf(v, resource); onward && !v.next.shortest && (use == nil || use.Give == nil) {
				for i, to := range v.next.to {
					time += v.next.shares[i] * kept[to.index]
				}
			}
			changed = changed || time > kept[v.index]*(1+1e-12)
			kept[v.index] = time
		}
	}
	return kept
}

func useOf(v *node, resource int) *system.Use {
	if i := slices.IndexFunc(v.at.Uses, func(u system.Use) bool { return u.Resource == resource }); i >= 0 {
		return &v.at.Uses[i]
	}
	return nil
}

func meanAmount(byClass []system.Draw, class int) float64 {
	if byClass == nil || system.ForClass(byClass, class).Distribution == nil {
		return 0
	}
	return system.ForClass(byClass, class).Mean()
}

package network

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
)

// drawable is the chance below which no run meets an event.
const drawable = 1e-15

// tailIndex returns the k for which the chance that size/rate passes t falls
// like t^-k, or +Inf when it falls faster.
func (r *rate) tailIndex() float64 {
	order := random.OrderAtZero(r.Distribution)
	// Order 0 is a discrete rate with zeros. They are redrawn, and its other
	// values keep away from zero. So, in effect, do those of a narrow normal.
	if order == 0 || order <= 2 && r.CDF(r.Mean()/1000) < drawable {
		return math.Inf(1)
	}
	return order
}

// heavyTail warns when the time has no variance.
func (m *model) heavyTail() []engine.Warning {
	warn := func(format string, args ...any) []engine.Warning {
		return []engine.Warning{{Code: "heavy_tail", Metric: timeMetric, Message: fmt.Sprintf(format, args...)}}
	}
	var heaviest *rate
	index := math.Inf(1)
	for _, r := range m.rates {
		if k := r.tailIndex(); k < index {
			heaviest, index = r, k
		}
	}
	if index <= 2 {
		lacks := "no variance"
		if index <= 1 {
			lacks = "no mean and no variance"
		}
		return warn("the rate on the link %s comes so near 0 that the time has tail index %.4g: it has %s, and its interval cannot be trusted; "+
			"give the rate a positive `low`", m.arrow(heaviest.first.pair), index, lacks)
	}
	// Scaling stretches the others' times by as much as one rate overloads the link.
	for i := range m.links {
		if l := &m.links[i]; m.scale && len(l.flows) > 1 && math.IsInf(loadOf(l).variance, 1) {
			return warn("a rate on the link %s has no variance, so under `overload: scale` the time has none, and its interval cannot be trusted; "+
				"give the rate a `high`", m.arrow(l.pair))
		}
	}
	return nil
}

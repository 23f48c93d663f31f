package queueing

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/exact"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/sim"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// pooledPercentiles returns the estimates that percentiles asks for. The 100th
// has none, since the greatest of all values only grows with their number.
func pooledPercentiles(sys *system.System) (estimates []engine.Estimate) {
	for _, metric := range []string{"response", "wait"} {
		for _, p := range sys.Percentiles {
			// Dividing would not give the 0.999 that a study writes for 99.9.
			share, _ := strconv.ParseFloat(strconv.FormatFloat(p, 'f', -1, 64)+"e-2", 64)
			if share > 0 && share < 1 {
				estimates = append(estimates, engine.Estimate{Name: metric + ".each" + sim.PercentileSuffix(p), Metric: metric, Share: share})
			}
		}
	}
	return estimates
}

// exactQuantile knows M/M/c, where the system, its station and every class that
// has a mean share one distribution.
func exactQuantile(sys *system.System, means map[string]float64) func(string, float64) *float64 {
	delays := sync.OnceValue(func() *exact.Delays { return exact.DelaysOf(sys) })
	return func(metric string, share float64) *float64 {
		switch _, known := means[metric]; {
		case !known || delays() == nil:
		case slices.ContainsFunc(sys.Measures, func(m system.Measure) bool { return m.Name == metric }):
		case strings.HasSuffix(metric, "response"):
			return new(delays().Response(share))
		case strings.HasSuffix(metric, "wait"):
			return new(delays().Wait(share))
		}
		return nil
	}
}

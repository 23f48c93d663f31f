package queueing

import (
	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/exact"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/sim"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// pooledPercentiles returns the estimates that percentiles asks for. The 100th
// has none, since the greatest of all values only grows with their number.
func pooledPercentiles(sys *system.System) []engine.Estimate {
	if len(sys.Percentiles) == 0 {
		return nil
	}
	delays := exact.DelaysOf(sys)
	var responses, waits []engine.Estimate
	for _, p := range sys.Percentiles {
		if p == 100 {
			continue
		}
		suffix := sim.PercentileSuffix(p)
		response := engine.Estimate{Name: "response.each" + suffix, Metric: "response", Share: p / 100, PerReplication: "response" + suffix}
		wait := engine.Estimate{Name: "wait.each" + suffix, Metric: "wait", Share: p / 100}
		if delays != nil {
			response.Exact, wait.Exact = new(delays.Response(p/100)), new(delays.Wait(p/100))
		}
		responses, waits = append(responses, response), append(waits, wait)
	}
	return append(responses, waits...)
}

package queueing

import (
	"fmt"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/exact"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// scarcities warns of each pool that cannot keep up.
func scarcities(sys *system.System) (warnings []engine.Warning) {
	for i, load := range exact.OverloadedPools(sys.Flows(false), len(sys.Forks) == 0) {
		if name := sys.Resources[i].Name; load > 0 {
			warnings = append(warnings, engine.Warning{Code: "unstable", Metric: name + ".utilization", Message: fmt.Sprintf(
				"the resource %q is offered a load of at least %.4g, so the queues for it grow without bound and the results depend on the length of the run; "+
					"raise its capacity, or give the stations that wait for it a capacity or patience", name, load)})
		}
	}
	return warnings
}

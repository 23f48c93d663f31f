package queueing

import (
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/exact"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// storms warns of each station that only retries would overload.
func storms(sys *system.System) (warnings []engine.Warning) {
	if !slices.ContainsFunc(sys.Forks, func(f *system.Fork) bool { return f.Timed() && f.Retries > 0 }) {
		return nil
	}
	anyway := map[int]bool{}
	for _, over := range exact.Overloaded(sys.Flows(false)) {
		anyway[over.Station] = true
	}
	for _, over := range exact.Overloaded(sys.Flows(true)) {
		if name := sys.Stations[over.Station].Name; !anyway[over.Station] {
			warnings = append(warnings, engine.Warning{Code: "retry_storm", Metric: name + ".response", Message: fmt.Sprintf(
				"station %q is overloaded if every try times out, so once its queue is long the retries keep it growing, "+
					"and the results may depend on the length of the run; allow fewer retries, set cancel: true, or give it a capacity", name)})
		}
	}
	return warnings
}

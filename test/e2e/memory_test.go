//go:build e2e

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

// The second point's queue grows without end. The first point must survive it.
func TestAnOverloadedStationFailsItsPointUnderAMemoryCap(t *testing.T) {
	const study = `replications: 2
sweep: {rate: [0.001, 1000]}
model:
  kind: queueing
  horizon: 1e6
  sources: [{to: a, interarrival: {dist: exponential, rate: rate}}]
  stations: {a: {service: 1, %s}}
`
	for name, c := range map[string]struct{ station, says string }{
		"line":      {"discipline: fcfs", "the limit of 10000000 customers"},
		"patience":  {"patience: 1e12", "the 1024 MiB that this process may use"},
		"sharing":   {"discipline: ps", "the 1024 MiB that this process may use"},
		"two heaps": {"discipline: priority, patience: 1e12", "the 1024 MiB that this process may use"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			out := s.start(spec{
				name: "run", args: []string{"run", "/studies/study.yaml", "--threads", "2", "--format", "csv"},
				mounts:   []string{s.files("/studies", map[string][]byte{"study.yaml": fmt.Appendf(nil, study, c.station)})},
				settings: []string{"--memory", "1g", "--memory-swap", "1g"},
			}).exits(1)
			if !strings.Contains(out, c.says) || !strings.Contains(out, "0,0.001,fixed,2,") {
				t.Errorf("want a finished first point, and %q:\n%s", c.says, out)
			}
		})
	}
}

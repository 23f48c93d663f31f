package present

import (
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
)

func TestADesignsSavingIsPutInIndependentReplications(t *testing.T) {
	for standardError, want := range map[result.Number]string{
		0.01:  "y is as precise as 1.6 million independent replications.",
		0.14:  "as precise as 8,300 independent replications, so the design gains little",
		1e-17: "over 1,000 trillion",
	} {
		y := &result.Metric{N: 8192, Variance: 163, StandardError: &standardError, Target: &result.Target{}}
		r := &result.Result{Sampling: "sobol", Points: []result.Point{{Replications: 8192, Metrics: result.Object[*result.Metric]{{Name: "y", Value: y}}}}}
		if got := ExplainSampling(r); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
		if y.StandardError = nil; ExplainSampling(r) != "" {
			t.Errorf("independent draws get %q", ExplainSampling(r))
		}
	}
}

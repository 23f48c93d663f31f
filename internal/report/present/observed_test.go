package present

import (
	"fmt"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
)

func TestExplainThinnedNamesTheTimes(t *testing.T) {
	for want, times := range map[string][]float64{
		"Observed: x, at time 5. Only some are listed.":                {5},
		"Observed: x, at 3 times from 0 to 2.5. Only some are listed.": {0, 1, 2.5},
	} {
		var p result.Point
		for _, at := range times {
			observed := &result.Observation{Variable: "x", At: at}
			p.Metrics = append(p.Metrics, Figure{Name: fmt.Sprint("x.at", at), Value: &result.Metric{Observed: observed}})
		}
		whole, thin := &result.Result{Points: []result.Point{p}}, &result.Result{Points: make([]result.Point, 1)}
		if got := ExplainThinned(whole, thin); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

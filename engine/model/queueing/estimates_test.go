package queueing

import (
	"math"
	"testing"
)

func TestPooledPercentilesHaveClosedFormsInMMC(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		text           string
		response, wait float64
	}{
		{"kendall: M/M/1, arrival_rate: 0.9", 10 * math.Log(100), 10 * math.Log(90)},
		{"kendall: M/M/1, arrival_rate: 0.005", math.Log(100) / 0.995, 0},
		{"kendall: M/M/inf, arrival_rate: 3", math.Log(100), 0},
		// A third wait, at the rate of service, so the response's tail is (1 + t/3) e^-t.
		{"kendall: M/M/2, arrival_rate: 1", 5.665960683793, math.Log(100.0 / 3)},
		{"kendall: M/M/1, arrival_rate: 2", none, none},
		{"kendall: M/D/1, arrival_rate: 0.5", none, none},
		{"kendall: M/M/1/5, arrival_rate: 0.5", none, none},
		{"kendall: M/M/1/inf/inf/LIFO, arrival_rate: 0.5", none, none},
	} {
		d := mustBuild(t, c.text+", service_rate: 1, horizon: 10, percentiles: [99, 100]").Describe()
		offered := d.Estimates
		if len(offered) != 2 || offered[0].Name != "response.each.p99" || offered[1].Name != "wait.each.p99" {
			t.Fatalf("%s offers %v", c.text, offered)
		}
		for i, want := range []float64{c.response, c.wait} {
			got := none
			if x := d.Quantile(offered[i].Metric, offered[i].Share); x != nil {
				got = *x
			}
			if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-9 {
				t.Errorf("%s: %s is %v, want %v", c.text, offered[i].Name, got, want)
			}
		}
	}
}

package report

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
)

// searched is a result with a quantile, data intervals and a chosen window at each point.
func searched(t *testing.T, points int) *result.Result {
	t.Helper()
	const point = `{"params": {}, "state": "not_met", "replications": 4000, "rule": "chebyshev", "confidence": 0.95,
		"window": {"warmup": 200, "horizon": 800, "steady": true, "rounds": [
			{"warmup": 50, "horizon": 200, "metric": "wait", "warmup_mean": 6, "window_mean": 8.5, "standard_error": 0.5, "needed": 3100},
			{"warmup": 100, "horizon": 400, "metric": "wait", "warmup_mean": 8.7, "window_mean": 9, "standard_error": 0.5, "agrees": true}]},
		"metrics": {"wait": {"derived": true, "n": 4000, "mean": 9, "ci_low": 8.9, "ci_high": 9.1, "data_ci_low": 6.54, "data_ci_high": 11.46}},
		"estimates": {"worst": {"value": 45, "ci_low": 44, "ci_high": 46, "half_width": 2.25, "data_ci_low": 33, "data_ci_high": 57,
			"expression": "quantile(wait, 0.99)", "target": {"relative": 0.01, "wanted": 0.45, "met": false}}},
		"warnings": [{"code": "few_values", "metric": "worst", "message": "worst has 40 values beyond it"}]}`
	text := `{"format": 1, "state": "done", "digest": "d", "points": [` + strings.Join(slices.Repeat([]string{point}, points), ",") + `]}`
	r, err := result.Read("result.json", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func written(t *testing.T, format string, r *result.Result) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, format, r, Options{Width: 140}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestPeopleSeeEstimatesFirstWithBothIntervalsAndTheWindow(t *testing.T) {
	for _, format := range []string{"table", "md", "html"} {
		for points, window := range map[int]string{1: "arm-up 200 and horizon 800, chosen in 2 rounds", 2: "800"} {
			text := written(t, format, searched(t, points))
			contains(t, text, "45.0", "± 1.0", "33 to 57", "6.5 to 11.5", "finite samples", "40 values beyond it", "✗", window)
			if strings.Index(text, "45.0") > strings.Index(text, "9.00") {
				t.Errorf("%s of %d points has the mean before the estimate:\n%s", format, points, text)
			}
		}
	}
	contains(t, written(t, "table", searched(t, 1)), "quantile(wait, 0.99)  ✗ cautious ±5%, wanted ±1%  [1]", "5% of the estimate")
	contains(t, written(t, "html", searched(t, 1)), "worst with its interval", "wait as the warm-up doubles", "3,100", "still shows", "does not show")
}

func TestAWindowThatWasNotFoundIsNotCalledChosen(t *testing.T) {
	for state, want := range map[string]string{result.NotMet: "the figures hold only for warm-up 200", result.Running: "trying warm-up 200"} {
		r := searched(t, 1)
		r.Points[0].State, r.Points[0].Window.Steady = state, false
		for _, format := range []string{"table", "md", "html"} {
			text := written(t, format, r)
			contains(t, text, want)
			if strings.Contains(text, "chosen in") || strings.Contains(text, ">chosen<") {
				t.Errorf("%s calls the window of a point that is %s chosen", format, state)
			}
		}
	}
}

func TestASweepLeadsWithThePooledPercentileAndOwnsUpToNoWarmup(t *testing.T) {
	r := searched(t, 2)
	for i := range r.Points {
		p := &r.Points[i]
		pooled := p.Estimates[0].Value
		p.Estimates[0].Name, p.Metrics[0].Name, p.Window.Steady = "wait.each.p99", "wait.p99", i == 0
		p.Metrics[0].Value.Target, pooled.Target, pooled.Offered = pooled.Target, nil, true
	}
	for _, format := range []string{"table", "md", "html"} {
		text := written(t, format, r)
		contains(t, text, "wait.each.p99", "wait.p99", "none found")
		if strings.Index(text, "wait.each.p99") > strings.Index(text, "wait.p99") {
			t.Errorf("%s leads with the percentile of each replication:\n%s", format, text)
		}
	}
}

func TestCSVGivesAnEstimateARowAndAddsColumnsAtTheEnd(t *testing.T) {
	read := func(r *result.Result) [][]string {
		rows, err := csv.NewReader(strings.NewReader(written(t, "csv", r))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		return rows
	}
	plain := searched(t, 1)
	plain.Points[0].Estimates, plain.Points[0].Window, plain.Points[0].Metrics[0].Value.DataInterval = nil, nil, result.DataInterval{}
	usual, rows := read(plain)[0], read(searched(t, 1))
	further := []string{"definition", "data_ci_low", "data_ci_high", "window_warmup", "window_horizon"}
	if usual[len(usual)-1] != "error" || !slices.Equal(rows[0], append(usual, further...)) || len(rows) != 3 {
		t.Fatalf("the columns are %q without estimates, and with them the rows are %q", usual, rows)
	}
	for name, want := range map[string]string{
		"metric": "worst", "mean": "45", "ci_high": "46", "half_width": "2.25", "n": "", "variance": "", "warnings": "few_values",
		"definition": "quantile(wait, 0.99)", "data_ci_low": "33", "window_horizon": "800",
	} {
		if got := rows[2][slices.Index(rows[0], name)]; got != want {
			t.Errorf("the estimate's %s is %q, want %q", name, got, want)
		}
	}
}

package plots_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/report/plots"
)

func TestACutSaysSo(t *testing.T) {
	const (
		queue   = "replications: 4\nparams: {load: 0.5}\nmodel: {kind: queueing, kendall: M/M/1, arrival_rate: load, service_rate: 1, horizon: 50}\n"
		metrics = "estimates: {e1: sd(y), e2: sd(y), e3: sd(y), e4: sd(y), e5: sd(y), e6: sd(y), e7: sd(y), e8: sd(y)}\n"
	)
	for _, c := range []struct{ study, section, want string }{
		{queue + "sweep: {load: {from: 0.1, to: 0.8, count: 15}}", "Stations", "shows 3 of the 15 points"},
		{queue + "sweep: {load: [0.1, 0.2]}", "Stations", ""},
		{fixed + "sweep: {a: {from: 1, to: 15, step: 1}}", "Distributions", "shows 3 of the 15 points"},
		{fixed + "sweep: {a: {from: 1, to: 15, step: 1}}\nbest: {maximize: y}", "The best point", "(the best 12 of 15)"},
		{fixed + metrics + "sweep: {a: [1, 2]}", "Across the sweep", "more metrics"},
	} {
		figures, err := plots.Of(run(t, c.study))
		i := slices.IndexFunc(figures, func(f plots.Figure) bool { return f.Section == c.section })
		if err != nil || i < 0 {
			t.Fatalf("no figure in %q: %v", c.section, err)
		}
		if got := figures[i].Title + figures[i].Caption; !strings.Contains(got, c.want) || c.want == "" && strings.Contains(got, "This section") {
			t.Errorf("%s says %q, want %q", c.section, got, c.want)
		}
	}
}

func TestAYesOrNoHasNoDistribution(t *testing.T) {
	titles, _, _ := draw(t, run(t, "replications: 200\nmodel: {kind: formula, inputs: {u: {dist: exponential, mean: 1}}, outputs: {late: u > 1, y: u}}"))
	if want := []string{"Histogram of y", "Distribution of y", "Survival of y"}; !slices.Equal(titles, want) {
		t.Errorf("got %q, want %q", titles, want)
	}
}

func TestTheMapComesFirst(t *testing.T) {
	titles, _, _ := draw(t, run(t, network+"  bottlenecks: true"))
	if want := []string{"The network", "Bottleneck links"}; len(titles) < 3 || !slices.Equal(titles[:2], want) {
		t.Errorf("got %q, want %q before the rest", titles, want)
	}
}

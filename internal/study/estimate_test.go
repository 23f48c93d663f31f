package study

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/revision"
)

func TestAnEstimateInTheWrongFormIsRefusedWithTheRightOne(t *testing.T) {
	const q = "estimates: {q: mean(x)}\n"
	doubling := "estimates:\n  e0: mean(x)\n"
	for i := range 40 {
		doubling += fmt.Sprintf("  e%d: e%d * e%[2]d\n", i+1, i)
	}
	for text, want := range map[string]string{
		"estimates: {q: 2 * x}":                                 "mean(x)",
		"estimates: {q: mean(x / y)}":                           "mean(a) / mean(b)",
		"estimates: {q: sd(x - mean(x))}":                       "combine the results",
		`estimates: {q: "quantile(x, 99)"}`:                     "write 0.99",
		`estimates: {q: "quantile(x, 1)"}`:                      "min and max",
		`estimates: {q: "quantile(x, mean(y))"}`:                "cannot depend on the replications",
		"estimates: {q: median(x)}":                             "quantile(M, 0.5)",
		"estimates: {q: mean(x.each)}":                          "write x,",
		"estimates: {q: mean(k)}":                               "is a parameter",
		"estimates: {q: mean(x), r: sd(q)}":                     "write q alone",
		"estimates: {r: 2 * q, q: mean(x)}":                     "before it is defined",
		"estimates: {x: mean(y)}":                               "already a metric's",
		"estimates: {k: mean(y)}":                               "already a parameter's",
		"estimates: {a.delta: mean(y)}":                         "cannot end in",
		"estimates: {q: [1]}":                                   "expression",
		"derive: {z: x - mean(x)}":                              `estimates: {NAME: "mean(M)"}`,
		"derive: {z: x.each}":                                   "only an estimate",
		"best: {minimize: sd(x)}":                               `estimates: {NAME: "sd(x)"}`,
		q + "derive: {z: x > q}":                                "cannot use the estimate",
		q + "distributions: [q]":                                "has no distribution",
		q + "precision: {metrics: [q.delta]}":                   "needs a baseline",
		q + "precision: {metrics: [q, q]}":                      "repeated",
		q + "precision: {rule: bernstein, bounds: [0, 1]}":      "use chebyshev or student",
		q + "precision: {metrics: {q: {absolute: 0.1, sd: 1}}}": `"sd" is for a metric's values`,
		doubling: "too long",
	} {
		_, _, err := load("params: {k: 1}"+uniform+text, nil, limit.Default())
		wantError(t, err, want)
	}
}

func TestWhichEstimatesAreTargets(t *testing.T) {
	const compared = "estimates: {q: k * sd(x), r: mean(y.delta)}\ncompare: {baseline: {k: 1}}\nsweep: {k: [1, 2]}\n"
	for text, want := range map[string]string{
		"estimates: {q: sd(x), c: 2 * k, r: q / c}":                                        "q r",
		"estimates: {c: 2 * k}":                                                            "x y",
		"estimates: {q: sd(x)}\nprecision: {metrics: [y]}":                                 "y",
		"estimates: {q: sd(x)}\nprecision: {metrics: {q: {}, x: {absolute: 0.1, sd: 1}}}":  "q x",
		"estimates: {q: sd(x)}\nprecision: {metrics: [x], rule: bernstein, bounds: [0,1]}": "x",
		compared: "q; q r",
		compared + "precision: {metrics: [q.delta, x]}": "x; q.delta x",
	} {
		_, plan := mustLoad(t, "params: {k: 1}"+uniform+text)
		var got []string
		for _, l := range plan.GetLayouts() {
			var names []string
			for _, target := range l.GetGoal().GetTargets() {
				names = append(names, cmp.Or(target.GetEstimate().GetName(), l.GetMetrics()[target.GetMetric()].GetName()))
			}
			got = append(got, strings.Join(names, " "))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s has the targets %q, want %s", text, got, want)
		}
	}
}

func TestEstimatesWaitForMetricsThatAreLearnt(t *testing.T) {
	s, plan := mustLoad(t, "model: {kind: command, run: [sim]}\nestimates: {r: mean(cost) / mean(units)}\nbest: {minimize: r}")
	if !plan.GetUnbound() {
		t.Fatal("the plan is bound")
	}
	for learnt, want := range map[string]string{"units cost": "", "cost": `unknown metric "units"`, "cost units r": "already a metric's"} {
		bound, err := s.knowing(strings.Fields(learnt))
		if err != nil {
			t.Fatal(err)
		}
		plan, err := bound.Plan(t.Context())
		if want != "" {
			wantError(t, err, want)
		} else if err != nil || plan.GetLayouts()[0].GetEstimates()[0].GetStatistics()[0].GetMetric() != 1 {
			t.Errorf("got %v and %v", plan, err)
		}
	}
}

func TestOnlyAStudyThatNamesAnEstimateNeedsAWorkerThatHasThem(t *testing.T) {
	const queue = "model: {kind: queueing, kendall: M/M/1, arrival_rate: 1, service_rate: 2, horizon: 9, percentiles: [99]}\n"
	lacking := Declared()
	delete(lacking, revision.Estimates)
	for text, needs := range map[string]bool{
		uniform + "# estimates: none":     false,
		uniform + "estimates: {q: sd(x)}": true,
		queue:                             false,
		queue + "precision: {metrics: [response.each.p99]}": true,
	} {
		s, plan := mustLoad(t, text)
		if how := revision.Of(plan, s.source).Differs(lacking); (how != "") != needs {
			t.Errorf("%s differs by %q", text, how)
		}
	}
}

package croupier_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier"
)

// exponential gives x a mean of k.
const exponential = `
params: {k: 1, p: 0.9}
model:
  kind: formula
  inputs: {u: {dist: exponential, mean: 1}, spike: {dist: bernoulli, p: 0.0001}, d: {dist: empirical, file: d.csv}}
  outputs: {x: k * u, flat: 3, rare: u + 100 * spike, measured: d}
derive: {centred: x - k, square: x^2}
`

func runExponential(t *testing.T, rest string) *croupier.Result {
	t.Helper()
	return runFrom(t, exponential+rest, map[string][]byte{"d.csv": []byte("1\n2\n4\n8\n9\n")}, nil)
}

func TestEstimatesAgreeWithTheoryAcrossASweep(t *testing.T) {
	res := runExponential(t, `
points: [{k: 1}, {k: 2, p: 0.5}, {k: 3}]
compare: {baseline: {k: 1}}
estimates:
  q: quantile(x, p)
  upper: tail_mean(x, p)
  excess: upper - q
  shape: mean(square) / variance(x)
  twice: 2 * k
  gain: q.delta / q
  mean_gain: mean(x.delta) / sd(x)
best: {maximize: q}
replications: 20000
`)
	for _, point := range res.Points {
		k, _ := point.Params["k"].(float64)
		p, _ := point.Params["p"].(float64)
		q := -math.Log(1 - p)
		for name, want := range map[string]float64{
			"q": k * q, "upper": k * (q + 1), "excess": k, "shape": 2, "twice": 2 * k, "gain": 1 - 1/k, "mean_gain": 1 - 1/k,
			"q.delta": (k - 1) * q, "excess.delta": k - 1, "twice.delta": 2 * (k - 1),
		} {
			// Twice the interval is four standard errors.
			e, found := point.Estimates[name]
			if !found || !(math.Abs(e.Value-want) <= e.High-e.Low && e.High-e.Low <= 0.2*want) {
				t.Errorf("at %v, %s is %+v, want %v", point.Params, name, e, want)
			}
		}
		if e := point.Estimates["shape.delta"]; !(e.High-e.Low < 1e-9) {
			t.Errorf("pairing does not cancel the noise in %+v", e)
		}
	}
	if res.Best == nil || !slices.Equal(res.Best.Candidates, []int{2}) {
		t.Errorf("the best is %+v", res.Best)
	}
}

func TestATailWithFewValuesRulesNoPointOut(t *testing.T) {
	res := runExponential(t, "sweep: {k: [1, 100]}\nestimates: {q: 'quantile(x, p)'}\nbest: {minimize: q}\nreplications: 500")
	if res.Best.Point != 0 || len(res.Best.Candidates) != 2 {
		t.Errorf("the best is %+v", res.Best)
	}
}

func TestAnEstimateIsWarnedOf(t *testing.T) {
	for _, c := range []struct {
		estimate, stopping string
		state              croupier.State
		codes              string
	}{
		{"quantile(x, 0.9)", "precision: {relative: 50%}", croupier.Met, ""},
		{"quantile(x, 0.9)", "precision: {relative: 50%, max: 1900}", croupier.NotMet, "few_values"},
		{"tail_mean(x, 0.1)", "replications: 1900", croupier.Fixed, "few_values"},
		{"quantile(x, 0.5)", "precision: {relative: 1e-7}", croupier.NotMet, "too_fine"},
		{"mean(centred)", "precision: {max: 1000}", croupier.NotMet, "near_zero"},
		{"2 * mean(flat)", "precision: {}", croupier.Met, "constant"},
		{"1 / sd(flat)", "replications: 100", croupier.Fixed, "missing"},
		{"sd(rare)", "replications: 1000", croupier.Fixed, "rare_input"},
		{"quantile(rare, 0.5)", "replications: 1000", croupier.Fixed, ""},
		{"mean(measured) / mean(x)", "replications: 10000", croupier.Fixed, "fitted_inputs"},
	} {
		point := runExponential(t, "estimates: {e: '"+c.estimate+"'}\n"+c.stopping).Points[0]
		var codes []string
		for _, w := range point.Warnings {
			if w.Metric == "e" {
				codes = append(codes, w.Code)
			}
		}
		if point.State != c.state || strings.Join(codes, " ") != c.codes {
			t.Errorf("%s with %s is %s, with %v", c.estimate, c.stopping, point.State, point.Warnings)
		}
	}
}

func TestTheWindowIsCheckedBehindAnEstimate(t *testing.T) {
	point := runFrom(t, `
model: {kind: queueing, kendall: M/M/1, arrival_rate: 0.9, service_rate: 1, horizon: 200}
estimates: {little: mean(in_system) / mean(response)}
replications: 200
`, nil, nil).Points[0]
	if !slices.ContainsFunc(point.Warnings, func(w croupier.Warning) bool { return w.Code == "not_steady" && w.Metric == "in_system" }) {
		t.Errorf("the warnings are %v", point.Warnings)
	}
}

func TestARaceAllowsForAJumpInAQuantile(t *testing.T) {
	// Every point's median is 0, though nearly half of their samples have a median of 1.
	res := runFrom(t, `
streams: independent
sweep: {t: {from: 1, to: 200, step: 1}}
model: {kind: formula, inputs: {u: {dist: uniform, min: 0, max: 1}}, outputs: {x: u < 0.4999}}
estimates: {q: "quantile(x, 0.5)"}
best: {minimize: t, subject_to: [q >= 0.5], within: 0.5}
precision: {metrics: [x], absolute: 1, max: 16384}
`, nil, nil)
	if res.Best != nil {
		t.Errorf("point %d is taken to have a median of 1", res.Best.Point)
	}
}

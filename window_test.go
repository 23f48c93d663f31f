package croupier_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier"
)

func TestABiasedWindowIsWarnedOfAndNoOther(t *testing.T) {
	const (
		cold  = "model: {kind: queueing, kendall: M/M/1, arrival_rate: 0.9, service_rate: 1, horizon: 200"
		life  = "model: {kind: states, start: up, horizon: 100, states: {up: {duration: {dist: exponential, mean: 200}, next: end}, end: {}}"
		trace = "model: {kind: queueing, horizon: 10, sources: [{to: s, trace: {arrivals: [0, 1, 2], services: [1, 1, 100]}}], stations: {s: {servers: inf}}"
		count = "\nreplications: 500"
	)
	for study, want := range map[string]string{
		cold + "}" + count:                      "not_steady response: exact steady-state value of 10",
		cold + ", steady_state: false}" + count: "",
		cold + "0, percentiles: [90]}\nprecision: {metrics: [response.p90], relative: 10%, min: 2000}":                     "not_steady response.p90: still drifts, by +",
		cold + "}\nderive: {slack: 100 - wait}\nprecision: {metrics: [slack], relative: 1%, min: 500}":                     "not_steady slack: exact steady-state value of 91",
		cold + "}\nderive: {slack: 100 - abs(wait)}\nprecision: {metrics: [slack], relative: 1%, min: 500}":                "not_steady slack: still drifts, by -",
		"model: {kind: queueing, kendall: M/M/1, arrival_rate: 0.5, service_rate: 1, warmup: 50, customers: 2000}" + count: "",
		"model: {kind: queueing, kendall: M/M/1, arrival_rate: 2, service_rate: 1, horizon: 100}" + count:                  "unstable queue.response: load of 2",
		"model: {kind: queueing, kendall: D/D/1, arrival_rate: 0.25, service_rate: 1, horizon: 1001}\nreplications: 2":     "",
		life + "}\nprecision: {metrics: [time], relative: 10%}":                                                            "censored time: would move by about +",
		life + "}\nprecision: {metrics: [end.ended], relative: 30%}":                                                       "",
		life + ", steady_state: false}\nprecision: {metrics: [time], relative: 10%}":                                       "",
		trace + "}\nreplications: 2": "censored response: about +33",
	} {
		result, err := croupier.RunText(t.Context(), study, nil, croupier.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := slices.DeleteFunc(result.Points[0].Warnings, func(w croupier.Warning) bool { return w.Code == "constant" })
		head, words, _ := strings.Cut(want, ": ")
		if (want == "") != (len(got) == 0) || want != "" && (got[0].Code+" "+got[0].Metric != head || !strings.Contains(got[0].Message, words)) {
			t.Errorf("%s\nwarned %v, want %q", study, got, want)
		}
	}
}

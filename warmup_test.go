package croupier_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier"
)

const (
	autoQueue   = "model: {kind: queueing, warmup: auto, service_rate: 1, "
	autoMachine = "model: {kind: states, warmup: auto, start: a, states: "
)

func TestAutoWarmupFindsTheSteadyState(t *testing.T) {
	for _, c := range []struct {
		study, metric string
		truth         float64
	}{
		{autoQueue + "kendall: M/M/1, arrival_rate: 0.8}\nprecision: {relative: 10%}", "response", 5},
		{autoQueue + "kendall: M/M/1, arrival_rate: 0.5}\nreplications: 50", "response", 2},
		{"model: {kind: queueing, warmup: auto, kendall: M/M/1, arrival_rate: 5e8, service_rate: 1e9}\nprecision: {relative: 10%}", "response", 2e-9},
		{autoQueue + "kendall: D/D/1, arrival_rate: 0.3}\nprecision: {metrics: [in_system]}", "in_system", 0.3},
		// Nobody is lost until the room has filled, which takes 150.
		{autoQueue + "kendall: M/M/1/150, arrival_rate: 2}\nprecision: {metrics: [loss], absolute: 0.05}", "loss", 0.5},
		{autoQueue + "kendall: M/M/1, arrival_rate: 0.5}\nderive: {off: response - 2}\nprecision: {metrics: [off], absolute: 0.2}", "off", 0},
		{autoMachine + "{a: {duration: 30, next: b}, b: {duration: 3, next: c}, c: {duration: {dist: exponential, mean: 1}, next: b}}}\nreplications: 100", "b.share", 0.75},
	} {
		result, err := croupier.RunText(t.Context(), c.study, nil, croupier.Options{})
		if err != nil {
			t.Fatal(err)
		}
		p := result.Points[0]
		got := p.Metrics[c.metric]
		warned := slices.ContainsFunc(p.Warnings, func(w croupier.Warning) bool { return w.Code == "unstable" || w.Code == "not_steady" })
		if allowed := max(got.High-got.Low, 0.005*c.truth); warned || !(math.Abs(got.Mean-c.truth) <= allowed) || p.Horizon != 4*p.Warmup || p.Warmup == 0 {
			t.Errorf("%s\ngave %v from %v to %v, want %v; warned %v", c.study, got.Mean, p.Warmup, p.Horizon, c.truth, p.Warnings)
		}
	}
}

func TestAutoWarmupGivesUpWhereThereIsNoSteadyState(t *testing.T) {
	// Each station could serve 1, but with no room between them they pass only 2/3.
	const blocked = "model: {kind: queueing, warmup: auto, sources: [{to: a, interarrival: {dist: exponential, rate: 0.8}}], stations: {" +
		"a: {service: {dist: exponential, mean: 1}, next: b}, b: {service: {dist: exponential, mean: 1}, capacity: 1, when_full: block}}}\n" +
		"precision: {metrics: [throughput]}"
	for study, words := range map[string]string{
		autoQueue + "kendall: M/M/1, arrival_rate: 1}\nreplications: 1e9":       "load of 1",
		autoMachine + "{a: {duration: 1, next: {a: 0.99, b: 0.01}}, b: {}}}":    `never leaves the state "b"`,
		autoMachine + "{a: {duration: 1, next: b}, b: {duration: 1, next: b}}}": `never leaves the state "b"`,
		blocked: "a.in_system grows in step",
	} {
		result, err := croupier.RunText(t.Context(), study, nil, croupier.Options{})
		if err != nil {
			t.Fatal(err)
		}
		p := result.Points[0]
		warned := slices.ContainsFunc(p.Warnings, func(w croupier.Warning) bool { return w.Code == "unstable" && strings.Contains(w.Message, words) })
		if p.State != "not_met" || !warned || p.Replications != 128 {
			t.Errorf("%s\nended %s after %d, and warned %v", study, p.State, p.Replications, p.Warnings)
		}
	}
}

func TestAutoWarmupIsRefusedWithTheRemedy(t *testing.T) {
	const queue, machine = autoQueue + "kendall: M/M/1, arrival_rate: 0.5", autoMachine + "{a: {duration: 1, next: a}}"
	for study, words := range map[string]string{
		queue + ", horizon: 10}":                        "remove horizon",
		queue + ", customers: 10}":                      "remove customers",
		queue + ", steady_state: false}":                "remove steady_state",
		machine + ", horizon: 10}":                      "remove horizon",
		machine + "}\nprecision: {metrics: [a.visits]}": "aim at a share",
		"model: {kind: queueing, warmup: auto, sources: [{to: s, trace: {arrivals: [0], services: [1]}}], stations: {s: {}}}": "draw the arrivals",
	} {
		if _, err := croupier.RunText(t.Context(), study, nil, croupier.Options{}); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s\ngave %v, want %q", study, err, words)
		}
	}
}

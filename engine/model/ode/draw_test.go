package ode

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// finals returns the first stock's final value in so many blocks of replications.
func finals(t *testing.T, text string, blocks int) (all []float64) {
	t.Helper()
	k := newKernel(t, text)
	for block := range blocks {
		out := newColumns(len(k.Describe().Metrics), k.Width())
		if err := k.Run(t.Context(), uint64(block*k.Width()), out); err != nil {
			t.Fatal(err)
		}
		all = append(all, out[0]...)
	}
	return all
}

func TestDrawsHaveTheirMoments(t *testing.T) {
	const stock, uniform = "stocks: {x: {initial: 0, rate: 0}}, ", "inputs: {m: {dist: uniform, min: 1, max: 3}}, let: {k: 2*m}, "
	for text, want := range map[string][2]float64{
		// A compound Poisson sum.
		stock + "events: [{every: {dist: exponential, rate: 4}, draw: {z: {dist: exponential, mean: 2}}, set: {x: x + z}}]": {8, 32},
		// Two events that are alike draw apart.
		stock + "events: [{at: 0, draw: {z: {dist: normal, mean: 0, sd: 1}}, set: {x: x + z}}, {at: 0, draw: {z: {dist: normal, mean: 0, sd: 1}}, set: {x: x + z}}]": {0, 2},
		// A random walk, whose parameter follows a let of the stock.
		stock + "let: {y: x + 1}, events: [{every: 0.25, draw: {z: {dist: normal, mean: y, sd: 1}}, set: {x: z}}]": {4, 4},
		stock + "events: [{when: t > 0.5, draw: {z: {dist: normal, mean: t, sd: 1}}, set: {x: z}}]":                {0.5, 1},
		stock + "events: [{every: 9, from: {dist: uniform, min: 0, max: 4}, set: {x: 1}}]":                         {0.25, 0.1875},
		// Mixtures over an input.
		uniform + stock + "events: [{every: {dist: exponential, rate: k}, set: {x: x + 1}}]": {4, 4 + 4.0/3},
		uniform + "stocks: {x: {initial: {dist: normal, mean: k, sd: 1}, rate: 0}}":          {4, 1 + 4.0/3},
	} {
		all := finals(t, "horizon: 1, max_step: 1, "+text, 64)
		mean, variance := stat.MeanVariance(all, nil)
		if math.Abs(mean-want[0]) > 4*math.Sqrt(want[1]/float64(len(all))) || math.Abs(variance/want[1]-1) > 0.12 {
			t.Errorf("%s: mean %v and variance %v, want %v", text, mean, variance, want)
		}
	}
}

func TestAnotherEventLeavesTheDrawsAlone(t *testing.T) {
	const head = "horizon: 3, stocks: {x: {initial: 0, rate: 0}, y: {initial: 0, rate: 0}}, events: ["
	const event = "{every: 1, draw: {z: {dist: normal, mean: 0, sd: 1}}, set: {x: x + z}}]"
	alone := finals(t, head+event, 1)
	for i, x := range finals(t, head+"{every: 0.5, draw: {z: {dist: normal, mean: 0, sd: 1}}, set: {y: z}}, "+event, 1) {
		if x != alone[i] || x == 0 {
			t.Fatalf("replication %d gave %v, and %v alone", i, x, alone[i])
		}
	}
}

func TestFromMovesTheFirstOfEvery(t *testing.T) {
	for timing, want := range map[string]values{
		"every: 0.25, from: 0":      {"n.final": 5, "last.final": 1},
		"every: 0.3, from: 0.1":     {"n.final": 4, "last.final": 1},
		"every: 0.7, from: 0.1":     {"n.final": 2, "last.final": 0.8},
		"every: 5, from: half":      {"n.final": 1, "last.final": 0.5},
		"every: half / 2, from: .3": {"n.final": 3, "last.final": 0.8},
		"every: 0.1, from: 2":       {"n.final": 0},
	} {
		expect(t, "horizon: 1, let: {half: 0.5}, stocks: {"+count+", last: {initial: 0, rate: 0}}, events: [{"+timing+", set: {n: n + 1, last: t}}]", 0, want)
	}
}

func TestMistakesInDrawsAndTimes(t *testing.T) {
	const head = "horizon: 1, stocks: {x: {initial: 1, rate: 0}}, events: ["
	for text, want := range map[string]string{
		"{every: {dist: exponential, rate: x}, set: {x: 0}}":               `cannot use "x"`,
		"{every: {dist: exponential, mean: q}, set: {x: 0}}":               "unknown name",
		"{every: 1, from: t, set: {x: 0}}":                                 `cannot use "t"`,
		"{every: 1, from: -1, set: {x: 0}}":                                "negative",
		"{at: 1, from: 0, set: {x: 0}}":                                    `this event has "at"`,
		"{at: 1, draw: {x: 1}, set: {x: 0}}":                               "already in use",
		"{at: 1, draw: {z: 1}, set: {x: 0}}, {at: 1, set: {x: z}}":         `unknown name "z"`,
		"{when: z > 1, draw: {z: 1}, set: {x: 0}}":                         `unknown name "z"`,
		"{at: 1, draw: {z: {dist: normal, mean: 0, sd: -x}}, set: {x: z}}": "at time 1",
	} {
		_, err := buildText(head + text + "]")
		if err == nil {
			err = newKernel(t, head+text+"]").Run(t.Context(), 0, newColumns(stockMetrics, 1))
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

package ode

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestObservationsFollowTheSolution(t *testing.T) {
	got := metrics(t, "horizon: 8, tolerance: 1e-9, observe: {step: 0.1}, stocks: {"+spring+"}")
	for i := range 81 {
		at := float64(i) / 10
		for name, want := range (values{"x": math.Sin(at), "v": math.Cos(at)}) {
			name += fmt.Sprint(".at", at)
			if g, found := got[name]; !found || !(math.Abs(g-want) < 1e-7) {
				t.Errorf("%s is %v, want %v", name, g, want)
			}
		}
	}
}

func TestAnObservationComesAfterTheEventsDueThen(t *testing.T) {
	for trigger, want := range map[string]values{
		"every: 0.1":     {"n.at0": 0, "n.at0.3": 3, "n.at0.3333333333333": 3, "n.at0.7": 7, "n.at1": 10},
		"every: 1/3":     {"n.at0.3": 0, "n.at0.3333333333333": 1, "n.at1": 3},
		"at: 0":          {"n.at0": 1},
		"at: 0.1 + 0.2":  {"n.at0": 0, "n.at0.3": 1},
		"when: t >= 0.7": {"n.at0.3": 0, "n.at0.7": 1},
	} {
		expect(t, "horizon: 1, observe: [0, 0.3, 1/3, 0.7, 1], stocks: {"+count+"}, events: [{"+trigger+", set: {n: n + 1}}]", 0, want)
	}
}

func TestObservingChangesNoOtherMetricNorDependsOnTheBlock(t *testing.T) {
	const model = "horizon: 10, inputs: {k: {dist: uniform, min: 0.1, max: 3}}, stocks: {x: {initial: 5, rate: -k*x}}, events: [{when: x < 1, set: {x: 5}}]"
	const rows, first = 20, 7
	run := func(text string, first uint64, rows int) columns {
		k := newKernel(t, text)
		out := newColumns(len(k.Describe().Metrics), rows)
		if err := k.Run(t.Context(), first, out); err != nil {
			t.Fatal(err)
		}
		return out
	}
	const observing = model + ", observe: {step: 0.25}"
	plain, observed := run(model, first, rows), run(observing, first, rows)
	if !slices.EqualFunc(plain, observed[:len(plain)], slices.Equal) {
		t.Errorf("the stock's metrics were %v, and became %v", plain, observed[:len(plain)])
	}
	if !slices.Equal(observed[len(observed)-1], plain[0]) {
		t.Errorf("the last observations are %v, and the final values %v", observed[len(observed)-1], plain[0])
	}
	for row := range rows {
		for m, alone := range run(observing, first+uint64(row), 1) {
			if alone[0] != observed[m][row] {
				t.Fatalf("metric %d of row %d is %v, and %v alone", m, row, observed[m][row], alone[0])
			}
		}
	}
}

package states

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

const repairable = "start: up, states: {up: {duration: {dist: exponential, rate: 1}, next: down}, down: {duration: {dist: exponential, rate: 3}, next: up}}"

func TestObservedStatesHaveTheirTransientProbabilities(t *testing.T) {
	const rows, window = 20_000, ", warmup: 0.25, horizon: 2"
	r := newRig(t, repairable+window+", observe: {step: 0.125}", rows)
	got := r.columns(t, 0)
	for at := 0.0; at <= 2; at += 0.125 {
		up, down, sum := got[fmt.Sprint("up.at", at)], got[fmt.Sprint("down.at", at)], 0.0
		for row := range rows {
			sum += up[row]
			if up[row]+down[row] != 1 {
				t.Fatalf("at %v the machine is in %v states", at, up[row]+down[row])
			}
		}
		if want := 0.75 + 0.25*math.Exp(-4*at); math.Abs(sum/rows-want) > 4*math.Sqrt(want*(1-want)/rows) {
			t.Errorf("up.at%v is %v, want %v", at, sum/rows, want)
		}
	}
	for name, plain := range newRig(t, repairable+window, rows).columns(t, 0) {
		if !slices.EqualFunc(plain, got[name], func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
			t.Errorf("observing changed %s", name)
		}
	}
	if r.Describe().Halves {
		t.Error("an observed machine is checked for a steady state")
	}
}

func TestAStateIsObservedAfterTheMovesDueThen(t *testing.T) {
	const chain = "start: a, states: {a: {duration: 0.1, next: b}, b: {duration: 0.2, next: c}, c: {duration: 0, next: d}, d: {}}"
	for end, wants := range map[string][]string{
		", observe: [0, 0.1, 0.29, 0.3, 1e6]":      {"a.at0", "b.at0.1", "b.at0.29", "d.at0.3", "d.at1000000"},
		", horizon: 0.3, observe: [0.1, 0.2, 0.3]": {"b.at0.1", "b.at0.2", "d.at0.3"},
	} {
		got := newRig(t, chain+end, 1).columns(t, 0)
		for _, name := range wants {
			if !slices.Equal(got[name], []float64{1}) {
				t.Errorf("with%s, %s is %v", end, name, got[name])
			}
		}
	}
}

func TestObserveCannotGoWithASoughtWarmup(t *testing.T) {
	if _, err := readMachine(repairable + ", warmup: auto, observe: [1]"); err == nil || !strings.Contains(err.Error(), "observe cannot go with warmup: auto") {
		t.Errorf("got %v", err)
	}
}

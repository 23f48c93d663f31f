package croupier_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier"
)

// In interacting, y has the variance 1 + 4 + 4: of a, of b, and of the two together.
const interacting = `
params: {k: 2}
model:
  kind: formula
  inputs:
    b: {dist: normal, mean: 0, sd: 1}
    a: {dist: normal, mean: 0, sd: 1}
    idle: {dist: uniform, min: 0, max: 1}
  outputs: {y: 1e9 + a + k*b + k*a*b, flat: 3, half: 'where(idle > 0.5, a + 2*b, 0/0)', never: log(-1 - idle)}
derive: {negated: -y}
`

// wantIndices holds each input's first and total index to five standard errors, and to a half-width.
func wantIndices(t *testing.T, got map[string]croupier.Indices, halfWidth float64, want map[string][2]float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("the indices are %v, want %v", got, want)
	}
	for input, truth := range want {
		for k, x := range []croupier.Figure{got[input].First, got[input].Total} {
			if !(math.Abs(x.Value-truth[k]) <= 2.5*x.HalfWidth && x.HalfWidth <= halfWidth) {
				t.Errorf("index %d of %s is %+v, want %v within ±%v", k, input, x, truth[k], halfWidth)
			}
		}
	}
}

func warnedOfIndices(p croupier.Point, metric, text string) bool {
	return slices.ContainsFunc(p.Warnings, func(w croupier.Warning) bool {
		return w.Code == "sensitivity" && w.Metric == metric && strings.Contains(w.Message, text)
	})
}

func TestIndicesAgreeWithTheoryAcrossASweep(t *testing.T) {
	res := runFrom(t, interacting+"sweep: {k: [0, 2]}\nprecision: {metrics: [y]}\nsensitivity: {metrics: [negated, flat, half]}", nil, nil)
	wantIndices(t, res.Points[0].Sensitivity["negated"], 0, map[string][2]float64{"a": {1, 1}, "b": {}, "idle": {}})
	p := res.Points[1]
	wantIndices(t, p.Sensitivity["negated"], 0.02, map[string][2]float64{"a": {1. / 9, 5. / 9}, "b": {4. / 9, 8. / 9}, "idle": {}})
	wantIndices(t, p.Sensitivity["half"], 0.02, map[string][2]float64{"a": {0.2, 0.2}, "b": {0.8, 0.8}, "idle": {}})
	if idle := p.Sensitivity["negated"]["idle"]; idle != (croupier.Indices{}) {
		t.Errorf("an unused input has %+v", idle)
	}
	if p.State != croupier.Met || !math.IsNaN(p.Sensitivity["flat"]["a"].Total.Value) || !warnedOfIndices(p, "flat", "no indices") || !warnedOfIndices(p, "half", "leave those out") {
		t.Errorf("the point is %+v", p)
	}
}

func TestIndicesUnderEachSampling(t *testing.T) {
	counts := map[string]uint64{}
	for _, sampling := range []string{"random", "sobol", "antithetic"} {
		p := runFrom(t, interacting+"precision: {metrics: [y]}\nsensitivity: {}\nsampling: "+sampling, nil, nil).Points[0]
		wantIndices(t, p.Sensitivity["y"], 0.02, map[string][2]float64{"a": {1. / 9, 5. / 9}, "b": {4. / 9, 8. / 9}, "idle": {}})
		counts[sampling] = p.Replications
	}
	if counts["sobol"] >= counts["random"] {
		t.Errorf("Sobol's points save nothing: %v", counts)
	}
}

func TestOtherRandomnessIsInTheVarianceAndHasNoIndex(t *testing.T) {
	const normal = "{dist: normal, mean: 0, sd: 1}"
	// In each, two dependent inputs give a variance of 2, and other draws as much again.
	inputs := "inputs: {m: " + normal + ", a: {dist: normal, mean: m, sd: 1}}"
	steps := "model: {kind: formula, " + inputs + ", steps: {count: 2, variables: {x: a}, draw: {z: " + normal + "}, set: {x: x + z}}, outputs: {y: x}}"
	for _, study := range []string{
		steps,
		steps + "\nsampling: sobol",
		"model: {kind: ode, horizon: 1, " + inputs + ", stocks: {x: {initial: {dist: normal, mean: 0, sd: sqrt(2)}, rate: a}}}\nderive: {y: x.final}",
	} {
		p := runFrom(t, study+"\nreplications: 4096\nsensitivity: {metrics: [y]}", nil, nil).Points[0]
		wantIndices(t, p.Sensitivity["y"], 0.05, map[string][2]float64{"a+m": {0.5, 0.5}})
	}
}

func TestSensitivityLeavesTheMetricsAndAFixedCountAlone(t *testing.T) {
	const study = interacting + "replications: 300\n"
	plain, asked := runFrom(t, study, nil, nil), runFrom(t, study+"sensitivity: {absolute: 0.001}", nil, nil)
	p := asked.Points[0]
	if p.State != croupier.Fixed || p.Replications != 300 || !reflect.DeepEqual(p.Metrics["y"], plain.Points[0].Metrics["y"]) || len(p.Sensitivity) != 4 {
		t.Errorf("with sensitivity the point is %+v, and without it %+v", p, plain.Points[0])
	}
	if plain.Digest == asked.Digest {
		t.Error("the digest leaves out the indices")
	}
}

func TestIndicesOutOfReachEndThePointUnmet(t *testing.T) {
	for metric, want := range map[string]string{"y": "raise precision.max", "never": "no replication gave it a value"} {
		p := runFrom(t, interacting+"precision: {metrics: [y], max: 6000}\nsensitivity: {absolute: 0.001, metrics: ["+metric+"]}", nil, nil).Points[0]
		if p.State != croupier.NotMet || !warnedOfIndices(p, metric, want) {
			t.Errorf("for %s the point is %s, with %v", metric, p.State, p.Warnings)
		}
	}
}

func TestAFailureWithInputsRedrawnIsLeftOut(t *testing.T) {
	const study = `
model:
  kind: formula
  inputs: {s: {dist: normal, mean: 1, sd: 1}, a: {dist: normal, mean: 0, sd: s}, b: {dist: normal, mean: 0, sd: 1}}
  outputs: {y: b + 0*a}
on_error: skip
replications: 1000
sensitivity: {}`
	p := runFrom(t, study, nil, nil).Points[0]
	wantIndices(t, p.Sensitivity["y"], 0.1, map[string][2]float64{"a+s": {}, "b": {1, 1}})
	if !warnedOfIndices(p, "y", "the model failed") {
		t.Errorf("the warnings are %v", p.Warnings)
	}
}

func TestIndicesFromEarlierWorkAreAFreshRuns(t *testing.T) {
	const now = interacting + "replications: 700\nsensitivity: {metrics: [y]}"
	fresh := runFrom(t, now, nil, nil)
	for was, reused := range map[string]uint64{"sensitivity: {metrics: [half, y]}": 333, "sensitivity: {metrics: [half]}": 0, "": 0} {
		res := runFrom(t, now, nil, runFrom(t, interacting+"replications: 333\n"+was, nil, nil).JSON)
		if res.Reused != reused || res.Digest != fresh.Digest || !reflect.DeepEqual(res.Points[0].Sensitivity, fresh.Points[0].Sensitivity) {
			t.Errorf("from %q it reused %d, with %v", was, res.Reused, res.Warnings)
		}
	}
}

// sumOf gives a model in which each of so many inputs has an equal share.
func sumOf(count int) string {
	var inputs, names []string
	for i := range count {
		names = append(names, fmt.Sprint("x", i))
		inputs = append(inputs, names[i]+": {dist: uniform, min: 0, max: 1}")
	}
	return fmt.Sprintf("model: {kind: formula, inputs: {%s}, outputs: {y: %s}}\n", strings.Join(inputs, ", "), strings.Join(names, " + "))
}

func TestIndicesOfMoreInputsThanKernelsAreKeptFor(t *testing.T) {
	const count = 40
	want := map[string][2]float64{}
	for i := range count {
		want[fmt.Sprint("x", i)] = [2]float64{1. / count, 1. / count}
	}
	wantIndices(t, runFrom(t, sumOf(count)+"replications: 4000\nsensitivity: {}", nil, nil).Points[0].Sensitivity["y"], 0.02, want)
}

func TestSensitivityRefuses(t *testing.T) {
	for study, want := range map[string]string{
		interacting + "sensitivity: true":                                         "takes a map",
		interacting + "sensitivity: {absolute: 2}":                                "between 0 and 1",
		interacting + "sensitivity: {metrics: []}":                                "no metric",
		interacting + "sensitivity: {metrics: [y, y]}":                            "repeated",
		interacting + "sensitivity: {metrics: [hlaf]}":                            `"half"`,
		interacting + "sensitivity: {metrics: [y.delta]}":                         "baseline",
		interacting + "sensitivity: {metrics: [s]}\nestimates: {s: sd(y)}":        "is an estimate",
		interacting + "sensitivity: {}\nsweep: {k: {from: 1, to: 2000, step: 1}}": "20000 in all",
		sumOf(501) + "sensitivity: {}":                                            "the limit is 500",
		"model: {kind: formula, outputs: {y: 1}}\nsensitivity: {metrics: [y]}":    "has none",
	} {
		if _, err := croupier.RunText(t.Context(), study, nil, croupier.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

package croupier_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier"
)

// parabola gives y a mean of 10k + 1. The controls x and square leave a hundredth of a unit of its variance.
const parabola = `
params: {k: 1}
model:
  kind: formula
  inputs: {z: {dist: normal, mean: 0, sd: 1}, noise: {dist: normal, mean: 0, sd: 0.1}, d: {dist: empirical, file: d.csv}}
  outputs: {x: k * (z + 10), y: k * (z + 10) + z^2 + noise, z2: z^2, measured: d, near: d + noise}
derive:
  square: z2
  gappy: y + 0 * log(near - measured)
`

var parabolaFiles = map[string][]byte{"d.csv": []byte("1\n2\n4\n8\n10\n")}

func TestControlledMeansAgreeWithTheoryAcrossASweep(t *testing.T) {
	res := runFrom(t, parabola+`
sweep: {k: [1, 2]}
compare: {baseline: {k: 1}}
estimates:
  sharp: controlled(y, x, 10*k, square, 1)
  inner: (sharp - 1) / controlled(x, x, 10*k)
  half: controlled(gappy, square, 1, x, 10*k)
best: {maximize: sharp}
replications: 10000
`, parabolaFiles, nil)
	for _, point := range res.Points {
		k, _ := point.Params["k"].(float64)
		for name, want := range map[string]float64{"sharp": 10*k + 1, "inner": 1, "sharp.delta": 10 * (k - 1), "half": 10*k + 1 + 0.1*math.Sqrt(2/math.Pi)} {
			if e := point.Estimates[name]; !(math.Abs(e.Value-want) <= e.High-e.Low+1e-12 && e.High-e.Low < 0.006) {
				t.Errorf("at %v, %s is %+v, want %v", point.Params, name, e, want)
			}
		}
	}
	if res.Best == nil || !slices.Equal(res.Best.Candidates, []int{1}) {
		t.Errorf("the best is %+v", res.Best)
	}
}

func TestAWrongControlEndsItsPointEarlyAndUnmet(t *testing.T) {
	point := runFrom(t, parabola+"estimates: {e: 'controlled(y, x, 11)'}\nprecision: {relative: 5%}\n", parabolaFiles, nil).Points[0]
	warned := slices.ContainsFunc(point.Warnings, func(w croupier.Warning) bool { return w.Code == "wrong_control" })
	if point.State != "not_met" || !warned || point.Replications > 10000 {
		t.Errorf("got %+v", point)
	}
}

func TestAControlledMeanStartsFromEarlierWork(t *testing.T) {
	const both = parabola + "estimates: {a: 'controlled(y, square, 1)', b: 'controlled(y, x, 10)'}\nreplications: 1000\n"
	const one = parabola + "estimates: {b: 'controlled(y, x, 10.001)'}\nreplications: 3000\n"
	fresh, continued := runFrom(t, one, parabolaFiles, nil), runFrom(t, one, parabolaFiles, runFrom(t, both, parabolaFiles, nil).JSON)
	if fresh.Digest != continued.Digest || fresh.Points[0].Estimates["b"] != continued.Points[0].Estimates["b"] || continued.Reused != 1000 {
		t.Errorf("got %+v, want %+v", continued, fresh)
	}
}

func TestBadControlsShowTheRightForm(t *testing.T) {
	for call, want := range map[string]string{
		"y, x":                             "write controlled(M, C, c)",
		"y, x, 10, square":                 "square has no true mean",
		"y, 10, x":                         "10 is a number",
		"y, x, mean(x)":                    "known beforehand",
		"y, x, square":                     "known beforehand",
		"y, 2*x, 20":                       "name it first",
		"y, x, 1/0":                        "must be finite",
		"y, x, 10, x, 11":                  "two different means",
		"y" + strings.Repeat(", x, 10", 9): "at most 8 controls",
	} {
		_, err := croupier.RunText(t.Context(), "model: {kind: formula, outputs: {x: 1, y: 2, square: 3}}\nestimates: {e: 'controlled("+call+")'}", nil, croupier.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("controlled(%s) gives %v, want %q", call, err, want)
		}
	}
}

package cli

import (
	"reflect"
	"testing"
)

func TestCheckSaysWhatWouldRun(t *testing.T) {
	swept := writeStudy(t, uniform+"sweep: {a: [1, 2, 3]}\nderive: {y: 2 * x}\nprecision: {metrics: [y], relative: 7%, absolute: 0.5, max: 9000}\n")
	wantWords(t, start(t, "check", swept).exits(exitDone).stdout.String(),
		"formula", "3, over a", "x, y", "100 to 9000 replications", "95% confidence", "y is within ±7% or ±0.5")

	got := decode[outline](t, start(t, "check", swept, "--format", "json", "--replications", "1e6").exits(exitDone).stdout.String())
	if want := []stopping{{Points: 3, Replications: 1e6, Confidence: 0.95, Rule: "chebyshev"}}; got.Points != 3 || !reflect.DeepEqual(got.Stopping, want) {
		t.Errorf("got %+v", got)
	}

	withData, _ := writeStudyWithData(t)
	wantWords(t, start(t, "check", withData).exits(exitDone).stdout.String(), "data.csv (8 bytes)", "1000 replications")
}

func TestCheckAbridgesItsTable(t *testing.T) {
	study := writeStudy(t, "model: {kind: brittle}\nsweep: {a: {from: 1, to: 30, step: 1}}\n")
	wantWords(t, start(t, "check", study).exits(exitDone).stdout.String(), "unstable at point 19 (a=20): it will snap", "and 10 more")
}

package cli

import (
	"path/filepath"
	"reflect"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/revision"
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

func TestWhatWasReadOfAFileIsSaid(t *testing.T) {
	study := writeStudy(t, "replications: 9\nmodel: {kind: formula, inputs: {x: {dist: empirical, file: calls.csv, column: talk, missing: -1}}, outputs: {y: x}}")
	data := writeFile(t, filepath.Join(filepath.Dir(study), "calls.csv"), "agent,talk\nAnn,0:02:00\nBo,-1\nMax,0:00:30\nAnn,0:01:10\nBo,0:00:50\nBo,0:01:35\n")
	const said = `calls.csv, column 2 ("talk"): 5 values from 30 to 120 s`
	for _, command := range []string{"check", "run"} {
		wantWords(t, start(t, command, study).exits(exitDone).stdout.String(), said)
		got := decode[struct{ Data []result.Reading }](t, start(t, command, study, "--format", "json").exits(exitDone).stdout.String())
		if len(got.Data) != 1 || got.Data[0].String() != said {
			t.Errorf("%s gave %v", command, got.Data)
		}
	}
	wantWords(t, start(t, "fit", data, "--dist", "normal", "--missing", "-1").exits(exitDone).stdout.String(), "column talk: 5 values in s", "min 30", "max 120")
}

func TestOnlyAPlainTableIsLeftOutOfTheFingerprint(t *testing.T) {
	for table, bears := range map[string]bool{
		"x,y\n1.5,2\n4,7\n2,3\n":         false,
		"x,who\n1.5,Max\n4,Bo\n2,Bo\n":   true,
		"x,y\n1.5,2\n4,7\n2,3\nNA,1\n":   true,
		"x    y\n1.5  2\n4    7\n2    3": true,
	} {
		study := writeStudy(t, "replications: 9\nmodel: {kind: formula, inputs: {x: {dist: empirical, file: t.csv, column: x}}, outputs: {y: x}}")
		writeFile(t, filepath.Join(filepath.Dir(study), "t.csv"), table)
		got := decode[struct{ Fingerprint map[string]string }](t, start(t, "run", study, "--format", "json").exits(exitDone).stdout.String())
		if _, stated := revision.Parse(got.Fingerprint)[revision.Data]; stated != bears {
			t.Errorf("%q has the fingerprint %v", table, got.Fingerprint)
		}
	}
}

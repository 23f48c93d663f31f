package cli

import (
	"os"
	"path/filepath"
	"testing"
)

func TestStateKnowsAStudyByItsContent(t *testing.T) {
	study, _ := writeStudyWithData(t)
	state := filepath.Join(t.TempDir(), "new", "state")
	want := start(t, "run", study, "--state", state, "--format", "json").exits(exitDone).answer().Digest

	moved, data := writeStudyWithData(t)
	start(t, "run", moved, "--state", state, "--seed", "2").exits(exitRefused, state, "1000 replications", "now with --seed 2")
	if got := start(t, "run", moved, "--state", state, "--threads", "3", "--format", "json").exits(exitDone, "already ended").answer(); got.Digest != want {
		t.Errorf("got %+v, want %s", got, want)
	}
	writeFile(t, data, "d\n2\n3\n7\n")
	start(t, "run", moved, "--state", state).exits(exitRefused, "data.csv differs")
	writeFile(t, study, readFile(t, study)+"seed: 4\n")
	start(t, "run", study, "--state", state).exits(exitRefused, "line 6")
}

func TestStateIgnoresTheOrderOfSettings(t *testing.T) {
	study, state := writeStudy(t, "params: {a: 1, b: 1}\nmodel: {kind: formula, inputs: {u: a}, outputs: {x: u + b}}\nreplications: 10\n"), t.TempDir()
	start(t, "run", study, "--state", state, "--set", "a=2", "--set", "b=3").exits(exitDone)
	start(t, "run", study, "--state", state, "--set", "b=3", "--set", "a=2").exits(exitDone, "already ended")
	start(t, "run", study, "--state", state, "--set", "b=2", "--set", "a=3").exits(exitRefused, "a=2", "a=3")
}

func TestStateLeavesOtherFoldersAlone(t *testing.T) {
	study := writeStudy(t, uniform)
	start(t, "run", study, "--state", "").exits(exitRefused, "empty")
	start(t, "run", study, "--state", study).exits(exitRefused, study)
	start(t, "run", study, "--state", filepath.Dir(study)).exits(exitRefused, "not empty", "study.yaml")
	if entries, err := os.ReadDir(filepath.Dir(study)); err != nil || len(entries) != 1 {
		t.Errorf("the folder now holds %v, %v", entries, err)
	}

	data := t.TempDir()
	server, _ := startCoordinator(t, "--data", data)
	server.interrupt().exits(exitDone)
	before := readFile(t, filepath.Join(data, coordinatorLog))
	start(t, "run", study, "--state", data).exits(exitRefused, "coordinator's")
	if readFile(t, filepath.Join(data, coordinatorLog)) != before {
		t.Error("the coordinator's log was changed")
	}
}

package cli

import (
	"path/filepath"
	"testing"
)

func TestEveryStarterRuns(t *testing.T) {
	for _, kind := range kindNames() {
		t.Run(kind, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "study.yaml")
			start(t, "init", kind, "--output", path).exits(exitDone)
			if printed := start(t, "init", kind).exits(exitDone).stdout.String(); printed != readFile(t, path) {
				t.Errorf("printed %q, wrote %q", printed, readFile(t, path))
			}
			start(t, "run", path).exits(exitDone)
		})
	}
}

func TestInitNeverOverwrites(t *testing.T) {
	path := writeStudy(t, "mine")
	start(t, "init", "formula", "--output", path).exits(exitRefused, "already exists")
	if got := readFile(t, path); got != "mine" {
		t.Errorf("the file became %q", got)
	}
}

package cli

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
)

func TestEveryStarterRuns(t *testing.T)                { runStarters(t, "--replications", "8") }
func TestSlowEveryStarterMeetsItsTargets(t *testing.T) { runStarters(t, underRace...) }

func runStarters(t *testing.T, flags ...string) {
	for _, kind := range engine.Names() {
		t.Run(kind, func(t *testing.T) {
			if k, _ := engine.Lookup(kind); k.Starter == "" {
				t.Skip("a kind of the tests' own")
			}
			path := filepath.Join(t.TempDir(), "study.yaml")
			start(t, "init", kind, "--output", path).exits(exitDone)
			if printed := start(t, "init", kind).exits(exitDone).stdout.String(); printed != readFile(t, path) {
				t.Errorf("printed %q, wrote %q", printed, readFile(t, path))
			}
			needed := map[string]string{"wasm": "model.wasm", "python": "model.py"}[kind]
			if needed == "" {
				start(t, append([]string{"run", path}, flags...)...).exits(exitDone)
			} else if said := start(t, "run", path).exits(exitRefused).stderr.String(); !strings.Contains(said, needed) {
				t.Errorf("said %q, want it to name the file that is yet to be made", said)
			}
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

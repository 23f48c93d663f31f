//go:build unix

package test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestSlowWorkThatCannotFitIsRefused(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 1)
	n := c.nodes[0]
	n.adopt(launch(t, exec.Command("env", append([]string{"GOMEMLIMIT=80MiB", binary}, c.arguments(n)...)...)))
	sweep := func(points string) string {
		return writeStudy(t, "sweep: {a: {from: 1, to: "+points+", step: 1}}\nreplications: 2\n"+
			"model: {kind: formula, inputs: {x: {dist: exponential, mean: 1}}, outputs: {y: a*x}}")
	}
	refused := func(study, reason string) {
		t.Helper()
		if said := c.start("submit", study, "--detach").exits(2).log(); !strings.Contains(said, reason) || !strings.Contains(said, "limit of 80 MiB") {
			t.Errorf("got %q, want %q", said, reason)
		}
	}
	refused(sweep("20000"), "split the sweep")
	table := writeStudy(t, "replications: 2\nmodel: {kind: formula, inputs: {x: {dist: empirical, file: data.txt}}, outputs: {y: x}}")
	must(t, os.WriteFile(filepath.Join(filepath.Dir(table), "data.txt"), []byte(strings.Repeat("1.5\n2.5\n", 400_000)), 0o600))
	if said := c.start("submit", table, "--detach").exits(2).log(); !strings.Contains(said, "data needs about 24 MiB") {
		t.Errorf("a table too large to read gave %q", said)
	}
	fits := sweep("8000")
	id := c.detach(fits)
	refused(fits, "when running studies have ended")
	c.start("cancel", id).exits(0)
	c.detach(fits)
}

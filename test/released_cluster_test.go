//go:build unix && released

package test

import (
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// sweptStudy returns the path of a quick study with a sweep, a data file, a
// comparison and stopping decisions, and the digest that the release gives it.
func sweptStudy(t *testing.T) (path, digest string) {
	t.Helper()
	path = writeStudy(t, `sweep: {sigma: [0.2, 0.5, 1]}
model:
  kind: formula
  inputs:
    z: {dist: lognormal, mu: 0, sigma: sigma}
    w: {dist: empirical, file: data.csv}
  outputs: {x: z * w, high: z > 1}
precision: {metrics: [x], relative: 2%}
best: {minimize: x}
`)
	writeFile(t, filepath.Join(filepath.Dir(path), "data.csv"), "w\n1.5\n2.25\n4\n")
	return path, releasedDigest(t, path)
}

func TestReleasedClientDrivesOurCluster(t *testing.T) {
	t.Parallel()
	study, digest := sweptStudy(t)
	c := startCluster(t, 1)
	c.startWorker()
	client := func(args ...string) string {
		t.Helper()
		return c.startReleased(args...).exits(0).output()
	}
	wantIn := func(output string, parts ...string) {
		t.Helper()
		for _, part := range parts {
			if !strings.Contains(output, part) {
				t.Errorf("%s is not in\n%s", part, output)
			}
		}
	}

	following := c.startReleased("submit", study, "--format", "json")
	following.wantDigest(digest)
	id := following.logged(`submitted as (\S+)`)
	c.startReleased("result", id, "--format", "json").wantDigest(digest)
	wantIn(client("status", id, "--format", "json"), id, `"done"`)
	wantIn(client("cluster", "--format", "json"), c.nodes[0].address, `"threads"`)

	few := strings.TrimSpace(client("submit", study, "--detach", "--replications", "50"))
	got, want := filepath.Join(t.TempDir(), "got.csv"), filepath.Join(t.TempDir(), "want.csv")
	client("result", few, "--wait", "--samples", got)
	startReleased(t, "run", study, "--replications", "50", "--samples", want).exits(0)
	if readFile(t, got) != readFile(t, want) {
		t.Errorf("the samples are\n%s\nand the release's own are\n%s", readFile(t, got), readFile(t, want))
	}

	endless := strings.TrimSpace(client("submit", study, "--detach", "--replications", "1e15"))
	wantIn(client("status", "--format", "json"), endless, `"running"`)
	client("cancel", endless)
	wantIn(client("list", "--format", "json"), id, few, endless, `"cancelled"`)

	backup := filepath.Join(t.TempDir(), "studies.backup")
	client("backup", backup)
	client("delete", id)
	c.startReleased("result", id).exits(2)
	client("restore", backup)
	c.startReleased("result", id, "--format", "json").wantDigest(digest)
}

func TestReleasedWorkerServesOurCoordinator(t *testing.T) {
	t.Parallel()
	study, digest := sweptStudy(t)
	c := startCluster(t, 1)
	worker := c.startReleased("worker", "--threads", "1")
	c.start("submit", study, "--format", "json").wantDigest(digest)

	// Its work pools with that of our worker.
	study, digest = longStudy(t)
	worker.signal(syscall.SIGSTOP)
	id := c.detach(study)
	c.advance(id, worker)
	worker.terminate("the released worker")
	c.finish(id, digest)
}

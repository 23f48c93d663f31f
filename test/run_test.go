//go:build unix

package test

import (
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestOneDigestOnAnyThreadsAndOnACluster(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, `sweep: {sigma: [0.2, 0.5, 1]}
model:
  kind: formula
  inputs: {z: {dist: lognormal, mu: 0, sigma: sigma}}
  outputs: {x: z, high: z > 1}
precision: {relative: 0.5%}
`)
	digest := start(t, "run", study, "--threads", "1", "--format", "json").exits(0).answer().Digest
	start(t, "run", study, "--threads", "2", "--format", "json").wantDigest(digest)
	start(t, "run", study, "--threads", "7", "--format", "json").wantDigest(digest)

	c := startCluster(t, 1)
	c.startWorker()
	c.startWorker()
	_, follower := c.submit(study)
	follower.wantDigest(digest)
}

// somePooled matches progress that has counted replications, as text or as JSON.
// JSON comes at once, and text only after two seconds of work.
const somePooled = `% [1-9]\S* replications|"replications":[1-9]`

func TestASignalPrintsWhatIsPooled(t *testing.T) {
	t.Parallel()
	for signal, progress := range map[syscall.Signal]string{syscall.SIGINT: "text", syscall.SIGTERM: "json"} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			study, saved := writeStudy(t, slowModel), filepath.Join(t.TempDir(), "result.json")
			run := start(t, "run", study, "--replications", "1e15", "--threads", "1", "--format", "json", "--output", saved, "--progress", progress)
			run.logged(somePooled)
			got := run.signal(signal).exits(130).answer()
			if got.State != "interrupted" || got.pooled() == 0 || readFile(t, saved) != run.output() {
				t.Fatalf("printed %+v, saved %s", got, readFile(t, saved))
			}
			if strings.ContainsAny(run.log(), "\x1b\r") {
				t.Errorf("progress off a terminal is %q", run.log())
			}
		})
	}
}

func TestTheBinaryNeedsNoCheckout(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"formula", "network"} {
		run := start(t, "run", writeStudy(t, start(t, "init", kind).exits(0).output()), "--replications", "100", "--format", "json")
		if got := run.exits(0).answer(); got.State != "done" || got.pooled() == 0 {
			t.Errorf("the %s starter gave %+v", kind, got)
		}
	}
}

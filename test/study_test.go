//go:build unix

package test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// slowModel costs enough that a replication's time is mostly the model's.
const slowModel = `model:
  kind: formula
  inputs:
    u: {dist: gamma, shape: 2.5, scale: 1}
    v: {dist: normal, mean: 0, sd: 1}
  outputs:
    x: sin(u) * cos(v) + u^v
`

// long is a study that keeps one thread busy for about a second, whatever the
// machine, with its digest from an undisturbed run.
var long struct {
	sync.Mutex
	text, digest string
}

// longStudy returns the path of a study that lasts long enough to be disturbed,
// and the digest that it must give all the same.
func longStudy(t *testing.T) (path, digest string) {
	t.Helper()
	const pilotCount, wanted = 2e6, time.Second
	long.Lock()
	defer long.Unlock()
	if long.digest == "" {
		pilot := start(t, "run", writeStudy(t, slowModel), "--threads", "1", "--replications", fmt.Sprint(pilotCount)).exits(0)
		count := pilotCount * wanted.Seconds() / max(pilot.cmd.ProcessState.UserTime().Seconds(), 0.01)
		long.text = fmt.Sprintf("%sreplications: %.0f\n", slowModel, count)
		long.digest = localDigest(t, writeStudy(t, long.text))
	}
	return writeStudy(t, long.text), long.digest
}

// drawingFrom is the text of a quick study that reads a file.
func drawingFrom(path string) string {
	return fmt.Sprintf(`replications: 1000
model:
  kind: formula
  inputs: {z: {dist: empirical, file: %q, column: z}}
  outputs: {x: z}
`, path)
}

// heavyStudy returns the path of a quick study with a data file of that many MiB.
func heavyStudy(t *testing.T, mebibytes int) string {
	t.Helper()
	// Numbers alone make a plain table, which every release reads alike.
	data, note := []byte("z,note\n"), "1."+strings.Repeat("0", 1<<10-2)
	for row := range mebibytes << 10 {
		data = fmt.Appendf(data, "%d,%s\n", row, note)
	}
	study := writeStudy(t, drawingFrom("data.csv"))
	must(t, os.WriteFile(filepath.Join(filepath.Dir(study), "data.csv"), data, 0o600))
	return study
}

func localDigest(t *testing.T, study string) string {
	t.Helper()
	return start(t, "run", study, "--format", "json").exits(0).answer().Digest
}

// wantDigest waits for a command to print a whole result with this digest.
func (p *process) wantDigest(digest string) {
	p.t.Helper()
	if got := p.exits(0).answer(); got.State != "done" || got.Digest != digest || !strings.HasPrefix(digest, "sha256:") {
		p.t.Errorf("%q is %s with the digest %s, want %s", p.cmd.Args, got.State, got.Digest, digest)
	}
}

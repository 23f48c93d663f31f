//go:build unix && released

package test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

var buildRelease = sync.OnceValues(func() (folder string, err error) {
	var log strings.Builder
	cmd := exec.Command("../.ci/build-released.sh")
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("building the release: %w\n%s", err, &log)
	}
	return strings.TrimSpace(string(out)), nil
})

// releasedSource is the folder with the released commit's files.
func releasedSource(t *testing.T) string {
	t.Helper()
	folder, err := buildRelease()
	must(t, err)
	return folder
}

func releasedBinary(t *testing.T) string {
	t.Helper()
	return filepath.Join(releasedSource(t), "bin", "croupier")
}

// startReleased is start, with the released binary in place of ours.
func startReleased(t *testing.T, args ...string) *process {
	t.Helper()
	return launch(t, exec.Command(releasedBinary(t), args...))
}

// startReleased runs a command of the released binary against this cluster.
func (c *cluster) startReleased(args ...string) *process {
	c.t.Helper()
	return startReleased(c.t, append(args, "--coordinator", strings.Join(c.addresses(), ","))...)
}

// bootReleased is boot, with the released binary. To upgrade a node, end it and boot it.
func (c *cluster) bootReleased(nodes ...*node) {
	c.t.Helper()
	for _, n := range nodes {
		n.adopt(startReleased(c.t, c.arguments(n)...))
	}
}

func releasedDigest(t *testing.T, study string) string {
	t.Helper()
	return startReleased(t, "run", study, "--format", "json").exits(0).answer().Digest
}

//go:build unix && released

package test

import (
	"fmt"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestReleasedDataFolderAndBackupOpen(t *testing.T) {
	t.Parallel()
	quick, quickDigest := sweptStudy(t)
	slow, _ := longStudy(t)
	slowDigest := releasedDigest(t, slow)

	c := newCluster(t, 1)
	c.bootReleased(c.nodes...)
	c.roles()
	worker := c.startReleased("worker", "--threads", "1")
	following := c.startReleased("submit", quick, "--format", "json")
	following.wantDigest(quickDigest)
	finished := following.logged(`submitted as (\S+)`)
	worker.signal(syscall.SIGSTOP)
	running := strings.TrimSpace(c.startReleased("submit", slow, "--detach").exits(0).output())
	told := c.advance(running, worker)
	worker.kill()
	backup := filepath.Join(t.TempDir(), "studies.backup")
	c.startReleased("backup", backup).exits(0)
	kill(c.nodes...)

	wantBoth := func(c *cluster) {
		c.t.Helper()
		c.start("result", finished, "--format", "json").wantDigest(quickDigest)
		c.wantKept(running, told)
		c.finish(running, slowDigest)
	}
	t.Run("data folder", func(t *testing.T) {
		upgraded := &cluster{t, c.nodes}
		upgraded.boot(c.nodes...)
		upgraded.roles()
		wantBoth(upgraded)
	})
	t.Run("backup", func(t *testing.T) {
		fresh := startCluster(t, 1)
		fresh.start("restore", backup).exits(0)
		wantBoth(fresh)
	})
}

func TestReleasedStateResumes(t *testing.T) {
	t.Parallel()
	study, _ := longStudy(t)
	digest, state := releasedDigest(t, study), t.TempDir()
	first := startReleased(t, "run", study, "--state", state, "--threads", "1", "--format", "json")
	awaitCheckpoint(t, state)
	pooled := first.signal(syscall.SIGINT).exits(130).answer().pooled()
	second := storedRun(t, study, state)
	second.wantDigest(digest)
	second.logged(fmt.Sprintf("resuming from %d replications", pooled))
}

func TestReleasedShardsMergeWithOurs(t *testing.T) {
	t.Parallel()
	swept, _ := sweptStudy(t)
	for _, study := range []string{swept, writeStudy(t, slowModel+"replications: 10000\n")} {
		digest := releasedDigest(t, study)
		part := func(start func(*testing.T, ...string) *process, shard string) string {
			path := filepath.Join(t.TempDir(), "part.json")
			start(t, "run", study, "--shard", shard, "--output", path).exits(0)
			return path
		}
		first := part(startReleased, "0/2")
		start(t, "merge", first, part(startReleased, "1/2"), "--format", "json").wantDigest(digest)
		start(t, "merge", first, part(start, "1/2"), "--format", "json").wantDigest(digest)
	}
}

func TestReleasedResultRenders(t *testing.T) {
	t.Parallel()
	study, digest := sweptStudy(t)
	saved := filepath.Join(t.TempDir(), "result.json")
	startReleased(t, "run", study, "--output", saved).exits(0)

	again := start(t, "report", saved, "--format", "json")
	again.wantDigest(digest)
	if lost := lostFields(fieldsOf(t, readFile(t, saved)), fieldsOf(t, again.output())); len(lost) > 0 {
		t.Errorf("the result lost %s", strings.Join(lost, ", "))
	}
	for _, format := range []string{"table", "csv", "md", "html"} {
		if got := start(t, "report", saved, "--format", format).exits(0).output(); !strings.Contains(got, "sigma") {
			t.Errorf("as %s, the result lacks its parameter:\n%s", format, got)
		}
	}
}

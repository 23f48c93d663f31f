//go:build unix

package test

import (
	"path/filepath"
	"syscall"
	"testing"
)

func TestSlowALoneNodeGrowsToThreeAndTheLeaderIsRemoved(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := newCluster(t, 3)
	first := c.through(c.nodes[0])
	first.boot(c.nodes[0])
	id, following := c.submit(study)
	worker := c.heldWorker()
	told := c.advance(id, worker)

	// A vote for a node that is not there would cost the majority.
	first.start("cluster", "add", c.nodes[1].address).exits(2).logged("cannot join")
	for _, n := range c.nodes[1:] {
		c.boot(n)
		first.start("cluster", "add", n.address).exits(0)
	}
	c.wantMembers(c.nodes...)

	// The node that is removed stays up, and those who name it must pass it by.
	leader, rest := c.roles()
	c.start("cluster", "remove", leader.address).exits(0)
	c.through(rest...).roles()
	c.through(leader, rest[0]).wantMembers(rest...)
	c.wantKept(id, told)
	worker.signal(syscall.SIGCONT)
	following.wantDigest(digest)
	leader.terminate("a removed member")
}

func TestSlowRecoveryAfterTwoOfThreeAreLost(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t, 3)
	id := c.detach(study)
	worker := c.heldWorker()
	told := c.advance(id, worker)
	worker.kill()

	_, followers := c.roles()
	survivor := followers[0]
	kill(c.nodes...)
	survivor.run(t, c.arguments(survivor, "--recover")...)
	alone := c.through(survivor)
	alone.wantMembers(survivor)
	alone.wantKept(id, told)

	// A lost member comes back under its old name, with a new disk.
	fresh := followers[1]
	fresh.data = t.TempDir()
	c.boot(fresh)
	alone.start("cluster", "add", fresh.address).exits(0)
	alone.wantMembers(survivor, fresh)
	c.through(fresh).finish(id, digest)
}

func TestSlowABackupCarriesOnInAFreshCluster(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	quick, backup := heavyStudy(t, 5), filepath.Join(t.TempDir(), "backup")
	old := startCluster(t, 1)
	id := old.detach(study)
	worker := old.heldWorker()
	told := old.advance(id, worker)
	worker.kill()
	quickID := old.detach(quick)
	old.start("backup", backup).exits(0)
	kill(old.nodes...)

	c := startCluster(t, 3)
	_, followers := c.roles()
	c.through(followers[0]).start("restore", backup).exits(0)
	c.wantKept(id, told)
	c.finish(id, digest)
	c.start("result", quickID, "--wait", "--format", "json").wantDigest(localDigest(t, quick))

	// Restoring again sets nothing back.
	c.start("restore", backup).exits(0)
	c.start("result", id, "--format", "json").wantDigest(digest)
}

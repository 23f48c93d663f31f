//go:build unix

package test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestSlowAFollowerReturnsAfterCompaction(t *testing.T) {
	t.Parallel()
	study := heavyStudy(t, 50)
	local := start(t, "run", study, "--format", "json")
	c := startCluster(t, 3)
	digest := local.exits(0).answer().Digest
	leader, followers := c.roles()
	away, relay := followers[0], followers[1]
	kill(away)
	id := c.through(relay).detach(study)
	leader.awaitSnapshot()

	c.boot(away)
	away.logged("Installed remote snapshot")
	c.roles()
	kill(leader)
	c.through(away).finish(id, digest)

	// Alone, it shows that its own copy is whole.
	kill(away, relay)
	away.run(t, c.through(away).arguments(away, "--recover")...)
	c.through(away).start("result", id, "--format", "json").wantDigest(digest)
}

func TestSlowAFollowerReturnsWithAnEmptyDisk(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t, 3)
	id := c.detach(study)
	worker := c.heldWorker()
	told := c.advance(id, worker)
	worker.kill()

	// The leader still believes that the follower holds its log.
	leader, followers := c.roles()
	wiped := followers[0]
	kill(wiped)
	wiped.data = t.TempDir()
	c.boot(wiped)
	c.roles()

	// With the others down, it must not take itself for a new cluster.
	kill(c.nodes...)
	wiped.data = t.TempDir()
	c.boot(wiped)
	c.through(wiped).start("submit", study, "--detach").exits(1).logged("no leader")
	c.boot(leader, followers[1])
	c.roles()
	if strings.Contains(wiped.log(), "founded") {
		t.Error("it founded a cluster")
	}

	kill(leader)
	c.through(wiped).wantKept(id, told)
	c.through(wiped).finish(id, digest)
}

// cramp starts a node with room for a few MiB, and returns the way to make more.
// Where no file system can be mounted, a limit of fileBytes on each file stands in for one.
func (c *cluster) cramp(n *node, fileBytes int) (makeRoom func()) {
	t := c.t
	t.Helper()
	if os.Geteuid() != 0 || exec.Command("mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", n.data).Run() != nil {
		t.Log("limiting the size of files")
		script := fmt.Sprintf(`ulimit -f %d && exec "$@"`, fileBytes/512)
		n.adopt(launch(t, exec.Command("sh", append([]string{"-c", script, "sh", binary}, c.arguments(n)...)...)))
		return func() {}
	}
	t.Cleanup(func() { must(t, exec.Command("umount", n.data).Run()) })
	c.boot(n)
	return func() { must(t, exec.Command("mount", "-o", "remount,size=64m", n.data).Run()) }
}

func TestSlowAFullDiskLosesNothingAcknowledged(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := newCluster(t, 1)
	lone := c.nodes[0]
	makeRoom := c.cramp(lone, 4<<20)
	id := c.detach(study)
	worker := c.heldWorker()
	told := c.advance(id, worker)
	worker.kill()

	heavy := heavyStudy(t, 10)
	refused := c.start("submit", heavy, "--detach")
	lone.exits(1).logged(`cannot write to \S+: .*(no space left|file too large).*make room`)
	if strings.Contains(lone.log(), "panic") {
		t.Error("the coordinator panicked")
	}
	if said := refused.exits(1).output(); said != "" {
		t.Errorf("a study that was not stored got the id %s", said)
	}

	makeRoom()
	c.boot(lone)
	c.wantKept(id, told)
	c.finish(id, digest)
	c.start("submit", heavy, "--format", "json").wantDigest(localDigest(t, heavy))
}

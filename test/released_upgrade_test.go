//go:build unix && released

package test

import (
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// A rollout is a released cluster of three, with a finished study, and a running
// one that released workers serve.
type rollout struct {
	*cluster
	// digests holds what each study must give, by its id.
	digests map[string]string
	running string
	workers []*process
	// told is the most progress that a client has heard of.
	told uint64
}

func startRollout(t *testing.T) *rollout {
	t.Helper()
	swept, sweptDigest := sweptStudy(t)
	// It must outlast every turn that the workers are given.
	long, _ := longStudy(t)
	slow := writeStudy(t, strings.TrimSpace(readFile(t, long))+" * 3\n")
	r := &rollout{cluster: newCluster(t, 3).probed(), digests: map[string]string{}}
	r.bootReleased(r.nodes...)
	awaitReady(r.nodes...)
	for range 2 {
		r.workers = append(r.workers, r.startReleased("worker", "--threads", "1"))
	}
	r.startReleased("result", r.add(swept), "--wait", "--format", "json").wantDigest(sweptDigest)
	for _, worker := range r.workers {
		worker.logged("joined a coordinator")
		worker.signal(syscall.SIGSTOP)
	}
	r.running = r.add(slow)
	r.work()
	return r
}

// add submits a study with the released client.
func (r *rollout) add(study string) (id string) {
	r.t.Helper()
	id = strings.TrimSpace(r.startReleased("submit", study, "--detach").exits(0).output())
	r.digests[id] = releasedDigest(r.t, study)
	return id
}

// work checks that no progress was lost, and that the workers make more.
func (r *rollout) work() {
	r.t.Helper()
	r.wantKept(r.running, r.told)
	r.told = r.advance(r.running, r.workers...)
}

// upgrade replaces a member as Kubernetes does a pod, and waits until it is ready.
func (r *rollout) upgrade(n *node) {
	r.t.Helper()
	n.terminate("a released member")
	r.boot(n)
	awaitReady(n)
	r.work()
}

// lead restarts leaders, each as the build that it is, until one of those wanted is elected.
func (r *rollout) lead(wanted ...*node) (leader *node) {
	r.t.Helper()
	eventually(r.t, "the wanted leader", func() bool {
		leader, _ = r.roles()
		if slices.Contains(wanted, leader) {
			return true
		}
		kill(leader) // A hand-over would always pick the same successor.
		leader.adopt(launch(r.t, exec.Command(leader.cmd.Path, r.arguments(leader)...)))
		awaitReady(r.nodes...)
		return false
	})
	return leader
}

// wantAllWhole lets the workers finish, and checks each study in the cluster and then on each member's own disk.
func (r *rollout) wantAllWhole() {
	r.t.Helper()
	wantAll := func(c *cluster) {
		r.t.Helper()
		c.wantStudies(slices.Collect(maps.Keys(r.digests))...)
		for id, digest := range r.digests {
			c.start("result", id, "--wait", "--format", "json").wantDigest(digest)
		}
		// A backup reads every file.
		c.start("backup", filepath.Join(r.t.TempDir(), "backup")).exits(0)
	}
	for _, worker := range r.workers {
		worker.signal(syscall.SIGCONT)
	}
	wantAll(r.cluster)

	// The upgraded cluster can fill an empty disk.
	r.nodes[0].wipe()
	r.boot(r.nodes[0])
	awaitReady(r.nodes...)
	r.roles()
	kill(r.nodes...)
	for _, n := range r.nodes {
		wantAll(r.alone(n))
		kill(n)
	}
}

func TestReleasedClusterUpgradesOneMemberAtATime(t *testing.T) {
	t.Parallel()
	for first := range 3 {
		t.Run(fmt.Sprintf("led by member %d", first), func(t *testing.T) {
			t.Parallel()
			r := startRollout(t)
			r.lead(r.nodes[first])
			for i, n := range slices.Backward(r.nodes) {
				r.upgrade(n)
				r.add(quickStudy(t, i))
			}
			r.wantAllWhole()
		})
	}
}

// outrun has a member miss so much that the others keep it only in their snapshots.
func (r *rollout) outrun(n *node) {
	r.t.Helper()
	n.terminate("a follower")
	id, study := r.without(n).compact()
	r.digests[id] = releasedDigest(r.t, study)
}

func TestReleasedFollowerFallsBehindOurSnapshot(t *testing.T) {
	t.Parallel()
	r := startRollout(t)
	late := r.nodes[0]
	r.upgrade(r.nodes[2])
	r.upgrade(r.nodes[1])
	r.lead(r.nodes[1:]...)
	r.outrun(late)
	r.bootReleased(late)
	late.logged("Installed remote snapshot")

	// The release reads what it was sent, and can lead with it.
	r.lead(late)
	r.work()
	r.upgrade(late)
	r.wantAllWhole()
}

func TestReleasedLeaderSendsUsItsSnapshot(t *testing.T) {
	t.Parallel()
	r := startRollout(t)
	late := r.nodes[2]
	r.upgrade(late)
	r.outrun(late)
	r.boot(late)
	late.logged("Installed remote snapshot")
	awaitReady(late)

	r.lead(late)
	r.work()
	r.upgrade(r.nodes[1])
	r.upgrade(r.nodes[0])
	r.wantAllWhole()
}

// wantBack starts a member with a conflicting tail, which must catch up and do its part.
func (c *cluster) wantBack(old *node, id, study string) {
	c.t.Helper()
	leader, _ := c.without(old).roles()
	c.boot(old)
	eventually(c.t, "the old leader to catch up", func() bool {
		if installs := strings.Count(old.log(), "Installed remote snapshot"); installs > 3 {
			c.t.Fatalf("it has installed the snapshot %d times", installs)
		}
		return old.standing().GetLastIndex() == leader.standing().GetLastIndex()
	})
	awaitReady(c.nodes...)

	// With one more member down, nothing commits without it.
	kill(leader)
	digest := localDigest(c.t, study)
	c.finish(id, digest)
	c.without(leader).roles()
	kill(old)
	c.alone(old).wantStudies(id)
	c.through(old).start("result", id, "--format", "json").wantDigest(digest)
}

// The release puts a whole upload in its log at once, so its tail can run past the next leader's snapshot.
func TestReleasedTailGivesWayToASnapshot(t *testing.T) {
	t.Parallel()
	for name, stuck := range map[string]bool{"sent after the upgrade": false, "installed before the upgrade": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newCluster(t, 3).probed()
			c.bootReleased(c.nodes...)
			old := c.strand(24 * entriesPerMiB)
			rest := c.without(old)
			if stuck {
				c.bootReleased(rest.nodes...)
			} else {
				c.boot(rest.nodes...)
			}
			id, study := rest.compact()
			if stuck {
				c.bootReleased(old)
				old.logged("(?s)Installed remote snapshot.*Installed remote snapshot")
				kill(old)
			}
			c.wantBack(old, id, study)
		})
	}
}

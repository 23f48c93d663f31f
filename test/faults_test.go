//go:build unix

package test

import (
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestOneDigestWithTheLeaderKilledAndThenEverything(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t, 3)
	id, following := c.submit(study)
	worker := c.heldWorker()
	c.advance(id, worker)

	leader, _ := c.roles()
	began := time.Now()
	kill(leader)
	told := c.advance(id, worker)
	t.Logf("more was pooled %v after the leader was killed", time.Since(began).Round(time.Millisecond))

	c.boot(leader)
	worker.kill()
	kill(c.nodes...)
	c.boot(c.nodes...)
	c.wantKept(id, told)
	c.startWorker()
	following.wantDigest(digest)
}

func TestSlowOneDigestWithAWorkerKilledAndOneFrozenPastItsLease(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t, 3)
	id, following := c.submit(study)

	// Each works alone, so the progress seen is its own and it holds a lease.
	killed := c.heldWorker()
	c.advance(id, killed)
	killed.kill()
	frozen := c.heldWorker()
	c.advance(id, frozen)
	api := c.dial()
	eventually(t, "the lease to lapse", func() bool {
		// An election in the meantime ends the lease as well.
		view, err := api.Cluster(t.Context())
		return err == nil && (len(view.GetWorkers()) == 0 || view.GetWorkers()[0].GetSilent())
	})

	// Another takes up its batch, so what it reports on waking is a repeat.
	other := c.heldWorker()
	c.advance(id, other)
	other.terminate("a worker")
	frozen.signal(syscall.SIGCONT)
	following.wantDigest(digest)
}

func TestSlowOneDigestAsAWorkerAndTheLeaderAreTerminated(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t, 3)
	id, following := c.submit(study)
	following.logged("worker") // It says why it waits.
	leaving := c.heldWorker()
	c.advance(id, leaving)
	leaving.terminate("a worker")
	staying := c.heldWorker()
	told := c.advance(id, staying)

	leader, rest := c.roles()
	leader.terminate("the leader").logged("handed over")
	c.wantKept(id, told)
	staying.signal(syscall.SIGCONT)
	following.wantDigest(digest)

	// The last but one leaves no majority, and the last nobody to hand over to.
	leader, rest = c.through(rest...).roles()
	rest[0].terminate("a follower")
	leader.terminate("a leader with no majority")
	staying.terminate("a worker with no coordinator")
}

func TestSlowOneDigestOverALinkThatDropsPackets(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t, 3)
	leader, followers := c.roles()
	bad := newLink(t)
	bad.target.Store(&leader.address)
	far := c.through(&node{link: bad}, followers[0])
	id, following := far.submit(study)
	worker := far.heldWorker()
	c.advance(id, worker)

	bad.dropping.Store(true)
	worker.signal(syscall.SIGCONT)
	following.wantDigest(digest)
}

// A frozen process closes nothing, so it is silent on every link at once.
func TestSlowOneDigestWithTheLeaderFrozenAndWoken(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t, 3)
	leader, followers := c.roles()
	c = c.through(leader, followers[0], followers[1])
	id, following := c.submit(study)
	worker := c.heldWorker()
	c.advance(id, worker)

	leader.signal(syscall.SIGSTOP)
	began := time.Now()
	c.through(followers...).advance(id, worker)
	t.Logf("more was pooled %v after the leader froze", time.Since(began).Round(time.Millisecond))

	leader.signal(syscall.SIGCONT)
	worker.signal(syscall.SIGCONT)
	following.wantDigest(digest)
	c.through(leader).start("result", id, "--wait", "--format", "json").wantDigest(digest)
}

func TestALoneCoordinatorCarriesOnFromItsDataAtANewAddress(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := newCluster(t, 1)
	lone := c.nodes[0]
	args := []string{"coordinator", "--listen", "127.0.0.1:0", "--data", lone.data}
	lone.run(t, args...)
	id, following := c.submit(study)
	worker := c.heldWorker()
	told := c.advance(id, worker)

	kill(lone)
	lone.run(t, args...)
	c.wantKept(id, told)
	worker.signal(syscall.SIGCONT)
	following.wantDigest(digest)
	if log := lone.terminate("a lone coordinator").log(); strings.Contains(log, "failed to accept") {
		t.Errorf("an orderly stop is logged as a failure:\n%s", log)
	}
}

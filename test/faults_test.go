//go:build unix

package test

import (
	"syscall"
	"testing"
)

func TestOneDigestWithAWorkerKilledAndOneFrozen(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t)
	id, follower := c.submit(study)

	// Each works alone, so the progress seen is its own and it holds a lease.
	killed := c.startWorker()
	c.awaitProgress(id, 0)
	killed.kill()
	pooled := c.soFar(id).pooled()
	frozen := c.startWorker()
	c.awaitProgress(id, c.awaitProgress(id, pooled))
	frozen.signal(syscall.SIGSTOP)

	c.startWorker()
	follower.wantDigest(digest)

	// What it reports on waking has been counted already.
	frozen.signal(syscall.SIGCONT).signal(syscall.SIGTERM).exits(0)
	c.start("result", id, "--format", "json").wantDigest(digest)
}

func TestOneDigestAsWorkersJoinLateAndLeave(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t)
	id, follower := c.submit(study)
	follower.logged("worker") // It says why it waits.
	first := c.startWorker()
	c.awaitProgress(id, 0)
	c.startWorker()
	first.signal(syscall.SIGTERM).exits(0)
	follower.wantDigest(digest)
	c.coordinator.signal(syscall.SIGTERM).exits(0)
}

func TestAKilledCoordinatorCarriesOnFromItsData(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	c := startCluster(t, "--data", t.TempDir())
	id, follower := c.submit(study)
	worker := c.startWorker()
	told := c.awaitProgress(id, 0)

	// With the worker held, what is there after the restart came from the disk.
	worker.signal(syscall.SIGSTOP)
	c.coordinator.kill()
	c.startCoordinator()
	if kept := c.soFar(id).pooled(); kept < told {
		t.Errorf("a client was told of %d replications, and %d were kept", told, kept)
	}
	worker.signal(syscall.SIGCONT)
	follower.wantDigest(digest)
}

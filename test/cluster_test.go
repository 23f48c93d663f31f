//go:build unix

package test

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"
)

// A cluster is a coordinator, and the way to reach it.
type cluster struct {
	t           *testing.T
	coordinator *process
	address     string
	flags       []string
}

// startCluster starts a coordinator on a free port, with no workers.
func startCluster(t *testing.T, flags ...string) *cluster {
	t.Helper()
	c := &cluster{t: t, address: "127.0.0.1:0", flags: flags}
	c.startCoordinator()
	return c
}

// startCoordinator starts the coordinator where it last listened.
func (c *cluster) startCoordinator() {
	c.t.Helper()
	c.coordinator = start(c.t, append([]string{"coordinator", "--listen", c.address}, c.flags...)...)
	c.address = c.coordinator.logged(`msg=listening address=(\S+)`)
}

// start runs a command against this cluster.
func (c *cluster) start(args ...string) *process {
	c.t.Helper()
	return start(c.t, append(args, "--coordinator", c.address)...)
}

func (c *cluster) startWorker() *process {
	c.t.Helper()
	return c.start("worker", "--threads", "1")
}

// submit returns the study's id, and the process that follows it.
func (c *cluster) submit(study string) (id string, follower *process) {
	c.t.Helper()
	follower = c.start("submit", study, "--format", "json")
	return follower.logged(`submitted as (\S+)`), follower
}

func (c *cluster) soFar(id string) answer {
	c.t.Helper()
	return c.start("result", id, "--format", "json").exits(0).answer()
}

// awaitProgress waits until more than count replications are pooled, and
// returns how many are. The study must not have ended by then, or a fault that
// followed would test nothing.
func (c *cluster) awaitProgress(id string, count uint64) uint64 {
	c.t.Helper()
	var got answer
	eventually(c.t, "progress", func() bool {
		got = c.soFar(id)
		return got.pooled() > count
	})
	if got.State != "running" {
		c.t.Fatalf("the study was %s too soon", got.State)
	}
	return got.pooled()
}

// slowModel costs enough that a replication's time is mostly the model's.
const slowModel = `model:
  kind: formula
  inputs:
    u: {dist: gamma, shape: 2.5, scale: 1}
    v: {dist: normal, mean: 0, sd: 1}
  outputs:
    x: sin(u) * cos(v) + u^v
`

// long is a study that keeps one thread busy for about two seconds, whatever
// the machine, with its digest from an undisturbed run.
var long struct {
	sync.Mutex
	text, digest string
}

// longStudy returns the path of a study that lasts long enough to be disturbed,
// and the digest that it must give all the same.
func longStudy(t *testing.T) (path, digest string) {
	t.Helper()
	const pilotCount, wanted = 1e6, 2 * time.Second
	long.Lock()
	defer long.Unlock()
	if long.digest == "" {
		pilot := start(t, "run", writeStudy(t, slowModel), "--threads", "1", "--replications", fmt.Sprint(pilotCount)).exits(0)
		count := pilotCount * wanted.Seconds() / max(pilot.cmd.ProcessState.UserTime().Seconds(), 0.01)
		long.text = fmt.Sprintf("%sreplications: %.0f\n", slowModel, count)
		long.digest = start(t, "run", writeStudy(t, long.text), "--format", "json").exits(0).answer().Digest
	}
	return writeStudy(t, long.text), long.digest
}

// wantDigest waits for a command to print a whole result with this digest.
func (p *process) wantDigest(digest string) {
	p.t.Helper()
	if got := p.exits(0).answer(); got.State != "done" || got.Digest != digest || !strings.HasPrefix(digest, "sha256:") {
		p.t.Errorf("%q gave %+v, want the digest %s", p.cmd.Args, got, digest)
	}
}

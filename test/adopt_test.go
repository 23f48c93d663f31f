//go:build unix

package test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// gated is a simulator of three replications. The first shows the metrics at
// once, and the others run until open is called.
type gated struct{ simulator }

func newGated(t *testing.T) gated {
	t.Helper()
	return gated{newSimulator(t, 3, `while [ $replication != 0 ] && [ ! -e "$notes/open" ]; do sleep 0.1; done; `+printSeed)}
}

func (g gated) open() { writeFile(g.t, filepath.Join(g.notes, "open"), "") }

// awaitRunning waits until the long replications have both run for so long.
func (g gated) awaitRunning(age time.Duration) {
	g.t.Helper()
	eventually(g.t, "the long replications", func() bool {
		info, err := os.Stat(filepath.Join(g.notes, "begun"))
		return err == nil && slices.Contains(g.begun(), "1") && slices.Contains(g.begun(), "2") && time.Since(info.ModTime()) > age
	})
}

// wantOnce waits for the study's end, and checks that each long replication was started once.
func (g gated) wantOnce(c *cluster, id string) {
	g.t.Helper()
	result := c.start("result", id, "--wait", "--format", "json").exits(0)
	if long := slices.DeleteFunc(g.begun(), func(r string) bool { return r == "0" }); !slices.Equal(long, []string{"1", "2"}) {
		g.t.Errorf("the long replications were started as %v, want each once", long)
	}
	result.wantDigest(localDigest(g.t, g.study))
}

func (p *process) awaitJoins(count int) {
	p.t.Helper()
	eventually(p.t, "the worker to join again", func() bool { return strings.Count(p.log(), "joined a coordinator") >= count })
}

func TestSlowNothingInProgressStartsAgain(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		size  int
		fault func(c *cluster, leader *node, g gated)
	}{
		"handover":      {3, func(_ *cluster, leader *node, _ gated) { leader.terminate("the leader") }},
		"killed leader": {3, func(_ *cluster, leader *node, _ gated) { kill(leader) }},
		"restart": {1, func(c *cluster, leader *node, _ gated) {
			kill(leader)
			c.boot(leader)
		}},
		"reports sent to a dying leader": {1, func(c *cluster, leader *node, g gated) {
			leader.signal(syscall.SIGSTOP)
			g.open()
			g.awaitRunning(3 * time.Second)
			kill(leader)
			c.boot(leader)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g, c := newGated(t), startCluster(t, test.size)
			leader, _ := c.roles()
			workers := []*process{c.commandWorker("a"), c.commandWorker("b"), c.commandWorker("c")}
			id := c.detach(g.study)
			g.awaitRunning(2 * time.Second)
			test.fault(c, leader, g)
			for _, w := range workers {
				w.awaitJoins(2)
			}
			g.open()
			g.wantOnce(c, id)
		})
	}
}

func TestSlowALinkThatWasDownCostsNothing(t *testing.T) {
	t.Parallel()
	g, c := newGated(t), startCluster(t, 1)
	flaky := &node{link: newLink(t)}
	flaky.target.Store(c.nodes[0].target.Load())
	worker := c.through(flaky).start("worker", "--threads", "2", "--allow-commands")
	id := c.detach(g.study)
	g.awaitRunning(2 * time.Second)
	c.commandWorker("idle")
	flaky.dropping.Store(true)
	worker.logged("gone silent")
	flaky.dropping.Store(false)
	worker.awaitJoins(2)
	g.open()
	g.wantOnce(c, id)
}

func TestSlowADrainingWorkerReportsToTheNextLeader(t *testing.T) {
	t.Parallel()
	g, c := newGated(t), startCluster(t, 1)
	worker := c.start("worker", "--threads", "2", "--allow-commands", "--drain", "10m")
	id := c.detach(g.study)
	g.awaitRunning(time.Second) // A report of quick work is not kept.
	api := c.dial()
	eventually(t, "the first replication to be committed", func() bool { return c.pooled(api, id) == 1 })
	worker.signal(syscall.SIGTERM).logged("finishing the replications in progress")
	kill(c.nodes...)
	g.open()
	c.boot(c.nodes...)
	worker.exits(0)
	g.wantOnce(c, id)
}

func TestSlowDrainingEndsAtItsLimitOrASecondSignal(t *testing.T) {
	t.Parallel()
	for drain, code := range map[string]int{"200ms": 0, "10m": 130} {
		g, c := newGated(t), startCluster(t, 1)
		worker := c.start("worker", "--threads", "2", "--allow-commands", "--drain", drain)
		c.detach(g.study)
		g.awaitRunning(0)
		worker.signal(syscall.SIGTERM).logged("finishing the replications in progress")
		if code != 0 {
			worker.signal(syscall.SIGTERM)
		}
		worker.exits(code)
	}
}

func TestSlowHeartbeatsPassADownload(t *testing.T) {
	t.Parallel()
	for _, slow := range []string{"the worker's link", "the follower's link"} {
		t.Run(slow, func(t *testing.T) {
			t.Parallel()
			study, c := heavyStudy(t, 2), startCluster(t, 2)
			id := c.detach(study)
			leader, followers := c.roles()
			entrance := leader
			if slow == "the follower's link" {
				entrance = followers[0]
			}
			// The download takes 8 s, which is longer than either end waits for a heartbeat.
			leader.outward.Store(&throttle{bytesPerSecond: 256 << 10})
			worker := c.through(entrance).startWorker()
			c.start("result", id, "--wait", "--format", "json").wantDigest(localDigest(t, study))
			if log := worker.log() + leader.log(); strings.Contains(log, "silent") || strings.Contains(log, "worker lost") {
				t.Errorf("a heartbeat was missed:\n%s", log)
			}
		})
	}
}

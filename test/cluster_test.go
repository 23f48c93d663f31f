//go:build unix

package test

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/internal/cluster/client"
)

// A node is one coordinator: its name, its disk and its present process.
type node struct {
	*process
	*link
	data string
	// flags are added to its command line.
	flags []string
}

// A cluster is the coordinators that a user names.
type cluster struct {
	t     *testing.T
	nodes []*node
}

// newCluster names coordinators, and starts none.
func newCluster(t *testing.T, size int) *cluster {
	c := &cluster{t: t}
	for range size {
		c.nodes = append(c.nodes, &node{link: newLink(t), data: t.TempDir()})
	}
	return c
}

// startCluster starts coordinators with no workers, and waits for a leader.
func startCluster(t *testing.T, size int) *cluster {
	t.Helper()
	c := newCluster(t, size)
	c.boot(c.nodes...)
	c.roles()
	return c
}

// through is the cluster as seen by a user who names only some of its nodes.
func (c *cluster) through(nodes ...*node) *cluster { return &cluster{c.t, nodes} }

// without is the cluster as seen by a user who names all of its nodes but one.
func (c *cluster) without(n *node) *cluster {
	return c.through(slices.DeleteFunc(slices.Clone(c.nodes), func(other *node) bool { return other == n })...)
}

func (c *cluster) addresses() (list []string) {
	for _, n := range c.nodes {
		list = append(list, n.address)
	}
	return list
}

// arguments is the command line of a node whose peers are this cluster.
func (c *cluster) arguments(n *node, flags ...string) []string {
	return append([]string{
		"coordinator", "--listen", "127.0.0.1:0", "--advertise", n.address, "--data", n.data, "--peers", strings.Join(c.addresses(), ","),
	}, slices.Concat(n.flags, flags)...)
}

func (c *cluster) boot(nodes ...*node) {
	c.t.Helper()
	for _, n := range nodes {
		n.run(c.t, c.arguments(n)...)
	}
}

func (n *node) run(t *testing.T, args ...string) {
	t.Helper()
	n.adopt(start(t, args...))
}

// adopt leads the node's address to a process, for as long as that lasts.
func (n *node) adopt(p *process) {
	p.t.Helper()
	target := p.logged(`msg=listening .*?address=(\S+)`)
	n.process = p
	n.target.Store(&target)
	go func() {
		<-p.ended
		n.target.CompareAndSwap(&target, nil)
	}()
}

func kill(nodes ...*node) {
	for _, n := range nodes {
		n.signal(syscall.SIGKILL)
	}
	for _, n := range nodes {
		<-n.ended
	}
}

// start runs a command against this cluster.
func (c *cluster) start(args ...string) *process {
	c.t.Helper()
	return start(c.t, append(args, "--coordinator", strings.Join(c.addresses(), ","))...)
}

// A roster is what the cluster command prints.
type roster struct {
	Leader  string
	Members []struct {
		Address   string
		Reachable bool
		LastIndex uint64 `json:"last_index"`
	}
}

// awaitRoster waits for a leader whose roster is as wanted.
func (c *cluster) awaitRoster(what string, wanted func(roster) bool) (r roster) {
	c.t.Helper()
	eventually(c.t, what, func() bool {
		p := c.start("cluster", "--format", "json")
		<-p.ended
		r = roster{}
		return json.Unmarshal([]byte(p.output()), &r) == nil && r.Leader != "" && wanted(r)
	})
	return r
}

// roles waits until these nodes all hold the same log, and one of them leads.
func (c *cluster) roles() (leader *node, followers []*node) {
	c.t.Helper()
	r := c.awaitRoster("a leader, and one log", func(r roster) bool {
		var indexes []uint64
		for _, m := range r.Members {
			if m.Reachable && slices.Contains(c.addresses(), m.Address) {
				indexes = append(indexes, m.LastIndex)
			}
		}
		return slices.Contains(c.addresses(), r.Leader) && len(indexes) == len(c.nodes) && slices.Min(indexes) == slices.Max(indexes)
	})
	i := slices.Index(c.addresses(), r.Leader)
	return c.nodes[i], slices.Delete(slices.Clone(c.nodes), i, i+1)
}

func (c *cluster) wantMembers(nodes ...*node) {
	c.t.Helper()
	var got []string
	for _, m := range c.awaitRoster("a leader", func(roster) bool { return true }).Members {
		got = append(got, m.Address)
	}
	if want := c.through(nodes...).addresses(); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		c.t.Fatalf("the members are %v, want %v", got, want)
	}
}

// dial is for polling, which would cost too much as a process each time.
func (c *cluster) dial() *client.Client {
	c.t.Helper()
	api, err := client.Dial(c.addresses(), client.Options{})
	must(c.t, err)
	c.t.Cleanup(func() { _ = api.Close() })
	return api
}

// submit returns the study's id, and the process that follows it.
func (c *cluster) submit(study string) (id string, following *process) {
	c.t.Helper()
	following = c.start("submit", study, "--format", "json")
	return following.logged(`submitted as (\S+)`), following
}

func (c *cluster) detach(study string) (id string) {
	c.t.Helper()
	return strings.TrimSpace(c.start("submit", study, "--detach").exits(0).output())
}

func (c *cluster) startWorker() *process {
	c.t.Helper()
	return c.start("worker", "--threads", "1")
}

// heldWorker starts a worker, and stops it until advance or a signal wakes it.
// A short study then outlasts any number of slow faults.
func (c *cluster) heldWorker() *process {
	c.t.Helper()
	worker := c.startWorker()
	worker.logged("joined a coordinator")
	return worker.signal(syscall.SIGSTOP)
}

// pooled is how many replications a client is told of, once there is a leader.
func (c *cluster) pooled(api *client.Client, id string) (count uint64) {
	c.t.Helper()
	eventually(c.t, "the study's status", func() bool {
		ctx, cancel := context.WithTimeout(c.t.Context(), patience)
		defer cancel()
		status, err := api.Status(ctx, id)
		if client.Unavailable(err) {
			return false
		}
		must(c.t, err)
		count = status.GetReplications()
		if status.GetPointsEnded() == status.GetPoints() {
			c.t.Fatal("the study ended too soon, so a fault would test nothing")
		}
		return true
	})
	return count
}

// advance lets held workers run in short turns until more is pooled, and returns
// the count. They are left held, with leases. One that held the next replication
// and had no turn would stall the count while the others finished the study.
func (c *cluster) advance(id string, workers ...*process) (count uint64) {
	c.t.Helper()
	api := c.dial()
	before := c.pooled(api, id)
	eventually(c.t, "progress", func() bool {
		for _, worker := range workers {
			worker.signal(syscall.SIGCONT)
			time.Sleep(5 * time.Millisecond / time.Duration(len(workers)))
			worker.signal(syscall.SIGSTOP)
		}
		count = c.pooled(api, id)
		return count > before
	})
	return count
}

// wantKept checks that nothing of which a client was told has been lost.
func (c *cluster) wantKept(id string, told uint64) {
	c.t.Helper()
	if kept := c.pooled(c.dial(), id); kept < told {
		c.t.Errorf("a client was told of %d replications, and %d were kept", told, kept)
	}
}

// finish has a new worker end the study, and checks its digest.
func (c *cluster) finish(id, digest string) {
	c.t.Helper()
	c.startWorker()
	c.start("result", id, "--wait", "--format", "json").wantDigest(digest)
}

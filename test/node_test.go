//go:build unix

package test

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// crawl is a rate at which heartbeats pass, and a file of some MiB outlasts a test.
const crawl = 20_000

// probed has the nodes serve /readyz, from their next start on.
func (c *cluster) probed() *cluster {
	for _, n := range c.nodes {
		n.flags = []string{"--http", "127.0.0.1:0"}
	}
	return c
}

// readyz returns the status and the text with which a probed node answers.
func (n *node) readyz() (code int, text string) {
	n.t.Helper()
	address := n.logged(`msg="serving http" .*?address=(\S+)`)
	response, err := (&http.Client{Timeout: patience}).Get("http://" + address + "/readyz")
	must(n.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	must(n.t, err)
	return response.StatusCode, string(body)
}

func awaitReady(nodes ...*node) {
	for _, n := range nodes {
		n.t.Helper()
		eventually(n.t, n.address+" to be ready", func() bool {
			code, _ := n.readyz()
			return code == http.StatusOK
		})
	}
}

// awaitUnready waits for a node to give a reason, and wants it never ready meanwhile.
func (n *node) awaitUnready(reason string) {
	n.t.Helper()
	eventually(n.t, n.address+" to say "+reason, func() bool {
		code, text := n.readyz()
		if code != http.StatusServiceUnavailable {
			n.t.Fatalf("/readyz says %d, want 503 and %q:\n%s", code, reason, text)
		}
		return regexp.MustCompile(reason).MatchString(text)
	})
}

// standing is a node's own word on its log. It is asked past its link, which may be slow.
func (n *node) standing() *pb.Standing {
	n.t.Helper()
	conn, err := wire.Dial(n.logged(`msg=listening .*?address=(\S+)`), grpc.WithTransportCredentials(insecure.NewCredentials()))
	must(n.t, err)
	defer conn.Close()
	response, err := pb.NewPeerServiceClient(conn).Probe(n.t.Context(), &pb.ProbeRequest{})
	must(n.t, err)
	return response.GetStanding()
}

// awaitMember waits until the cluster's account of a node is as wanted.
func (c *cluster) awaitMember(n *node, what string, wanted func(*pb.Member) bool) {
	c.t.Helper()
	api := c.dial()
	eventually(c.t, n.address+" to be "+what, func() bool {
		view, _ := api.Cluster(c.t.Context()) // With no answer there are no members.
		return slices.ContainsFunc(view.GetMembers(), func(m *pb.Member) bool { return m.GetAddress() == n.address && wanted(m) })
	})
}

// starve limits all that some nodes receive, whether it is sent to them or they ask for it.
func (c *cluster) starve(bytesPerSecond int, nodes ...*node) (relieve func()) {
	limit := &throttle{bytesPerSecond: bytesPerSecond}
	for _, n := range c.nodes {
		if slices.Contains(nodes, n) {
			n.inward.Store(limit)
		} else {
			n.outward.Store(limit)
		}
	}
	return func() {
		for _, n := range c.nodes {
			n.inward.Store(nil)
			n.outward.Store(nil)
		}
	}
}

func (n *node) awaitSnapshot() {
	n.t.Helper()
	n.logged("snapshot complete")
}

// hasEnded reports whether the process is gone.
func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// wipe ends a node, and gives it a new, empty disk.
func (n *node) wipe() {
	n.kill()
	n.data = n.t.TempDir()
}

// listed returns the ids of the studies, sorted.
func (c *cluster) listed() (ids []string) {
	c.t.Helper()
	statuses, err := c.dial().List(c.t.Context())
	must(c.t, err)
	for _, status := range statuses {
		ids = append(ids, status.GetStudy().GetId())
	}
	slices.Sort(ids)
	return ids
}

func (c *cluster) wantStudies(ids ...string) {
	c.t.Helper()
	if got, want := c.listed(), slices.Sorted(slices.Values(ids)); !slices.Equal(got, want) {
		c.t.Fatalf("the studies are %v, want %v", got, want)
	}
}

// alone makes a node that has ended the only member, so that it answers from its own disk.
func (c *cluster) alone(n *node) *cluster {
	c.t.Helper()
	n.run(c.t, c.arguments(n, "--recover")...)
	c.through(n).roles()
	return c.through(n)
}

// wantNoPanic checks that a process spoke for itself.
func (p *process) wantNoPanic() {
	p.t.Helper()
	if strings.Contains(p.log(), "goroutine ") {
		p.t.Errorf("%q panicked", p.cmd.Args)
	}
}

// quickStudy returns the path of a study that ends at once, and differs from those with other seeds.
func quickStudy(t *testing.T, seed int) string {
	t.Helper()
	return writeStudy(t, fmt.Sprintf("%sreplications: 100\nseed: %d\n", slowModel, seed))
}

// detachQuick submits that many quick studies, each of which is a few entries in the log.
func (c *cluster) detachQuick(count int) (ids []string) {
	c.t.Helper()
	api := c.dial()
	for seed := range count {
		id, err := api.Submit(c.t.Context(), &pb.Source{Text: readFile(c.t, quickStudy(c.t, seed))}, nil, false)
		must(c.t, err)
		ids = append(ids, id)
	}
	return ids
}

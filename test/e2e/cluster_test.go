//go:build e2e

package e2e

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	port  = ":7420"
	study = "testdata/study.yaml"
	// crawl is a worker's share of a core while the faults last. It lets a study
	// of a few seconds outlast them all, without ever standing still.
	crawl = 0.05
)

// A cluster is three coordinators and two workers, with TLS and tokens.
type cluster struct {
	*site
	client client
	// members holds the coordinators' addresses, in the same order.
	members               []string
	coordinators, workers []*container
}

func TestOneDigestThroughAPartitionAndNewAddresses(t *testing.T) {
	s := newSite(t)
	c := startCluster(s)
	c.client.awaitRoster("the cluster to form", c.whole)
	s.limit(c.workers, crawl)
	id, follower := c.client.submit(filepath.Base(study))
	local := s.start(spec{name: "local", args: []string{"run", filepath.Base(study), "--threads", "1", "--format", "json"}, mounts: []string{s.studyMount()}})
	c.client.pooled(id, 1)

	c.partitionLeader(id)

	// With the workers held, what is there after the move came from the volumes.
	s.pause(c.workers)
	told := c.client.pooled(id, 0)
	c.moveCoordinators()
	if kept := c.client.pooled(id, 0); kept < told {
		t.Errorf("a client was told of %d replications, and %d were kept", told, kept)
	}
	s.each(c.workers, "unpause")

	s.limit(c.workers, 1)
	want := s.parseResult(local.exits(0)).Digest
	if got := s.parseResult(follower.exits(0)).Digest; got != want {
		t.Errorf("the cluster's digest is %s, and the local run's %s", got, want)
	}
	c.client.awaitRoster("three reachable members and two workers", c.whole)
}

// partitionLeader cuts the leader off until the rest have made progress without
// it, and then waits for it to catch up.
func (c *cluster) partitionLeader(id string) {
	c.t.Helper()
	old := c.client.awaitRoster("a leader", c.whole).Leader
	leader := c.coordinators[slices.Index(c.members, old)]
	leader.cutOff()
	c.client.awaitRoster("a new leader with both workers", func(r roster) bool {
		return r.Leader != old && len(r.reachable()) == 2 && !r.member(old).Reachable && len(r.Workers) == len(c.workers)
	})
	c.client.pooled(id, c.client.pooled(id, 0)+1)

	leader.heal()
	healed := c.client.awaitRoster("the old leader to answer", c.whole)
	c.client.awaitRoster("the old leader to catch up", func(r roster) bool {
		return r.member(old).LastIndex > healed.member(healed.Leader).LastIndex
	})
}

// moveCoordinators stops them all, and starts them again on new addresses with
// their old names and volumes.
func (c *cluster) moveCoordinators() {
	c.t.Helper()
	var old []string
	for _, coordinator := range c.coordinators {
		old = append(old, coordinator.address())
	}
	c.stop(c.coordinators)
	for i, stopped := range c.coordinators {
		c.coordinators[i] = c.start(stopped.spec)
		if now := c.coordinators[i].address(); now == "" || slices.Contains(old, now) {
			c.t.Fatalf("%s is at %q, want an address other than %q", stopped.name, now, old)
		}
	}
	c.client.awaitRoster("a leader on a new address", func(r roster) bool { return slices.Equal(r.reachable(), c.members) })
}

func (c *cluster) whole(r roster) bool {
	return slices.Equal(r.reachable(), c.members) && len(r.Members) == len(c.members) && len(r.Workers) == len(c.workers)
}

// startCluster gives each container only the credentials of its role.
func startCluster(s *site) *cluster {
	s.t.Helper()
	c := &cluster{site: s}
	names := []string{"coordinator-0", "coordinator-1", "coordinator-2"}
	for _, name := range names {
		c.members = append(c.members, name+port)
	}
	all := strings.Join(c.members, ",")
	certs := filepath.Join(s.t.TempDir(), "certs")
	s.host(s.binary, append([]string{"certs", "--dir", certs}, names...)...)

	for _, name := range names {
		c.coordinators = append(c.coordinators, s.start(spec{
			name: name,
			args: []string{
				"coordinator", "--listen", "0.0.0.0" + port, "--advertise", name + port, "--peers", all, "--data", "/data",
				"--tls-ca", "/secrets/ca.pem", "--tls-cert", "/secrets/coordinator.pem", "--tls-key", "/secrets/coordinator-key.pem",
				"--token-file", "/secrets/token", "--worker-token-file", "/secrets/worker-token",
			},
			mounts: []string{
				s.volume(name, "/data"),
				s.copies("/secrets", certs, "ca.pem", "coordinator.pem", "coordinator-key.pem", "token", "worker-token"),
			},
		}))
	}
	connect := []string{"CROUPIER_COORDINATOR=" + all, "CROUPIER_TLS_CA=/secrets/ca.pem"}
	for _, name := range []string{"worker-0", "worker-1"} {
		c.workers = append(c.workers, s.start(spec{
			name:   name,
			args:   []string{"worker", "--threads", "1", "--token-file", "/secrets/worker-token"},
			env:    connect,
			mounts: []string{s.copies("/secrets", certs, "ca.pem", "worker-token")},
		}))
	}
	c.client = client{s, spec{
		args:   []string{"--token-file", "/secrets/token"},
		env:    connect,
		mounts: []string{s.copies("/secrets", certs, "ca.pem", "token"), s.studyMount()},
	}}
	return c
}

func (s *site) studyMount() string {
	s.t.Helper()
	return s.copies("/work", filepath.Dir(study), filepath.Base(study))
}

// copies returns a read-only mount at target of some of a folder's files.
func (s *site) copies(target, folder string, names ...string) string {
	s.t.Helper()
	contents := map[string][]byte{}
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(folder, name))
		must(s.t, err)
		contents[name] = content
	}
	return s.files(target, contents)
}

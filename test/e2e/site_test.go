//go:build e2e

package e2e

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// tidying is the time kept back from go test's timeout, which skips clean-up.
const tidying = time.Minute

// A site is one test's image, private network, volumes and containers.
type site struct {
	t *testing.T
	// ctx ends on an interrupt, or shortly before go test's timeout.
	ctx context.Context
	// id names the image and the network. It starts the name of everything else,
	// and is the label by which that is found and removed.
	id string
	// binary is the path of the croupier in the image.
	binary string
	// lastAddress only rises: no two containers ever have the same address.
	lastAddress netip.Addr
	containers  []*container
	// patience bounds every wait, so that a hang fails with the containers' logs.
	patience time.Duration
	// meanwhile, if set, is called between the polls of every wait. It must not wait itself.
	meanwhile func()
}

func newSite(t *testing.T) *site {
	t.Helper()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	t.Cleanup(stop)
	if deadline, ok := t.Deadline(); ok {
		ctx, stop = context.WithDeadline(ctx, deadline.Add(-tidying))
		t.Cleanup(stop)
	}
	s := &site{t: t, ctx: ctx, id: newID(), patience: 90 * time.Second}
	t.Cleanup(s.clear)
	s.tagImage()
	s.createNetwork()
	return s
}

func newID() string { return "croupier-e2e-" + strings.ToLower(rand.Text()[:8]) }

// createNetwork lets Docker pick a free subnet and then asks for that one, since
// addresses can be chosen only in a subnet that was asked for.
func (s *site) createNetwork() {
	s.t.Helper()
	create := []string{"network", "create", "--internal", "--label", s.id, s.id}
	s.docker(create...)
	subnet, err := netip.ParsePrefix(s.docker("network", "inspect", "--format", "{{(index .IPAM.Config 0).Subnet}}", s.id))
	must(s.t, err)
	s.docker("network", "rm", s.id)
	s.docker(append(create, "--subnet", subnet.String())...)
	s.lastAddress = subnet.Addr().Next() // The bridge's own.
}

// volume returns a mount at target of the volume that has this name, which is
// made on first use and outlives its containers.
func (s *site) volume(name, target string) string {
	return fmt.Sprintf("type=volume,source=%s-%s,target=%s,volume-label=%s", s.id, name, target, s.id)
}

// files returns a read-only mount at target of a folder with just these files,
// which any user in the container can read.
func (s *site) files(target string, contents map[string][]byte) string {
	s.t.Helper()
	folder := s.t.TempDir()
	must(s.t, os.Chmod(folder, 0o755))
	for name, content := range contents {
		path := filepath.Join(folder, name)
		must(s.t, os.WriteFile(path, content, 0o600))
		must(s.t, os.Chmod(path, 0o644))
	}
	return fmt.Sprintf("type=bind,readonly,source=%s,target=%s", folder, target)
}

// clear shows the logs if the test failed, and removes what bears the site's label.
func (s *site) clear() {
	var cancel context.CancelFunc
	s.ctx, cancel = context.WithTimeout(context.Background(), tidying)
	defer cancel()
	if s.t.Failed() {
		for _, c := range s.containers {
			c.showLog()
		}
	}
	for _, kind := range []struct{ list, remove string }{
		{"container ls --all", "container rm --force --volumes"},
		{"image ls", "image rm"},
		{"volume ls", "volume rm"},
		{"network ls", "network rm"},
	} {
		found, err := s.try("docker", append(strings.Fields(kind.list), "--quiet", "--filter", "label="+s.id)...)
		if err == nil && found != "" {
			_, err = s.try("docker", strings.Fields(kind.remove+" "+found)...)
		}
		if err != nil {
			s.t.Errorf("cleaning up: %v", err)
		}
	}
}

// try runs a program on this machine, with none of the caller's CROUPIER_ flags,
// and returns its trimmed output. An error holds what it logged.
func (s *site) try(program string, args ...string) (string, error) {
	cmd := exec.CommandContext(s.ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "CROUPIER_") })
	var log bytes.Buffer
	cmd.Stderr, cmd.WaitDelay = &log, time.Second
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s%s", cmd, err, out, &log)
	}
	return strings.TrimSpace(string(out)), nil
}

// host is try for a program that must succeed.
func (s *site) host(program string, args ...string) string {
	s.t.Helper()
	out, err := s.try(program, args...)
	must(s.t, err)
	return out
}

func (s *site) docker(args ...string) string {
	s.t.Helper()
	return s.host("docker", args...)
}

// eventually polls until check has no objection, and fails with the last one.
func (s *site) eventually(what string, check func() error) {
	s.t.Helper()
	began := time.Now()
	for err := check(); err != nil; err = check() {
		if time.Since(began) > s.patience || s.ctx.Err() != nil {
			s.t.Fatalf("gave up waiting for %s: %v", what, err)
		}
		time.Sleep(200 * time.Millisecond)
		if s.meanwhile != nil {
			s.meanwhile()
		}
	}
	s.t.Logf("waited %.1f s for %s", time.Since(began).Seconds(), what)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

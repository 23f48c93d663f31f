//go:build e2e

package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestComposeGivesTheLocalDigest(t *testing.T) {
	s := newSite(t)
	p := newComposeProject(s)
	p.scale(2)
	p.checkExposure()

	// A second `up` runs certs again, under a cluster that must go on working.
	p.scale(3)
	const short = "--replications=1000000"
	want := s.parseResult(s.host(s.binary, "run", study, short, "--format", "json")).Digest
	out, err := p.croupier("submit", filepath.Base(study), short)
	must(t, err)
	if got := s.parseResult(out).Digest; got != want {
		t.Errorf("the cluster's digest is %s, and the local run's %s", got, want)
	}
}

// A composeProject is deploy/compose under the site's name, with its image and free ports.
type composeProject struct {
	*site
	// prefix holds env's arguments: the variables, the program and its options.
	prefix []string
}

func newComposeProject(s *site) *composeProject {
	s.t.Helper()
	program := []string{"docker", "compose"}
	if _, err := s.try("docker", "compose", "version"); err != nil {
		program = []string{"docker-compose"}
	}
	content, err := os.ReadFile(study)
	must(s.t, err)
	_, studies, _ := strings.Cut(s.files("/work", map[string][]byte{filepath.Base(study): content}), "source=")
	p := &composeProject{s, slices.Concat([]string{
		"COMPOSE_PROJECT_NAME=" + s.id, "CROUPIER_IMAGE=" + s.id, "CROUPIER_WORKER_IMAGE=" + s.id,
		"CROUPIER_PORT_0=", "CROUPIER_PORT_1=", "CROUPIER_PORT_2=",
		"CROUPIER_STUDIES=" + strings.TrimSuffix(studies, ",target=/work"),
	}, program, []string{"--file", "../../deploy/compose/compose.yaml"})}
	s.t.Cleanup(p.down)
	return p
}

func (p *composeProject) compose(args ...string) (string, error) {
	return p.try("env", slices.Concat(p.prefix, args)...)
}

// croupier runs a command in the client service, and returns its JSON.
func (p *composeProject) croupier(args ...string) (string, error) {
	return p.compose(slices.Concat([]string{"run", "--rm", "-T", "croupier"}, args, []string{"--format", "json"})...)
}

// scale brings the project up, and waits for every member and worker.
func (p *composeProject) scale(workers int) {
	p.t.Helper()
	_, err := p.compose("up", "--detach", "--scale", fmt.Sprint("worker=", workers))
	must(p.t, err)
	p.eventually(fmt.Sprintf("three members and %d workers", workers), func() error {
		out, err := p.croupier("cluster")
		if err != nil {
			return err
		}
		var r roster
		must(p.t, json.Unmarshal([]byte(out), &r))
		if r.Leader == "" || len(r.reachable()) != 3 || len(r.Workers) != workers {
			return fmt.Errorf("the cluster is %+v", r)
		}
		return nil
	})
}

// checkExposure wants workers to hold just two files, and ports on loopback alone.
func (p *composeProject) checkExposure() {
	p.t.Helper()
	const (
		mounts = `{{range .Mounts}}{{if ne .Type "tmpfs"}}{{.Destination}} {{end}}{{end}}`
		hosts  = `{{range .NetworkSettings.Ports}}{{range .}}{{.HostIp}} {{end}}{{end}}`
	)
	if got := slices.Compact(p.inspectServices(mounts, "worker")); !slices.Equal(got, []string{"/certs"}) {
		p.t.Errorf("workers mount %q, want only /certs", got)
	}
	folder := p.t.TempDir()
	p.docker("cp", p.inspectServices("{{.Id}}", "worker")[0]+":/certs/.", folder)
	files, err := filepath.Glob(filepath.Join(folder, "*"))
	if want := []string{filepath.Join(folder, "ca.pem"), filepath.Join(folder, "worker-token")}; err != nil || !slices.Equal(files, want) {
		p.t.Errorf("workers hold %q (%v), want only the CA and their token", files, err)
	}
	if got := p.inspectServices(hosts); !slices.Equal(got, slices.Repeat([]string{"127.0.0.1"}, 3)) {
		p.t.Errorf("ports are published on %q, want one on 127.0.0.1 for each coordinator", got)
	}
}

// inspectServices returns the words that format gives for the services' containers, or for all.
func (p *composeProject) inspectServices(format string, services ...string) []string {
	p.t.Helper()
	ids, err := p.compose(append([]string{"ps", "--quiet"}, services...)...)
	must(p.t, err)
	return strings.Fields(p.docker(append([]string{"inspect", "--format", format}, strings.Fields(ids)...)...))
}

// down shows the logs if the test failed, and removes the project, even after an interrupt.
func (p *composeProject) down() {
	var cancel context.CancelFunc
	p.ctx, cancel = context.WithTimeout(context.Background(), tidying)
	defer cancel()
	if p.t.Failed() {
		logs, err := p.compose("logs", "--no-color")
		p.t.Logf("the project logged (error: %v):\n%s", err, logs)
	}
	if _, err := p.compose("--profile", "client", "down", "--volumes", "--remove-orphans"); err != nil {
		p.t.Errorf("cleaning up: %v", err)
	}
}

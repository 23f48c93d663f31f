//go:build e2e

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// An installation is a release's running pods, and a user with a port-forward.
type installation struct {
	*release
	coordinators, workers []pod
	user                  client
}

func TestOneDigestFromTheChartsPodsThroughScalingAndRestarts(t *testing.T) {
	s := newSite(t)
	in := &installation{release: render(s)}
	in.startCoordinators()
	file := in.followNotes()
	in.scale(1)
	id, follower := in.user.submit(file)
	local := s.start(spec{name: "local", args: []string{"run", filepath.Base(study), "--threads", "1", "--format", "json"}, mounts: []string{s.studyMount()}})
	in.progress(id)

	for _, n := range []int{4, 1} {
		in.scale(n)
		in.progress(id)
	}

	// A port-forward ends with its pod, and the user comes back for the result.
	s.docker("kill", follower.id)
	for i, old := range slices.Backward(in.coordinators) {
		in.evict(old)
		in.coordinators[i] = in.startPod(old.workload, i)
		in.coordinators[i].awaitReady()
		in.user.base.beside = in.coordinators[i].container
		in.progress(id)
	}

	in.awaitWhole()
	s.limit(containersOf(in.workers), 1)
	got := s.parseResult(s.start(in.user.command("result", "result", id, "--wait")).exits(0))
	if want := s.parseResult(local.exits(0)); got.Digest != want.Digest || len(got.Points) < 2 {
		t.Errorf("the pods gave %+v, and the local run of the sweep %+v", got, want)
	}

	// Liveness must outlast the majority, or a kubelet would restart the survivor.
	survivor := in.coordinators[0]
	in.evict(in.coordinators[1:]...)
	s.eventually("the survivor to be unready", func() error {
		passed, err := survivor.perform(survivor.main.Readiness)
		if passed {
			return fmt.Errorf("%s passes", survivor.main.Readiness.Get.Path)
		}
		return err
	})
	survivor.liveButUnready()
}

// startCoordinators holds the rest back until the first has been probed alone.
func (in *installation) startCoordinators() {
	in.t.Helper()
	set := in.find("StatefulSet", "")
	first := in.startPod(set, 0)
	if !first.answers("startup", first.main.Startup) {
		in.t.Fatal("the startup probe fails without a majority")
	}
	first.liveButUnready()
	if set.Spec.Policy != "Parallel" {
		in.t.Fatal("the first pod is not ready alone, so Kubernetes would never start the second")
	}
	in.coordinators = []pod{first}
	for i := 1; i < set.Spec.Replicas; i++ {
		in.coordinators = append(in.coordinators, in.startPod(set, i))
	}
	for _, p := range in.coordinators {
		p.awaitReady()
	}
}

func (p pod) liveButUnready() {
	p.site.t.Helper()
	if live, ready := p.answers("liveness", p.main.Liveness), p.answers("readiness", p.main.Readiness); !live || ready {
		p.site.t.Fatalf("without a majority %s has live=%t and ready=%t, want it live and not ready", p.name, live, ready)
	}
}

// followNotes sets the user up with the files and flags that the install notes
// give, and returns their name for the study. Sharing a pod's network stands in
// for the port-forward, which also reaches one pod on its loopback.
func (in *installation) followNotes() (file string) {
	in.t.Helper()
	submit := in.noted(`croupier submit (\S+) (.*--coordinator localhost:(\d+).*--tls-ca.*)`)[0]
	file, flags, port := submit[1], strings.Fields(submit[2]), submit[3]
	text, err := os.ReadFile(study)
	must(in.t, err)
	contents := map[string][]byte{file: text}
	for _, saved := range in.noted(`get secret (\S+) .*\{\.data\.(\S+)\}.*base64 \S+ > ([\w.-]+)`) {
		contents[saved[3]] = in.secret(saved[1], strings.ReplaceAll(saved[2], `\.`, "."))
	}

	target := in.coordinators[0]
	service := in.find("Service", in.noted(`port-forward service/(\S+).* ` + port + `\b`)[0][1])
	forwarded := false
	for _, p := range service.Spec.Ports {
		forwarded = forwarded || p.Port == port && target.port(p.Target) == port
	}
	if !forwarded || !service.selects(target.workload) {
		in.t.Fatalf("the Service %s does not lead to port %s of a coordinator", service.Metadata.Name, port)
	}
	in.user = client{in.site, spec{args: flags, mounts: []string{in.files("/work", contents)}, beside: target.container}}
	return file
}

// scale starts or evicts workers until there are n. The oldest go first, so the
// study ends on a worker that did not begin it.
func (in *installation) scale(n int) {
	in.t.Helper()
	if extra := len(in.workers) - n; extra > 0 {
		in.evict(in.workers[:extra]...)
		in.workers = in.workers[extra:]
	}
	for len(in.workers) < n {
		// It crawls from its first instant, or it could finish the study while the next starts.
		p := in.startPod(in.find("Deployment", ""), len(in.workers), "--cpus", fmt.Sprint(crawl/2))
		p.awaitReady()
		in.workers = append(in.workers, p)
	}
	in.awaitWhole()
}

func (in *installation) awaitWhole() {
	in.t.Helper()
	in.user.awaitRoster(fmt.Sprintf("every member, and workers to number %d", len(in.workers)), func(r roster) bool {
		return len(r.reachable()) == len(in.coordinators) && len(r.Workers) == len(in.workers)
	})
}

// progress waits for the study, still unfinished, to pool more than it has now.
func (in *installation) progress(id string) {
	in.t.Helper()
	in.user.pooled(id, in.user.pooled(id, 0)+1)
}

//go:build e2e && kube

package e2e

import (
	"fmt"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// long makes the study outlast a rollout, on workers that crawl.
const long = "--replications=200000000"

func TestKubeInstallEvictAndScale(t *testing.T) {
	k := newKube(newSite(t))
	_, err := k.call("POST", pods, fields{"metadata": fields{"name": "privileged"}, "spec": fields{
		"containers": []fields{{"name": "main", "image": "croupier:dev", "securityContext": fields{"privileged": true}}},
	}})
	if !refused(err, http.StatusForbidden) || !strings.Contains(err.Error(), "violates PodSecurity") {
		t.Fatalf("a privileged pod got %v, want a refusal by Pod Security", err)
	}
	must(t, k.helm("install", "croupier", chart, "--wait"))
	run := k.beginStudy()

	leader, _, _ := strings.Cut(run.awaitWorkers(2).Leader, ".")
	members := k.live("coordinator")
	other := members[slices.IndexFunc(members, func(p *placedPod) bool { return p.name != leader })]
	k.eventually("the leader's eviction", func() error { return k.askEviction(leader) })
	if err := k.askEviction(other.name); !refused(err, http.StatusTooManyRequests) {
		t.Fatalf("a second eviction got %v, want a refusal by the disruption budget", err)
	}
	k.eventually("the budget to allow the second eviction", func() error { return k.askEviction(other.name) })
	if !slices.ContainsFunc(k.live("coordinator"), func(p *placedPod) bool { return p.name == leader && p.ready && !slices.Contains(members, p) }) {
		t.Fatal("the second eviction was allowed before the first pod's successor was ready")
	}
	worker := k.live("worker")[0]
	must(t, k.askEviction(worker.name))
	k.awaitEnd(other, worker)
	run.awaitWorkers(2)
	run.progress()

	k.scale("Deployment", "croupier-worker", 4)
	run.awaitWorkers(4)
	run.progress()
	shrink := []string{"upgrade", "croupier", chart, "--set", "worker.replicas=1"}
	if err := k.helm(shrink...); err == nil || !strings.Contains(err.Error(), "conflict") {
		t.Errorf("an upgrade after scaling by hand got %v, and the manual says that it meets a conflict", err)
	}
	secrets := k.credentials()
	must(t, k.helm(append(shrink, "--force-conflicts", "--wait")...))
	k.wantCredentials(secrets)
	run.awaitWorkers(1)
	run.progress()
	run.finish()
}

func TestKubeUpgradeFromTheRelease(t *testing.T) {
	k := newKube(newSite(t))
	released := k.host("../../.ci/build-released.sh")
	image := k.id + ":released"
	k.docker("build", "--force-rm", "--no-cache", "--label", k.id, "--tag", image, "--file", filepath.Join(released, "deploy", "Dockerfile"), filepath.Join(released, "bin"))
	k.images = map[string]string{"croupier:released": image}
	must(t, k.helm("install", "croupier", filepath.Join(released, "deploy", "helm", "croupier"), "--set", "image.tag=released", "--wait"))
	run := k.beginStudy()
	secrets, old := k.credentials(), slices.Clone(k.placed)
	before := run.user.pooled(run.id, 1)
	run.must("backup", "/data/before.backup")

	k.meanwhile = func() {
		k.sync()
		// A member counts from its first readiness, since an election may make it unready later.
		if up := slices.DeleteFunc(k.live("coordinator"), func(p *placedPod) bool { return !p.wasReady }); len(up) < 2 {
			t.Fatalf("the rollout left %d coordinators, which is no majority", len(up))
		}
	}
	must(t, k.helm("upgrade", "croupier", chart, "--reuse-values", "--set", "image.tag=dev", "--wait"))
	k.awaitEnd(old...)
	run.awaitWorkers(2)
	k.wantCredentials(secrets)
	for _, p := range k.placed[len(old):] {
		if p.main.Image != "croupier:dev" || p.is("worker") && !slices.Contains(p.env, "CROUPIER_DRAIN=300s") {
			t.Errorf("after the upgrade %s runs %s with %q", p.name, p.main.Image, p.env)
		}
	}
	if after := run.user.pooled(run.id, 0); after < before {
		t.Errorf("the study had %d replications before the upgrade, and %d after", before, after)
	}
	run.progress()
	run.finish()

	k.meanwhile = k.sync
	run.goBack()
	run.finish()
}

// goBack follows the manual's way back to the first release.
func (r kubeStudy) goBack() {
	k := r.kube
	k.t.Helper()
	members, workers := k.live("coordinator"), k.live("worker")
	k.scale("StatefulSet", "croupier-coordinator", 0)
	k.awaitEnd(members...)
	claims := collection("v1", "PersistentVolumeClaim")
	k.send("DELETE", claims, nil)
	k.eventually("the claims to go", func() error {
		if left := list[object](k.plane, claims); len(left) > 0 {
			return fmt.Errorf("%d are left", len(left))
		}
		return nil
	})
	must(k.t, k.helm("rollback", "croupier", "--wait"))
	k.awaitEnd(workers...)
	r.awaitWorkers(2)
	r.must("restore", "/data/before.backup")
}

// scale makes the request of `kubectl scale`, after which the field is no longer Helm's.
func (k *kube) scale(kind, name string, replicas int) {
	k.t.Helper()
	k.send("PATCH", collection("apps/v1", kind)+"/"+name+"/scale?fieldManager=kubectl", fields{"spec": fields{"replicas": replicas}})
}

// credentials returns what the pods and users hold of the generated Secrets.
func (k *kube) credentials() map[string]string {
	k.refresh()
	held := maps.Clone(k.find("Secret", "croupier-tls").Data)
	maps.Copy(held, k.find("Secret", "croupier-tokens").Data)
	return held
}

func (k *kube) wantCredentials(want map[string]string) {
	k.t.Helper()
	if !maps.Equal(k.credentials(), want) {
		k.t.Error("the upgrade changed the credentials")
	}
}

func (k *kube) awaitEnd(ending ...*placedPod) {
	k.t.Helper()
	k.eventually("the old pods to end", func() error {
		if i := slices.IndexFunc(ending, func(p *placedPod) bool { return !p.ended }); i >= 0 {
			return fmt.Errorf("%s is running", ending[i].name)
		}
		return nil
	})
}

// A kubeStudy is a study on the installed chart, and the same study run locally.
type kubeStudy struct {
	kube  *kube
	user  client
	id    string
	local *container
}

// beginStudy submits through the Service's name, and waits for the first replications.
func (k *kube) beginStudy() kubeStudy {
	k.t.Helper()
	k.refresh()
	held := map[string][]byte{"ca.crt": k.secret("croupier-tls", "ca.crt"), "token": k.secret("croupier-tokens", "token")}
	run := kubeStudy{kube: k, local: k.runLocally(long), user: client{k.release.site, spec{
		env:    []string{"CROUPIER_COORDINATOR=croupier" + port, "CROUPIER_TLS_CA=/secrets/ca.crt", "CROUPIER_TOKEN_FILE=/secrets/token"},
		mounts: []string{k.files("/secrets", held), k.studyMount(), k.volume("backups", "/data")},
	}}}
	follower := k.start(run.user.command("submit", "submit", filepath.Base(study), long))
	run.id = follower.logged(`submitted as (\S+)`)
	k.docker("kill", follower.id)
	run.user.pooled(run.id, 1)
	return run
}

func (k *kube) runLocally(flags ...string) *container {
	k.t.Helper()
	args := append([]string{"run", filepath.Base(study), "--threads", "1", "--format", "json"}, flags...)
	return k.start(spec{name: "local", args: args, mounts: []string{k.studyMount()}})
}

// must runs a command of the user's that has to succeed.
func (r kubeStudy) must(args ...string) {
	r.kube.t.Helper()
	command := r.user.base
	command.name, command.args = args[0], args
	r.kube.start(command).exits(0)
}

func (r kubeStudy) awaitWorkers(n int) roster {
	r.kube.t.Helper()
	return r.user.awaitRoster(fmt.Sprintf("three members and %d workers", n), func(now roster) bool {
		return len(now.reachable()) == 3 && len(now.Workers) == n && len(r.kube.live("worker")) == n
	})
}

// progress waits for the study, still unfinished, to pool more than it has now.
func (r kubeStudy) progress() {
	r.kube.t.Helper()
	r.user.pooled(r.id, r.user.pooled(r.id, 0)+1)
}

// finish lets the study end, and wants the local digest.
func (r kubeStudy) finish() {
	k := r.kube
	k.t.Helper()
	k.hurry("worker")
	k.wantDigest(k.start(r.user.command("result", "result", r.id, "--wait")).exits(0), r.local)
}

func (k *kube) wantDigest(result string, local *container) {
	k.t.Helper()
	if got, want := k.parseResult(result).Digest, k.parseResult(local.exits(0)).Digest; got != want {
		k.t.Errorf("the pods' digest is %s, and the local run's %s", got, want)
	}
}

//go:build e2e && kube

package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

const nodeCount = 3

var pods = collection("v1", "Pod")

// A kube is a control plane with made-up nodes. It does for their pods what a
// scheduler, a provisioner of volumes and the kubelets would, whenever the site waits.
type kube struct {
	*release
	*plane
	// placed holds every pod that was started, oldest first.
	placed []*placedPod
	// cores is the share of a core that a new pod gets, unless it is a coordinator.
	cores float64
}

// An apiPod is a pod as the API server has it.
type apiPod struct {
	Metadata metadata
	Spec     podSpec
}

// A placedPod is a pod on a node.
type placedPod struct {
	pod
	meta                   metadata
	ready, wasReady, ended bool
	// failures counts the readiness probes that have failed since one passed.
	failures  int
	nextProbe time.Time
	// deadline is the end of the grace period, and zero until the pod is deleted.
	deadline time.Time
}

func (p *placedPod) is(component string) bool { return p.main.Name == component }

// newKube makes the nodes, and a namespace that enforces the restricted level.
func newKube(s *site) *kube {
	s.t.Helper()
	s.patience = 5 * time.Minute
	k := &kube{release: &release{site: s, filled: map[string]bool{}}, plane: startPlane(s), cores: crawl / 2}
	for i := range nodeCount {
		k.send("POST", "/api/v1/nodes", fields{"metadata": fields{"name": fmt.Sprint("node-", i)}})
	}
	k.send("POST", "/api/v1/namespaces", fields{"metadata": fields{
		"name": namespace, "labels": fields{"pod-security.kubernetes.io/enforce": "restricted"},
	}})
	s.eventually("the controllers", func() error {
		_, err := k.call("GET", collection("v1", "ServiceAccount")+"/default", nil)
		return err
	})
	s.meanwhile = k.sync
	return k
}

// sync brings the containers and the API server's pods one step closer.
func (k *kube) sync() {
	running := k.docker("ps", "--quiet", "--no-trunc", "--filter", "label="+k.id)
	for _, wanted := range list[apiPod](k.plane, pods) {
		i := slices.IndexFunc(k.placed, func(p *placedPod) bool { return p.meta.UID == wanted.Metadata.UID })
		if i < 0 {
			k.place(wanted)
			continue
		}
		p := k.placed[i]
		p.meta = wanted.Metadata
		switch {
		case !p.ended && !strings.Contains(running, p.id):
			k.reportEnd(p)
		case !p.ended && p.meta.Deletion != "":
			k.terminate(p)
		case !p.ended:
			k.probe(p)
		}
		if p.ended && p.meta.Deletion != "" {
			k.tell("DELETE", p.name, fields{"gracePeriodSeconds": 0, "preconditions": fields{"uid": p.meta.UID}})
		}
	}
}

// tell sends a request about a pod, and reports whether the pod was still there to hear it.
func (k *kube) tell(method, path string, body fields) bool {
	k.t.Helper()
	_, err := k.call(method, pods+"/"+path, body)
	if refused(err, http.StatusNotFound) || refused(err, http.StatusConflict) {
		return false
	}
	must(k.t, err)
	return true
}

// place binds a pod to the next node and starts it, once its claims are bound.
func (k *kube) place(wanted apiPod) {
	for _, v := range wanted.Spec.Volumes {
		if v.Claim == nil {
			continue
		}
		volume, bound := k.provision(v.Claim.Name)
		if !bound {
			return
		}
		v.Claim.Name = volume
	}
	name, node := wanted.Metadata.Name, fmt.Sprint("node-", len(k.placed)%nodeCount)
	if !k.tell("POST", name+"/binding", fields{"metadata": fields{"name": name}, "target": fields{"name": node}}) {
		return
	}
	k.refresh()
	// The pod is a workload of its own, so that its Secrets are read afresh.
	workload := object{Metadata: metadata{Name: wanted.Metadata.UID}}
	workload.Spec.ServiceName = wanted.Spec.Subdomain
	workload.Spec.Template.Metadata, workload.Spec.Template.Spec = wanted.Metadata, wanted.Spec
	var options []string
	if wanted.Spec.Containers[0].Name != "coordinator" {
		options = []string{"--cpus", fmt.Sprint(k.cores)}
	}
	p := &placedPod{pod: k.startNamed(workload, name, options...), meta: wanted.Metadata}
	k.placed = append(k.placed, p)
	p.ready = p.main.Readiness == nil
	k.report(p, "Running", fields{"running": fields{}})
}

// refresh reads the objects that pods refer to.
func (k *kube) refresh() {
	k.objects = nil
	for _, kind := range []string{"Service", "Secret", "ConfigMap"} {
		for _, o := range list[object](k.plane, collection("v1", kind)) {
			o.Kind = kind
			k.objects = append(k.objects, o)
		}
	}
}

// provision offers a volume that fits a claim, and reports whether the controller has bound it.
// A claim that is deleted and made again gets an empty one.
func (k *kube) provision(name string) (volume string, bound bool) {
	var claim struct {
		Metadata metadata
		Spec     struct {
			Modes     []string `yaml:"accessModes"`
			Resources struct{ Requests fields }
		}
		Status struct{ Phase string }
	}
	k.get(collection("v1", "PersistentVolumeClaim")+"/"+name, &claim)
	volume = claim.Metadata.UID
	if claim.Status.Phase == "Bound" {
		return volume, true
	}
	_, err := k.call("POST", "/api/v1/persistentvolumes", fields{"metadata": fields{"name": volume}, "spec": fields{
		"accessModes": claim.Spec.Modes, "capacity": claim.Spec.Resources.Requests,
		"claimRef": fields{"namespace": namespace, "name": name, "uid": claim.Metadata.UID}, "csi": fields{"driver": "docker", "volumeHandle": volume},
	}})
	if !refused(err, http.StatusConflict) {
		must(k.t, err)
	}
	return volume, false
}

// probe follows the readiness probe's period and threshold.
func (k *kube) probe(p *placedPod) {
	check := p.main.Readiness
	if check == nil || time.Now().Before(p.nextProbe) {
		return
	}
	p.nextProbe = time.Now().Add(time.Duration(check.Period) * time.Second)
	p.failures++
	if passed, err := p.perform(check); passed && err == nil {
		p.failures, p.wasReady = 0, true
	}
	if ready := p.failures == 0 || p.ready && p.failures < check.Failures; ready != p.ready {
		p.ready = ready
		k.report(p, "Running", fields{"running": fields{}})
	}
}

// terminate sends SIGTERM once, and SIGKILL when the grace period is over.
func (k *kube) terminate(p *placedPod) {
	signal := "KILL"
	if p.deadline.IsZero() {
		signal, p.deadline = "TERM", time.Now().Add(time.Duration(p.workload.Spec.Template.Spec.Grace)*time.Second)
	} else if time.Now().Before(p.deadline) {
		return
	}
	if _, err := k.try("docker", "kill", "--signal", signal, p.id); err != nil {
		k.t.Logf("%s may have just ended: %v", p.name, err)
	}
}

// reportEnd fails the test where a kubelet would restart a container, or had to kill one.
func (k *kube) reportEnd(p *placedPod) {
	code, err := strconv.Atoi(p.inspect("{{.State.ExitCode}}"))
	must(k.t, err)
	if p.workload.Spec.Template.Spec.Restart == "Always" && (code != 0 || p.deadline.IsZero()) {
		k.t.Fatalf("%s ended with exit status %d, and should end only when deleted, with 0", p.name, code)
	}
	p.ready, p.ended = false, true
	phase := "Succeeded"
	if code != 0 {
		phase = "Failed"
	}
	k.report(p, phase, fields{"terminated": fields{"exitCode": code, "finishedAt": timestamp()}})
}

func (k *kube) report(p *placedPod, phase string, state fields) {
	ready := "False"
	if p.ready {
		ready = "True"
	}
	k.t.Logf("%s %s of %s is %s, ready=%t", timestamp(), p.name, p.main.Image, phase, p.ready)
	k.tell("PATCH", p.name+"/status", fields{"metadata": fields{"uid": p.meta.UID}, "status": fields{
		"phase": phase, "podIP": p.ip,
		"conditions":        []fields{{"type": "Ready", "status": ready, "lastTransitionTime": timestamp()}},
		"containerStatuses": []fields{{"name": p.main.Name, "image": p.main.Image, "ready": p.ready, "state": state}},
	}})
}

func timestamp() string { return time.Now().UTC().Format(time.RFC3339) }

// live lists the pods of a component that have neither ended nor been deleted.
func (k *kube) live(component string) (found []*placedPod) {
	for _, p := range k.placed {
		if p.is(component) && !p.ended && p.meta.Deletion == "" {
			found = append(found, p)
		}
	}
	return found
}

// hurry gives a whole core to each pod of a component, and to those to come.
func (k *kube) hurry(component string) {
	k.t.Helper()
	k.cores = 1
	for _, p := range k.live(component) {
		if _, err := k.try("docker", "update", "--cpus", "1", p.id); err != nil {
			k.t.Logf("%s may have just ended: %v", p.name, err)
		}
	}
}

// askEviction does what `kubectl drain` does for each pod of a node.
func (k *kube) askEviction(name string) error {
	_, err := k.call("POST", pods+"/"+name+"/eviction", fields{"apiVersion": "policy/v1", "kind": "Eviction", "metadata": fields{"name": name}})
	return err
}

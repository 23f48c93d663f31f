//go:build e2e

package e2e

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"math"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A pod is a container that was started as a kubelet would start it.
type pod struct {
	*container
	workload object
	main     containerSpec
}

// startPod runs one replica of a workload, with any further options for Docker.
// A StatefulSet's replica finds its old claims.
func (r *release) startPod(workload object, ordinal int, options ...string) pod {
	r.t.Helper()
	return r.startNamed(workload, fmt.Sprintf("%s-%d", workload.Metadata.Name, ordinal), options...)
}

// startNamed is startPod for a pod whose name is given.
func (r *release) startNamed(workload object, name string, options ...string) pod {
	r.t.Helper()
	template := workload.Spec.Template.Spec
	if len(template.Containers) != 1 {
		r.t.Fatalf("%s has %d containers, and this test runs one", workload.Metadata.Name, len(template.Containers))
	}
	main := template.Containers[0]
	if main.Lifecycle != nil {
		r.t.Fatalf("%s has lifecycle hooks, which this test does not run", name)
	}
	run := spec{name: name, image: r.images[main.Image]}
	self := workload.Spec.Template.Metadata
	self.Name = name
	values := map[string]string{}
	for _, v := range main.Env {
		values[v.Name] = r.value(v, self, main, values)
		run.env = append(run.env, v.Name+"="+values[v.Name])
	}
	for _, word := range slices.Concat(main.Command, main.Args) {
		run.args = append(run.args, expand(word, values))
	}
	run.settings = slices.Concat(confinement(template), r.volumes(workload, run.name), options)
	if len(main.Command) > 0 {
		run.settings, run.args = append(run.settings, "--entrypoint", run.args[0]), run.args[1:]
	}
	if main.WorkingDir != "" {
		run.settings = append(run.settings, "--workdir", main.WorkingDir)
	}
	for _, name := range r.names(workload, run.name) {
		run.settings = append(run.settings, "--network-alias", name)
	}
	return pod{r.start(run), workload, main}
}

var reference = regexp.MustCompile(`\$\$|\$\(\w+\)`)

// expand replaces $(NAME) as Kubernetes does: $$ is a dollar, and an unknown name stays.
func expand(text string, values map[string]string) string {
	return reference.ReplaceAllStringFunc(text, func(match string) string {
		if match == "$$" {
			return "$"
		}
		if value, ok := values[match[2:len(match)-1]]; ok {
			return value
		}
		return match
	})
}

// value fails on a source that it does not know, so that none is silently empty.
func (r *release) value(v variable, self metadata, main containerSpec, earlier map[string]string) string {
	r.t.Helper()
	switch {
	case v.From == nil:
		return expand(v.Value, earlier)
	case v.From.Field.Path == "metadata.name":
		return self.Name
	case v.From.Field.Path == "metadata.namespace":
		return namespace
	case strings.HasPrefix(v.From.Field.Path, "metadata.labels['"):
		return self.Labels[strings.Split(v.From.Field.Path, "'")[1]]
	case strings.HasPrefix(v.From.Field.Path, "metadata.annotations['"):
		return self.Annotations[strings.Split(v.From.Field.Path, "'")[1]]
	case v.From.Resource.Resource != "":
		// An API server writes an absent divisor as 0.
		divisor := cmp.Or(r.quantity(cmp.Or(v.From.Resource.Divisor, "0")), 1)
		bound, resource, _ := strings.Cut(v.From.Resource.Resource, ".")
		units := r.quantity(main.Resources[bound][resource]) / divisor
		return strconv.FormatFloat(math.Ceil(units), 'f', 0, 64)
	}
	r.t.Fatalf("this test cannot supply %s from %+v", v.Name, *v.From)
	return ""
}

func (r *release) quantity(text string) float64 {
	r.t.Helper()
	digits := strings.TrimRight(text, "mKMGi")
	number, err := strconv.ParseFloat(digits, 64)
	unit, ok := map[string]float64{"m": 1e-3, "": 1, "Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30}[text[len(digits):]]
	if err != nil || !ok {
		r.t.Fatalf("this test cannot read the quantity %q", text)
	}
	return number * unit
}

// confinement is the security contexts, as Docker's options.
func confinement(template podSpec) []string {
	ids, limits := template.Security, template.Containers[0].Security
	options := []string{
		"--user", fmt.Sprintf("%d:%d", ids.User, ids.Group), "--group-add", strconv.Itoa(ids.FSGroup),
		"--read-only=" + strconv.FormatBool(limits.ReadOnlyRoot),
	}
	if limits.Escalation != nil && !*limits.Escalation {
		options = append(options, "--security-opt", "no-new-privileges")
	}
	for _, capability := range limits.Capabilities.Drop {
		options = append(options, "--cap-drop", capability)
	}
	return options
}

// names lists what resolves to a pod from within its namespace. The pod has a name
// of its own before it is ready only if its headless Service publishes such pods.
func (r *release) names(workload object, podName string) (names []string) {
	for _, service := range r.objects {
		if !service.selects(workload) {
			continue
		}
		short := []string{service.Metadata.Name}
		if short[0] == workload.Spec.ServiceName && service.Spec.ClusterIP == "None" && service.Spec.PublishNotReady {
			short = append(short, podName+"."+short[0])
		}
		for _, name := range short {
			long := name + "." + namespace
			names = append(names, name, long, long+".svc", long+".svc.cluster.local")
		}
	}
	return names
}

// port turns a port's name into its number, and leaves a number alone.
func (p pod) port(name string) string {
	for _, declared := range p.main.Ports {
		if declared.Name == name {
			return declared.Port
		}
	}
	return name
}

// prober is a kubelet's client, which verifies no certificate and uses no proxy.
var prober = &http.Client{Timeout: 10 * time.Second, Transport: &http.Transport{
	TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, DisableKeepAlives: true,
}}

// answers performs a probe from this machine until the pod replies with a status,
// and reports whether a kubelet would count that status as a success.
func (p pod) answers(what string, check *probe) (passed bool) {
	p.site.t.Helper()
	p.site.eventually(p.name+" to answer its "+what+" probe", func() (err error) {
		passed, err = p.perform(check)
		return err
	})
	return passed
}

// awaitReady waits for each probe that the pod has to pass, in a kubelet's order.
func (p pod) awaitReady() {
	p.site.t.Helper()
	p.site.eventually(p.name+" to be ready", func() error {
		for _, check := range []*probe{p.main.Startup, p.main.Liveness, p.main.Readiness} {
			if check == nil {
				continue
			}
			if passed, err := p.perform(check); !passed {
				return cmp.Or(err, fmt.Errorf("%s fails", check.Get.Path))
			}
		}
		return nil
	})
}

func (p pod) perform(check *probe) (passed bool, err error) {
	p.site.t.Helper()
	if check == nil || check.Get.Port == "" {
		p.site.t.Fatalf("%s lacks an HTTP probe", p.name)
		return false, nil
	}
	scheme := strings.ToLower(cmp.Or(check.Get.Scheme, "HTTP"))
	response, err := prober.Get(scheme + "://" + net.JoinHostPort(p.ip, p.port(check.Get.Port)) + check.Get.Path)
	if err != nil {
		return false, err
	}
	return response.StatusCode < http.StatusBadRequest, response.Body.Close()
}

// evict ends pods with SIGTERM. Each must leave cleanly, before its grace period ends in SIGKILL.
func (r *release) evict(pods ...pod) {
	r.t.Helper()
	r.each(containersOf(pods), "stop", "-t", strconv.Itoa(cmp.Or(pods[0].workload.Spec.Template.Spec.Grace, 30)))
	for _, p := range pods {
		p.exits(0)
	}
}

func containersOf(pods []pod) (containers []*container) {
	for _, p := range pods {
		containers = append(containers, p.container)
	}
	return containers
}

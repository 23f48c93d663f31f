package check

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/util/validation"
)

// longRelease has the 53 characters that Helm allows.
var longRelease = strings.Repeat("long-", 10) + "one"

func TestChart(t *testing.T) {
	const generated, budget = " Secret Secret Secret", " PodDisruptionBudget"
	for _, c := range []struct {
		name, release, flag string
		members             int
		optional            string // The kinds beyond those that every release has.
	}{
		{"one", "croupier", "--set=coordinator.replicas=1", 1, generated},
		{"three", "croupier", "--set=coordinator.replicas=3", 3, generated + budget},
		{"five", "lab", "--set=coordinator.replicas=5", 5, generated + budget},
		{"insecure", "lab", "--set=security.enabled=false,serviceMonitor.enabled=true", 3, budget + " ServiceMonitor"},
		{"existing", "lab", "--set=security.existingTLSSecret=a,security.existingTokenSecret=b", 3, budget},
		{"everything", "lab", "--values=testdata/everything.yaml", 5, generated + budget + " NetworkPolicy NetworkPolicy ScaledObject ServiceMonitor"},
		{"long", longRelease, "--set=worker.replicas=0", 3, generated + budget},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			_, err := helm("lint", "--strict", chart, c.flag)
			must(t, err)
			objects := render(t, c.release, c.flag)
			checkKinds(t, objects, "Deployment Service Service StatefulSet"+c.optional)
			must(t, restricted(objects))
			checkServices(t, objects)
			names := checkMembers(t, objects, c.members)
			if strings.Contains(c.optional, generated) {
				checkSecrets(t, objects, names)
			}
		})
	}
}

func checkKinds(t *testing.T, objects []runtime.Object, kinds string) {
	var got []string
	for _, object := range objects {
		got = append(got, object.GetObjectKind().GroupVersionKind().Kind)
	}
	slices.Sort(got)
	if want := slices.Sorted(strings.FieldsSeq(kinds)); !slices.Equal(got, want) {
		t.Errorf("kinds %v, want %v", got, want)
	}
}

func checkServices(t *testing.T, objects []runtime.Object) {
	set, workers := one[*appsv1.StatefulSet](t, objects), one[*appsv1.Deployment](t, objects)
	for _, service := range all[*corev1.Service](objects) {
		if faults := validation.IsDNS1035Label(service.Name); len(faults) > 0 {
			t.Errorf("Service %s: %v", service.Name, faults)
		}
		selector := labels.SelectorFromSet(service.Spec.Selector)
		if !selector.Matches(labels.Set(set.Spec.Template.Labels)) || selector.Matches(labels.Set(workers.Spec.Template.Labels)) {
			t.Errorf("Service %s must select the coordinators alone", service.Name)
		}
		headless := service.Spec.ClusterIP == corev1.ClusterIPNone && service.Spec.PublishNotReadyAddresses
		if headless != (service.Name == set.Spec.ServiceName) {
			t.Errorf("Service %s: the StatefulSet's, and no other, must be headless and publish unready addresses", service.Name)
		}
	}
}

// checkMembers returns the names that Kubernetes gives the coordinators, which every pod must dial.
func checkMembers(t *testing.T, objects []runtime.Object, count int) []string {
	set := one[*appsv1.StatefulSet](t, objects)
	if int(*set.Spec.Replicas) != count || set.Spec.PodManagementPolicy != appsv1.ParallelPodManagement {
		t.Errorf("%d members start %s, want %d in parallel", *set.Spec.Replicas, set.Spec.PodManagementPolicy, count)
	}
	if faults := validation.IsDNS1123Label(set.Name + "-0123456789"); len(faults) > 0 {
		t.Errorf("%s leaves no room for a revision's hash: %v", set.Name, faults)
	}
	var names []string
	for i := range count {
		names = append(names, fmt.Sprintf("%s-%d.%s", set.Name, i, set.Spec.ServiceName))
	}
	addresses := strings.Join(names, ":7420,") + ":7420"
	for _, pod := range pods(objects) {
		if args := pod.Spec.Containers[0].Args; !slices.Contains(args, "--peers="+addresses) && !slices.Contains(args, "--coordinator="+addresses) {
			t.Errorf("%v does not name %s", args, addresses)
		}
	}
	return names
}

func TestWorkerRunsTheImagesBinary(t *testing.T) {
	dockerfile, err := os.ReadFile("../Dockerfile")
	must(t, err)
	command := one[*appsv1.Deployment](t, render(t, "lab", "--set=security.enabled=false")).Spec.Template.Spec.Containers[0].Command
	if want := fmt.Sprintf("ENTRYPOINT %q", command); !strings.Contains(string(dockerfile), want) {
		t.Errorf("the Dockerfile has no %s", want)
	}
}

func TestWorkersOutliveTheirDrain(t *testing.T) {
	// The value is absent after an upgrade from the first release with --reuse-values.
	for value, seconds := range map[string]int64{"0": 0, "7200": 7200, "null": 300} {
		objects := render(t, "lab", "--set=security.enabled=false,worker.drainSeconds="+value)
		pod := one[*appsv1.Deployment](t, objects).Spec.Template.Spec
		drain := corev1.EnvVar{Name: "CROUPIER_DRAIN", Value: fmt.Sprint(seconds, "s")}
		if !slices.Contains(pod.Containers[0].Env, drain) || *pod.TerminationGracePeriodSeconds != seconds+15 {
			t.Errorf("a drain of %d s gives %v, and a grace period of %d s", seconds, pod.Containers[0].Env, *pod.TerminationGracePeriodSeconds)
		}
		if grace := *one[*appsv1.StatefulSet](t, objects).Spec.Template.Spec.TerminationGracePeriodSeconds; grace != 15 {
			t.Errorf("the coordinators' grace period is %d s", grace)
		}
	}
}

func TestLongReleasesDoNotCollide(t *testing.T) {
	name := func(release string) string {
		return one[*appsv1.StatefulSet](t, render(t, release, "--set=security.enabled=false")).Name
	}
	if first := name(longRelease); first == name(strings.TrimSuffix(longRelease, "one")+"two") {
		t.Errorf("two releases share %s", first)
	}
}

func TestBadValuesAreRefused(t *testing.T) {
	for _, c := range []struct{ release, values, want string }{
		{"lab", "coordinator.replicas=2", "/coordinator/replicas"},
		{"lab", "coordinator.persistence.size=1.2.3Gi", "/coordinator/persistence/size"},
		{"lab", "worker.replicas=-1", "/worker/replicas"},
		{"lab", "worker.drainSeconds=5m", "/worker/drainSeconds"},
		{"lab", "worker.replica=4", "'replica' not allowed"},
		{"lab", "security.enabled=no", "/security/enabled"},
		{"lab", "image.tag=", "/image/tag"},
		{"lab", "worker.autoscaling.enabled=true", "needs a prometheusAddress"},
		{"lab", "worker.autoscaling.enabled=true,worker.autoscaling.minReplicas=99", "above maxReplicas"},
		{"my.lab", "worker.replicas=1", "cannot name a Service"},
	} {
		if _, err := helm("template", c.release, chart, "--set", c.values); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: got %v, want an error with %q", c.release, c.values, err, c.want)
		}
	}
}

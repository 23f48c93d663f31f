package check

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/pod-security-admission/api"
	"k8s.io/pod-security-admission/policy"
)

const manifests = "../kubernetes/croupier.yaml"

func pods(objects []runtime.Object) []corev1.PodTemplateSpec {
	var found []corev1.PodTemplateSpec
	for _, object := range objects {
		switch typed := object.(type) {
		case *appsv1.StatefulSet:
			found = append(found, typed.Spec.Template)
		case *appsv1.Deployment:
			found = append(found, typed.Spec.Template)
		case *batchv1.Job:
			found = append(found, typed.Spec.Template)
		case *corev1.Pod:
			found = append(found, corev1.PodTemplateSpec{ObjectMeta: typed.ObjectMeta, Spec: typed.Spec})
		}
	}
	return found
}

// restricted says why a namespace at the restricted level would refuse a pod.
func restricted(objects []runtime.Object) error {
	evaluator, err := policy.NewEvaluator(policy.DefaultChecks(), nil)
	if err != nil {
		return err
	}
	found := pods(objects)
	if len(found) == 0 {
		return errors.New("there is no pod to check")
	}
	level := api.LevelVersion{Level: api.LevelRestricted, Version: api.LatestVersion()}
	for _, pod := range found {
		if result := policy.AggregateCheckResults(evaluator.EvaluatePod(level, &pod.ObjectMeta, &pod.Spec)); !result.Allowed {
			return errors.New(result.ForbiddenDetail())
		}
	}
	return nil
}

func TestPlainManifests(t *testing.T) {
	for _, path := range []string{manifests, "../kubernetes/indexed-job.yaml"} {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			must(t, err)
			objects, err := decode(text)
			must(t, err)
			must(t, restricted(objects))
			if len(all[*corev1.Secret](objects)) > 0 {
				t.Error("a Secret is committed")
			}
		})
	}
}

func TestManifestsAreCurrent(t *testing.T) {
	want, err := run("../helm/render.sh")
	must(t, err)
	got, err := os.ReadFile(manifests)
	must(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("%s is out of date: run `make manifests`", manifests)
	}
}

func TestChecksNoticeFaults(t *testing.T) {
	text, err := os.ReadFile(manifests)
	must(t, err)
	if _, err := decode(bytes.Replace(text, []byte("livenessProbe"), []byte("livenessprobe"), 1)); err == nil {
		t.Error("a misspelt field was decoded")
	}
	objects, err := decode(bytes.Replace(text, []byte("runAsNonRoot: true"), []byte("runAsNonRoot: false"), 1))
	must(t, err)
	if restricted(objects) == nil {
		t.Error("a pod that may run as root was allowed")
	}
}

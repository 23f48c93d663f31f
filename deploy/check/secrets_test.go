package check

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
)

func secretData(objects []runtime.Object) map[string][]byte {
	data := map[string][]byte{}
	for _, secret := range all[*corev1.Secret](objects) {
		maps.Copy(data, secret.Data)
	}
	return data
}

func checkSecrets(t *testing.T, objects []runtime.Object, members []string) {
	data := secretData(objects)
	if len(data["token"]) < 32 || len(data["worker-token"]) < 32 || bytes.Equal(data["token"], data["worker-token"]) {
		t.Error("the tokens must be long, and differ")
	}
	pair, err := tls.X509KeyPair(data["tls.crt"], data["tls.key"])
	must(t, err)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(data["ca.crt"])
	for _, name := range append([]string{"localhost", "127.0.0.1", "::1"}, members...) {
		// Members show the certificate to each other, so it serves both ends.
		for _, usage := range []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth} {
			_, err := pair.Leaf.Verify(x509.VerifyOptions{DNSName: name, Roots: roots, KeyUsages: []x509.ExtKeyUsage{usage}})
			must(t, err)
		}
	}
}

func TestWorkersGetNeitherKeyNorMainToken(t *testing.T) {
	var keys []string
	for _, volume := range one[*appsv1.Deployment](t, render(t, "lab")).Spec.Template.Spec.Volumes {
		if volume.Projected == nil {
			continue
		}
		for _, source := range volume.Projected.Sources {
			for _, item := range source.Secret.Items {
				keys = append(keys, item.Key)
			}
		}
	}
	if want := []string{"ca.crt", "worker-token"}; !reflect.DeepEqual(keys, want) {
		t.Errorf("a worker mounts %v, want %v", keys, want)
	}
}

// serveSecrets stands in for an API server that holds only the given Secrets, and returns its kubeconfig.
func serveSecrets(t *testing.T, secrets []*corev1.Secret) string {
	answers := map[string]any{
		"/version": map[string]string{"major": "1", "minor": "37", "gitVersion": "v1.37.0"},
		"/api":     metav1.APIVersions{Versions: []string{"v1"}},
		"/apis": metav1.APIGroupList{Groups: []metav1.APIGroup{
			{Name: "apps", Versions: []metav1.GroupVersionForDiscovery{{GroupVersion: "apps/v1", Version: "v1"}}},
		}},
		"/apis/apps/v1": metav1.APIResourceList{GroupVersion: "apps/v1", APIResources: []metav1.APIResource{
			{Name: "deployments", Kind: "Deployment", Namespaced: true},
			{Name: "statefulsets", Kind: "StatefulSet", Namespaced: true},
		}},
		"/api/v1": metav1.APIResourceList{GroupVersion: "v1", APIResources: []metav1.APIResource{
			{Name: "secrets", Kind: "Secret", Namespaced: true},
			{Name: "services", Kind: "Service", Namespaced: true},
		}},
	}
	for _, secret := range secrets {
		answers["/api/v1/namespaces/sim/secrets/"+secret.Name] = secret
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer, ok := answers[r.URL.Path]
		if !ok {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(answer) // Helm reports an answer that is cut off.
	}))
	t.Cleanup(server.Close)
	path := filepath.Join(t.TempDir(), "kubeconfig")
	must(t, os.WriteFile(path, []byte(`{"current-context": "c", "contexts": [{"name": "c", "context": {"cluster": "c"}}],
		"clusters": [{"name": "c", "cluster": {"server": "`+server.URL+`"}}]}`), 0o600))
	return path
}

func TestSecretsAreGeneratedOnce(t *testing.T) {
	against := func(held []runtime.Object) []runtime.Object {
		return render(t, "lab", "--set=coordinator.replicas=1", "--is-upgrade", "--dry-run=server", "--disable-openapi-validation",
			"--kubeconfig", serveSecrets(t, all[*corev1.Secret](held)))
	}
	first := against(nil)
	if !reflect.DeepEqual(secretData(against(first)), secretData(first)) {
		t.Error("Secrets that exist were changed")
	}
	if bytes.Equal(secretData(against(nil))["token"], secretData(first)["token"]) {
		t.Error("two installations share a token")
	}
}

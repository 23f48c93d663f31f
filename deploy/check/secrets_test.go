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
	"slices"
	"testing"
	"time"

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
	if life := pair.Leaf.NotAfter.Sub(pair.Leaf.NotBefore); life >= 825*24*time.Hour {
		t.Errorf("the certificate lasts %v, which Apple's systems refuse", life)
	}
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

// upgrade renders the chart against a cluster that holds some Secrets.
func upgrade(t *testing.T, held []*corev1.Secret, flags ...string) []runtime.Object {
	return render(t, "lab", append(flags, "--set=coordinator.replicas=1", "--is-upgrade", "--dry-run=server", "--disable-openapi-validation",
		"--kubeconfig", serveSecrets(t, held))...)
}

func TestSecretsAreGeneratedOnce(t *testing.T) {
	against := func(held []runtime.Object) []runtime.Object { return upgrade(t, all[*corev1.Secret](held)) }
	first := against(nil)
	if !reflect.DeepEqual(secretData(against(first)), secretData(first)) {
		t.Error("Secrets that exist were changed")
	}
	if bytes.Equal(secretData(against(nil))["token"], secretData(first)["token"]) {
		t.Error("two installations share a token")
	}
}

func TestAnUpgradeRenewsTheCertificateUnderTheSameCA(t *testing.T) {
	named := func(objects []runtime.Object, name string) *corev1.Secret {
		secrets := all[*corev1.Secret](objects)
		return secrets[slices.IndexFunc(secrets, func(s *corev1.Secret) bool { return s.Name == name })]
	}
	first := upgrade(t, nil)
	ca, current, tokens := named(first, "lab-croupier-ca"), named(first, "lab-croupier-tls"), named(first, "lab-croupier-tokens")
	endingIn := func(days int) *corev1.Secret {
		secret := current.DeepCopy()
		secret.Annotations["croupier/expires"] = time.Now().AddDate(0, 0, days).Format(time.DateOnly)
		return secret
	}
	bare := current.DeepCopy()
	bare.Annotations = nil
	for _, c := range []struct {
		name    string
		held    []*corev1.Secret
		extra   string
		renewed bool
	}{
		{"first year", []*corev1.Secret{ca, endingIn(370)}, "", false},
		{"second year", []*corev1.Secret{ca, endingIn(360)}, "", true},
		{"expired", []*corev1.Secret{ca, endingIn(-5)}, "", true},
		{"deleted", []*corev1.Secret{ca}, "", true},
		{"new name", []*corev1.Secret{ca, current}, "sim.example.org", true},
		{"no CA's key", []*corev1.Secret{bare}, "", false},
		{"another CA", []*corev1.Secret{named(upgrade(t, nil), ca.Name), bare}, "", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			var flags, names []string
			if c.extra != "" {
				flags, names = []string{"--set=security.extraNames={" + c.extra + "}"}, []string{c.extra}
			}
			objects := upgrade(t, append(c.held, tokens), flags...)
			got := named(objects, current.Name)
			if renewed := !reflect.DeepEqual(got.Data, current.Data); renewed != c.renewed || !bytes.Equal(got.Data["ca.crt"], ca.Data["ca.crt"]) {
				t.Fatalf("renewed is %v, want %v under the same CA", renewed, c.renewed)
			}
			checkSecrets(t, []runtime.Object{got, tokens}, names)
			if c.renewed {
				pair, err := tls.X509KeyPair(got.Data["tls.crt"], got.Data["tls.key"])
				must(t, err)
				noted, err := time.Parse(time.DateOnly, got.Annotations["croupier/expires"])
				must(t, err)
				if pair.Leaf.NotAfter.Sub(noted).Abs() > 25*time.Hour {
					t.Errorf("the certificate ends on %v, and is noted as %v", pair.Leaf.NotAfter, noted)
				}
			}
		})
	}
}

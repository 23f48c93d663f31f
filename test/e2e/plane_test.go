//go:build e2e && kube

package e2e

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"go.yaml.in/yaml/v3"
)

// controllers leaves out the one that would give up on nodes with no kubelet.
const controllers = "deployment,replicaset,statefulset,job,disruption,serviceaccount,garbagecollector,persistentvolume-binder,pvc-protection"

// A plane is etcd, kube-apiserver and kube-controller-manager, on loopback.
type plane struct {
	site                           *site
	folder, url, token, kubeconfig string
	client                         *http.Client
}

func startPlane(s *site) *plane {
	s.t.Helper()
	p := &plane{site: s, folder: s.t.TempDir(), token: rand.Text()}
	ports := freePorts(s, 3)
	etcd, peer := "http://127.0.0.1:"+ports[0], "http://127.0.0.1:"+ports[1]
	p.url = "https://127.0.0.1:" + ports[2]
	p.launch("etcd", "--data-dir=etcd", "--unsafe-no-fsync", "--listen-client-urls="+etcd, "--advertise-client-urls="+etcd,
		"--listen-peer-urls="+peer, "--initial-advertise-peer-urls="+peer, "--initial-cluster=default="+peer)

	key, err := rsa.GenerateKey(rand.Reader, 2048)
	must(s.t, err)
	p.write("accounts.key", string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})))
	p.write("tokens.csv", p.token+",admin,admin,system:masters\n")
	p.launch("kube-apiserver", "--etcd-servers="+etcd, "--bind-address=127.0.0.1", "--secure-port="+ports[2],
		"--advertise-address=127.0.0.1", "--endpoint-reconciler-type=none", "--cert-dir=.",
		"--token-auth-file=tokens.csv", "--anonymous-auth=false", "--service-cluster-ip-range=10.96.0.0/24",
		"--service-account-issuer="+p.url, "--service-account-key-file=accounts.key", "--service-account-signing-key-file=accounts.key",
		"--allow-privileged") // So that it is Pod Security that refuses a privileged pod.
	certificate := filepath.Join(p.folder, "apiserver.crt")
	s.eventually("the API server", func() error {
		text, err := os.ReadFile(certificate)
		if err != nil {
			return err
		}
		roots := x509.NewCertPool()
		roots.AppendCertsFromPEM(text)
		p.client = &http.Client{Timeout: time.Minute, Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}}}
		_, err = p.call("GET", "/readyz", nil)
		return err
	})

	p.kubeconfig = p.write("kubeconfig", fmt.Sprintf(`
apiVersion: v1
kind: Config
current-context: test
contexts: [{name: test, context: {cluster: test, user: test}}]
users: [{name: test, user: {token: %q}}]
clusters: [{name: test, cluster: {server: %q, certificate-authority: %q}}]
`, p.token, p.url, certificate))
	p.launch("kube-controller-manager", "--kubeconfig="+p.kubeconfig, "--secure-port=0", "--leader-elect=false",
		"--controllers="+controllers, "--pvclaimbinder-sync-period=1s", "--flex-volume-plugin-dir=plugins")
	return p
}

func freePorts(s *site, n int) (ports []string) {
	s.t.Helper()
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(s.t, err)
		defer listener.Close()
		ports = append(ports, fmt.Sprint(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports
}

func (p *plane) write(name, text string) (path string) {
	p.site.t.Helper()
	path = filepath.Join(p.folder, name)
	must(p.site.t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// launch runs one of the plane's programs until the test ends, with none of the caller's variables.
func (p *plane) launch(name string, args ...string) {
	t := p.site.t
	t.Helper()
	var log bytes.Buffer
	cmd := exec.Command(filepath.Join(p.site.tool("KUBE_BIN"), name), args...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = p.folder, []string{}, &log, &log
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	must(t, cmd.Start())
	t.Cleanup(func() {
		ending := errors.Join(cmd.Process.Kill(), cmd.Wait())
		if t.Failed() {
			t.Logf("%s (%v) last logged:\n%s", name, ending, log.Bytes()[max(0, log.Len()-3000):])
		}
	})
}

// fields is an object to send as JSON.
type fields = map[string]any

// A refusal is an answer of the API server other than a success.
type refusal struct {
	code int
	text string
}

func (r refusal) Error() string { return fmt.Sprintf("status %d: %s", r.code, r.text) }

func refused(err error, code int) bool {
	var r refusal
	return errors.As(err, &r) && r.code == code
}

// call makes one request. A PATCH is a strategic merge, as kubectl's is.
func (p *plane) call(method, path string, body fields) ([]byte, error) {
	var content bytes.Buffer
	if body != nil {
		must(p.site.t, json.NewEncoder(&content).Encode(body))
	}
	request, err := http.NewRequestWithContext(p.site.ctx, method, p.url+path, &content)
	must(p.site.t, err)
	request.Header.Set("Authorization", "Bearer "+p.token)
	request.Header.Set("Content-Type", "application/json")
	if method == "PATCH" {
		request.Header.Set("Content-Type", "application/strategic-merge-patch+json")
	}
	response, err := p.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		err = refusal{response.StatusCode, string(answer)}
	}
	return answer, err
}

// send is call for a request that must succeed.
func (p *plane) send(method, path string, body fields) []byte {
	p.site.t.Helper()
	answer, err := p.call(method, path, body)
	must(p.site.t, err)
	return answer
}

// get reads JSON as the YAML that it also is, to share the types of the rendered chart.
func (p *plane) get(path string, answer any) {
	p.site.t.Helper()
	must(p.site.t, yaml.Unmarshal(p.send("GET", path, nil), answer))
}

func list[T any](p *plane, path string) []T {
	p.site.t.Helper()
	var answer struct{ Items []T }
	p.get(path, &answer)
	return answer.Items
}

// collection is the path of a kind's objects in the test's namespace.
func collection(apiVersion, kind string) string {
	root := "/apis/"
	if apiVersion == "v1" {
		root = "/api/"
	}
	return root + apiVersion + "/namespaces/" + namespace + "/" + strings.ToLower(kind) + "s"
}

// helm runs against this plane alone, whatever the caller's variables say, while the site goes on with its work.
func (p *plane) helm(args ...string) (err error) {
	p.site.t.Helper()
	program, done := p.site.tool("HELM"), make(chan error, 1)
	go func() {
		_, err := p.site.try("env", append([]string{
			"-i", "HOME=" + p.folder, program, "--kubeconfig", p.kubeconfig, "--namespace", namespace,
		}, args...)...)
		done <- err
	}()
	p.site.eventually("helm "+args[0], func() error {
		select {
		case err = <-done:
			return nil
		default:
			return errors.New("it is still running")
		}
	})
	return err
}

//go:build unix

package test

import (
	"encoding/base64"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/cluster/certs"
)

func TestAProxyIsUsedAndNamedWithoutItsPassword(t *testing.T) {
	t.Parallel()
	// Loopback is never proxied, so the coordinator has a name that only the proxy knows.
	const name = "coordinator.invalid"
	k := newKeyring(t, name)
	address := start(t, k.as(certs.Coordinator, "coordinator", "--listen", "127.0.0.1:0")...).logged(`msg=listening .*?address=(\S+)`)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodConnect || r.Header.Get("Proxy-Authorization") != "Basic "+base64.StdEncoding.EncodeToString([]byte("me:right/secret")) {
			http.Error(w, "wrong-secret is not the password", http.StatusProxyAuthRequired)
			return
		}
		near, _, err := http.NewResponseController(w).Hijack()
		if err != nil {
			return
		}
		defer near.Close()
		_, _ = io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n") // The caller reports whatever fails from here on.
		if r.Host == name+":1" {
			return
		}
		far, err := net.Dial("tcp", address)
		if err != nil {
			return
		}
		defer far.Close()
		go func() { _, _ = io.Copy(near, far) }()
		_, _ = io.Copy(far, near)
	}))
	t.Cleanup(server.Close)
	proxy := server.Listener.Addr().String()
	through := func(url, target, command string) *process {
		args := []string{"HTTPS_PROXY=", "NO_PROXY=", "no_proxy=", "https_proxy=" + url, binary, command, "--coordinator", target}
		return launch(t, exec.Command("env", k.as(certs.Client, args...)...))
	}
	good := "http://me:right%2Fsecret@" + proxy
	through(good, name+":7420", "list").exits(0)
	through("http://me:wrong-secret@"+proxy, address, "list").exits(0)

	for _, c := range []struct{ url, target, want string }{
		{"http://me:wrong-secret@" + proxy, name + ":7420", proxy + ".*no_proxy.*407"},
		{good, name + ":1", proxy + ".*no_proxy"},
		{good, "other.invalid:7420", proxy + ".*no_proxy.*certificate is valid for"},
		{"http://127.0.0.1:1/secret@" + proxy, name + ":7420", "https_proxy is not a URL"},
	} {
		p := through(c.url, c.target, "worker")
		p.logged(c.want)
		p.kill()
		if strings.Contains(p.log(), "secret") {
			t.Errorf("the password is shown: %s", p.log())
		}
	}
}

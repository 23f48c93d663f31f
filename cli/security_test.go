package cli

import (
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
)

func TestRefusedCredentialsComeWithARemedy(t *testing.T) {
	t.Parallel()
	server, worker, user := issued(t)
	_, _, stranger := issued(t)
	_, address := startCoordinator(t, secured(server)...)
	_, plain := startCoordinator(t, "--token-file", user.Token)
	_, impostor := startCoordinator(t, secured(worker)...)
	study := writeStudy(t, uniform)
	ask := func(config auth.Config, at string, args ...string) *call {
		return start(t, secured(config, append(args, "--coordinator", at)...)...)
	}
	wrong := auth.Config{CA: user.CA, Token: stranger.Token}
	for c, words := range map[*call][]string{
		ask(auth.Config{CA: user.CA}, address, "submit", study):                   {"token is required", "--token-file"},
		ask(wrong, address, "submit", study):                                      {"token is wrong", "--token-file"},
		ask(wrong, address, "worker"):                                             {"token is wrong"},
		ask(worker, address, "submit", study):                                     {"workers only"},
		ask(auth.Config{}, plain, "result", "x"):                                  {"token is required"},
		ask(stranger, address, "result", "x"):                                     {"unknown authority", "--tls-ca"},
		ask(auth.Config{CA: stranger.CA, Insecure: true}, address, "result", "x"): {"unknown authority"},
		ask(auth.Config{Token: user.Token}, address, "result", "x"):               {"uses TLS", "--tls-ca"},
		ask(user, plain, "result", "x"):                                           {"does not speak TLS"},
		ask(user, impostor, "result", "x"):                                        {"a worker's or a client's certificate"},
	} {
		c.exits(exitFailed, words...)
	}
	ask(auth.Config{Token: user.Token}, plain, "submit", study, "--detach").exits(exitDone)
}

func TestARunningCoordinatorTakesUpNewFiles(t *testing.T) {
	server, _, user := issued(t)
	nextServer, _, nextUser := issued(t)
	member, address := startCoordinator(t, secured(server, "--require-client-cert", "--http", "127.0.0.1:0")...)
	admitted := func(config auth.Config) {
		t.Helper()
		start(t, secured(config, "result", "x", "--coordinator", address)...).exits(exitRefused, "x")
		if code, body := fetch(t, config, "https://"+member.logged(httpLogged)+"/metrics"); code != http.StatusOK {
			t.Errorf("got %d %q", code, body)
		}
	}
	user.CA = writeFile(t, filepath.Join(t.TempDir(), "ca"), readFile(t, user.CA))
	user.Token = writeFile(t, filepath.Join(t.TempDir(), "token"), readFile(t, user.Token))

	// A certificate without its key, half a CA and no token change nothing.
	writeFile(t, server.Cert, readFile(t, nextServer.Cert))
	writeFile(t, server.CA, readFile(t, nextServer.CA)+readFile(t, user.CA)[:100])
	writeFile(t, server.Token, "")
	admitted(user)
	member.logged(`(keeping the old credentials)`)

	writeFile(t, server.Key, readFile(t, nextServer.Key))
	writeFile(t, server.CA, readFile(t, nextServer.CA))
	writeFile(t, server.Token, "  "+readFile(t, nextServer.Token)+"\r\n")
	admitted(nextUser)
	user.CA = nextUser.CA
	start(t, secured(showing(user, nextUser.Token), "result", "x", "--coordinator", address)...).exits(exitFailed, "unknown authority")
	start(t, secured(showing(nextUser, user.Token), "result", "x", "--coordinator", address)...).exits(exitFailed, "token is wrong")
}

func TestUnsafeOrMuddledFlagsAreRefused(t *testing.T) {
	server, worker, _ := issued(t)
	busy := t.TempDir()
	startCoordinator(t, "--data", busy)
	files := strings.NewReplacer("CERT", server.Cert, "KEY", server.Key, "OTHER", worker.Key, "TOKEN", server.Token, "AUTHORITY", server.CA,
		"EMPTY", writeFile(t, filepath.Join(t.TempDir(), "empty"), " \n"), "DIR", t.TempDir(), "BUSY", busy)
	for line, want := range map[string]string{
		"coordinator --listen :0 --token-file TOKEN":               "needs TLS",
		"coordinator --listen :0 --tls-cert CERT --tls-key KEY":    "needs a token",
		"coordinator --http :0":                                    "--insecure",
		"worker --http :0":                                         "--insecure",
		"worker --http nowhere":                                    "not an address",
		"coordinator --listen=":                                    "--listen",
		"coordinator --tls-cert CERT":                              "--tls-key",
		"coordinator --tls-cert CERT --tls-key OTHER":              "its own key",
		"coordinator --tls-ca AUTHORITY":                           "needs --tls-cert",
		"coordinator --require-client-cert":                        "needs --tls-ca",
		"coordinator --token-file EMPTY":                           "is empty",
		"coordinator --token-file=":                                "file's name",
		"coordinator --token-file KEY":                             "one line",
		"coordinator --worker-token-file TOKEN":                    "needs --token-file",
		"coordinator --token-file TOKEN --worker-token-file TOKEN": "same token",
		"result x --tls-ca TOKEN":                                  "no PEM certificate",
		"result x --token-file DIR/absent":                         "--token-file",
		"coordinator --peers 127.0.0.1:1":                          "needs --data",
		"coordinator --recover":                                    "needs --data",
		"coordinator --data DIR --peers localhost:1,LOCALHOST:1":   "twice",
		"coordinator --data DIR --peers 127.0.0.1:1":               "--advertise",
		"coordinator --advertise 0.0.0.0:1":                        "no peer could dial",
		"coordinator --data BUSY":                                  "in use",
	} {
		args := strings.Fields(line)
		for i := range args {
			args[i] = files.Replace(args[i])
		}
		start(t, append([]string{"CROUPIER_LISTEN=127.0.0.1:0", "CROUPIER_COORDINATOR=127.0.0.1:0"}, args...)...).exits(exitRefused, want)
	}
}

func TestAMemberWithoutAMajorityIsAliveButNotReady(t *testing.T) {
	peers := spareAddresses(t, 2)
	member := start(t, "coordinator", "--listen", peers[0], "--peers", strings.Join(peers, ","), "--data", t.TempDir(), "--http", "localhost:0")
	site := "http://" + member.logged(httpLogged)
	for route, want := range map[string]struct {
		code int
		text string
	}{
		"/healthz": {http.StatusOK, "ok"},
		"/readyz":  {http.StatusServiceUnavailable, "[-] leader: no leader"},
		"/metrics": {http.StatusOK, "croupier_"},
		"/raft.db": {http.StatusNotFound, "not found"},
	} {
		if code, body := fetch(t, auth.Config{}, site+route); code != want.code || !strings.Contains(body, want.text) {
			t.Errorf("%s: got %d %q, want %v", route, code, body, want)
		}
	}
	member.interrupt().exits(exitDone)
}

func TestTheDefaultAdvertisedAddress(t *testing.T) {
	for _, c := range []struct{ listen, ip, peers, want string }{
		{"127.0.0.1:0", "127.0.0.1", "", "127.0.0.1:7420"},
		{"127.0.0.1:7420", "127.0.0.1", "localhost:7420 localhost:7421", "localhost:7420"},
		{"alias:7420", "192.0.2.1", "alias:7420 b:7420", "alias:7420"},
		{":7420", "::", "node-10.sim:7420 Node-1.sim:7420", "Node-1.sim:7420"},
		{":7420", "::", "node-1:7419 node-1:7420", "node-1:7420"},
		{":7420", "::", "node-1:80 b:80", "node-1:80"},
		{"0.0.0.0:7420", "0.0.0.0", "a:7420", "node-1:7420"},
	} {
		bound := &net.TCPAddr{IP: net.ParseIP(c.ip), Port: 7420}
		if got := defaultAdvertise(c.listen, bound, "node-1", strings.Fields(c.peers)); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestCertsPrintsFlagsThatWork(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	lines := strings.Split(start(t, "certs", "--dir", dir, "node1").exits(exitDone, "Wrote").stdout.String(), "\n")
	_, address := startCoordinator(t, strings.Fields(lines[0])[2:]...)
	start(t, "certs", "--dir", dir, "node1").exits(exitDone, "Renewed")
	at := "CROUPIER_COORDINATOR=" + address
	start(t, append([]string{at}, strings.Fields(lines[1])[1:]...)...)
	start(t, append([]string{at, "submit", writeStudy(t, uniform)}, strings.Fields(lines[2])[3:]...)...).exits(exitDone)
	start(t, "certs", "--dir", dir, "node1:7420").exits(exitRefused, "no port")
}

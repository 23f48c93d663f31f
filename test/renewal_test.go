//go:build unix

package test

import (
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/cluster/certs"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A keyring is a folder of 'croupier certs', used for mutual TLS with no token.
type keyring struct {
	t   *testing.T
	dir string
}

func newKeyring(t *testing.T, names ...string) keyring {
	k := keyring{t, t.TempDir()}
	k.renew(names...)
	return k
}

func (k keyring) renew(names ...string) {
	_, err := certs.Write(k.dir, names)
	must(k.t, err)
}

func (k keyring) files(role string) auth.Config {
	files := certs.Files(k.dir, role)
	return auth.Config{Cert: files.Cert, Key: files.Key, CA: files.CA}
}

// as adds a role's flags to a command line.
func (k keyring) as(role string, args ...string) []string {
	files := k.files(role)
	return append(args, "--tls-cert", files.Cert, "--tls-key", files.Key, "--tls-ca", files.CA)
}

func (k keyring) pair(name string) *tls.Certificate {
	pair, err := tls.LoadX509KeyPair(filepath.Join(k.dir, name+".pem"), filepath.Join(k.dir, name+"-key.pem"))
	must(k.t, err)
	return &pair
}

// expireAt signs the roles' certificates again with another end.
func (k keyring) expireAt(end time.Time, roles ...string) {
	authority := k.pair("ca")
	for _, role := range roles {
		leaf := k.pair(role).Leaf
		leaf.NotAfter = end
		signed, err := x509.CreateCertificate(rand.Reader, leaf, authority.Leaf, leaf.PublicKey, authority.PrivateKey)
		must(k.t, err)
		writeFile(k.t, k.files(role).Cert, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})))
	}
}

// foreignTLS is that of another program, which shows a certificate at each handshake and does no more.
func (k keyring) foreignTLS(certificate func() *tls.Certificate) *tls.Config {
	roots := x509.NewCertPool()
	roots.AddCert(k.pair("ca").Leaf)
	return &tls.Config{RootCAs: roots, GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		return certificate(), nil
	}}
}

// lister returns a call that is tried once only, always on the same gRPC channel.
func lister(t *testing.T, address string, options ...grpc.DialOption) func() error {
	conn, err := wire.Dial(address, options...)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return func() error {
		stream, err := pb.NewStudyServiceClient(conn).List(t.Context(), &pb.ListRequest{})
		for err == nil {
			_, err = stream.Recv()
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	}
}

func TestSlowRenewedCertificatesReachOpenConnections(t *testing.T) {
	t.Parallel()
	k, c := newKeyring(t), newCluster(t, 3)
	study := heavyStudy(t, 1)
	digest := localDigest(t, study)
	for _, n := range c.nodes {
		n.run(t, k.as(certs.Coordinator, c.arguments(n, "--http", "127.0.0.1:0")...)...)
	}
	// The first node is asked who leads. The follower is another, so it has yet to forward a call.
	var leader, follower *node
	eventually(t, "a leader", func() bool {
		said := c.through(c.nodes[0]).start(k.as(certs.Client, "cluster", "--format", "json")...).wait().output()
		for i, n := range c.nodes {
			if strings.Contains(said, fmt.Sprintf(`"leader": %q`, n.address)) {
				leader, follower = n, c.nodes[1+i%2]
			}
		}
		return leader != nil
	})
	via := c.through(follower)
	metricsURL := "https://" + follower.logged(`msg="serving http" address=(\S+)`) + "/metrics"

	end := time.Now().Add(8 * time.Second)
	k.expireAt(end, certs.Coordinator, certs.Worker, certs.Client)
	own, err := auth.Load(k.files(certs.Client), nil)
	must(t, err)
	old, present := k.pair(certs.Client), func() *tls.Certificate { return k.pair(certs.Client) }
	list := lister(t, follower.address, own.DialOptions()...)
	foreign := lister(t, follower.address, grpc.WithTransportCredentials(credentials.NewTLS(k.foreignTLS(present))))
	unrenewed := lister(t, follower.address, grpc.WithTransportCredentials(credentials.NewTLS(k.foreignTLS(func() *tls.Certificate { return old }))))
	web := &http.Client{Transport: &http.Transport{TLSClientConfig: k.foreignTLS(present)}}
	scrape := func() string {
		response, err := web.Get(metricsURL)
		must(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != http.StatusOK {
			t.Fatalf("/metrics: %s, %v: %s", response.Status, err, body)
		}
		return string(body)
	}
	worker := via.start(k.as(certs.Worker, "worker", "--threads", "1")...)
	// No worker here may run a command, so this study is watched until it is cancelled.
	watcher := via.start(k.as(certs.Client, "submit", writeStudy(t, "replications: 1\nmodel: {kind: command, run: [/bin/true]}\n"))...)
	for _, call := range []func() error{list, foreign, unrenewed} {
		eventually(t, "a first call", func() bool { return call() == nil })
	}
	scrape()
	watched := watcher.logged(`submitted as (\S+)`)
	worker.logged("joined a coordinator")

	k.renew()
	eventually(t, "the old certificates to expire", func() bool {
		must(t, list())
		return time.Now().After(end.Add(time.Second))
	})
	expiry := fmt.Sprintln("croupier_certificate_expiry_timestamp_seconds", float64(k.pair(certs.Coordinator).Leaf.NotAfter.Unix()))
	if !strings.Contains(scrape(), expiry) {
		t.Errorf("/metrics lacks %s", expiry)
	}
	// The worker has to fetch this study's file, which is a new call.
	via.start(k.as(certs.Client, "submit", study, "--format", "json")...).wantDigest(digest)
	for _, p := range []*process{worker, watcher} {
		if strings.Contains(p.log(), "waiting for a coordinator") || strings.Contains(p.log(), "to come back") {
			t.Errorf("%q lost its stream", p.cmd.Args)
		}
	}
	via.start(k.as(certs.Client, "cancel", watched)...).exits(0)
	if log := watcher.wait().log() + watcher.output(); !strings.Contains(log, "cancel") {
		t.Errorf("the watcher did not see its study end: %s", log)
	}

	settle := func(call func() error) (err error) {
		eventually(t, "an answer on a new connection", func() bool {
			err = call()
			return status.Code(err) != codes.Unavailable
		})
		return err
	}
	must(t, settle(foreign))
	if err := settle(unrenewed); status.Code(err) != codes.Unauthenticated || !strings.Contains(err.Error(), "expired") || !strings.Contains(err.Error(), "renew") {
		t.Errorf("a certificate that was not renewed got %v", err)
	}

	// An election needs new tunnels.
	kill(leader)
	must(t, settle(list))
}

func TestAnExpiredCertificateIsRefusedWithItsRemedy(t *testing.T) {
	t.Parallel()
	k := newKeyring(t)
	address := start(t, k.as(certs.Coordinator, "coordinator", "--listen", "127.0.0.1:0")...).logged(`msg=listening .*?address=(\S+)`)
	for _, c := range [][2]string{{certs.Worker, "renew the certificate in --tls-cert"}, {certs.Coordinator, "renew the coordinator's certificate"}} {
		k.expireAt(time.Now().Add(-time.Minute), c[0])
		start(t, k.as(certs.Worker, "worker", "--coordinator", address)...).logged("certificate has expired.*" + c[1])
	}
}

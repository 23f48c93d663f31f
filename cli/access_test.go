package cli

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/cluster/certs"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
)

const httpLogged = `msg="serving http" address=(\S+)`

// issued returns the files of each role under a new CA.
func issued(t *testing.T) (server, worker, user auth.Config) {
	t.Helper()
	dir := t.TempDir()
	if _, err := certs.Write(dir, nil); err != nil {
		t.Fatal(err)
	}
	return certs.Files(dir, certs.Coordinator), certs.Files(dir, certs.Worker), certs.Files(dir, certs.Client)
}

// secured appends config's flags to a command line.
func secured(config auth.Config, args ...string) []string {
	for _, word := range strings.Fields(securityWords(config)) {
		args = append(args, strings.Trim(word, "'"))
	}
	return args
}

// showing returns the holder's certificate with any token.
func showing(holder auth.Config, token string) auth.Config {
	return auth.Config{CA: holder.CA, Cert: holder.Cert, Key: holder.Key, Token: token}
}

// everyRPC lists the methods of every service that the binary serves.
func everyRPC() (methods []string) {
	protoregistry.GlobalFiles.RangeFiles(func(file protoreflect.FileDescriptor) bool {
		for i := range file.Services().Len() {
			service := file.Services().Get(i)
			for j := range service.Methods().Len() {
				methods = append(methods, fmt.Sprintf("/%s/%s", service.FullName(), service.Methods().Get(j).Name()))
			}
		}
		return true
	})
	return methods
}

// firstAnswer sends a method one empty request.
func firstAnswer(ctx context.Context, conn *grpc.ClientConn, method string) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	stream, err := conn.NewStream(ctx, &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, method)
	if err != nil {
		return err
	}
	// A failure to send shows in the answer.
	_, _ = stream.SendMsg(&emptypb.Empty{}), stream.CloseSend()
	if err := stream.RecvMsg(&emptypb.Empty{}); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// fetch gets a URL with config's credentials.
func fetch(t *testing.T, config auth.Config, url string) (int, string) {
	t.Helper()
	got := ask(t, config, http.MethodGet, url, "")
	return got.code, got.body
}

type reply struct {
	code   int
	header http.Header
	body   string
}

// ask makes one request with config's credentials, and follows no redirect.
func ask(t *testing.T, config auth.Config, method, url, form string, headers ...string) reply {
	t.Helper()
	settings := &tls.Config{RootCAs: x509.NewCertPool()}
	if config.CA != "" {
		settings.RootCAs.AppendCertsFromPEM([]byte(readFile(t, config.CA)))
	}
	if config.Cert != "" {
		pair, err := tls.LoadX509KeyPair(config.Cert, config.Key)
		if err != nil {
			t.Fatal(err)
		}
		settings.Certificates = []tls.Certificate{pair}
	}
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(form))
	if err != nil {
		t.Fatal(err)
	}
	for _, header := range append(headers, "Content-Type: application/x-www-form-urlencoded") {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	request.Host = request.Header.Get("Host")
	if config.Token != "" {
		request.Header.Set("Authorization", "Bearer "+strings.TrimSpace(readFile(t, config.Token)))
	}
	response, err := (&http.Transport{TLSClientConfig: settings, DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return reply{response.StatusCode, response.Header, string(body)}
}

// A visitor is some credentials, and the role that they should be given.
type visitor struct {
	name string
	auth.Config
	role auth.Role
}

// refusal states the policy a second time. It gives OK for a call that is let in.
func (v visitor) refusal(method string) codes.Code {
	is := func(service string) bool { return strings.Contains(method, service) }
	switch {
	case is("/grpc.health."):
		return codes.OK
	case v.role == auth.Anyone:
		return codes.Unauthenticated
	case is("/grpc.reflection."), is(".WorkerService/"), v.role == auth.Peer, v.role == auth.Manager && !is(".PeerService/") && !is(".PieceService/"):
		return codes.OK
	}
	return codes.PermissionDenied
}

// tryEverything calls every RPC and route of a coordinator.
func (v visitor) tryEverything(t *testing.T, server *call) {
	t.Helper()
	credentials, err := auth.Load(v.Config, nil)
	if err != nil {
		t.Fatal(err)
	}
	conn, err := wire.Dial(server.logged(`msg=listening address=(\S+)`), credentials.DialOptions()...)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	methods := everyRPC()
	if !slices.Contains(methods, "/croupier.v1.PeerService/Tunnel") {
		t.Fatalf("the RPCs are only %q", methods)
	}
	for _, method := range methods {
		err := firstAnswer(t.Context(), conn, method)
		got := status.Code(err)
		if !slices.Contains([]codes.Code{codes.Unauthenticated, codes.PermissionDenied, codes.Unimplemented}, got) {
			got = codes.OK
		}
		if want := v.refusal(method); got != want {
			t.Errorf("%s, %s: got %v, want %v", v.name, method, err, want)
		}
	}
	v.tryRoutes(t, server)
	v.tryDashboard(t, server)
}

func (v visitor) tryRoutes(t *testing.T, server *call) {
	t.Helper()
	site := "https://" + server.logged(httpLogged)
	for _, route := range []string{"/healthz", "/readyz", "/metrics"} {
		want := http.StatusOK
		if route == "/metrics" && v.role == auth.Anyone {
			want = http.StatusUnauthorized
		}
		eventually(t, fmt.Sprint(v.name, " to get ", want, " from ", route), func() bool {
			got, body := fetch(t, v.Config, site+route)
			if got != want && got != http.StatusServiceUnavailable {
				t.Fatalf("%s, %s: got %d %q, want %d", v.name, route, got, body, want)
			}
			return got == want
		})
	}
}

func spareAddresses(t *testing.T, n int) (addresses []string) {
	t.Helper()
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		addresses = append(addresses, listener.Addr().String())
	}
	return addresses
}

func TestEveryMemberGuardsEveryRPCAndRouteByToken(t *testing.T) {
	server, worker, user := issued(t)
	_, _, stranger := issued(t)
	stranger.CA = user.CA
	peers := spareAddresses(t, 3)
	var members []*call
	for _, address := range peers {
		members = append(members, start(t, secured(server, "coordinator", "--listen", address, "--http", "127.0.0.1:0",
			"--peers", strings.Join(peers, ","), "--data", t.TempDir())...))
	}
	helper := start(t, secured(worker, "worker", "--coordinator", peers[0], "--http", "127.0.0.1:0", "--threads", "1")...)
	visitor{"a probe", auth.Config{CA: user.CA}, auth.Anyone}.tryRoutes(t, helper)
	visitor{"a scraper", auth.Config{CA: user.CA, Token: worker.Token}, auth.Worker}.tryRoutes(t, helper)
	study := writeStudy(t, uniform+"replications: 100\n")
	for i, member := range members {
		start(t, secured(user, "submit", study, "--coordinator", peers[i])...).exits(exitDone)
		for _, v := range []visitor{
			{"nothing", auth.Config{CA: user.CA}, auth.Anyone},
			{"a wrong token", auth.Config{CA: user.CA, Token: stranger.Token}, auth.Anyone},
			{"a certificate alone", showing(server, ""), auth.Anyone},
			{"the worker token", auth.Config{CA: user.CA, Token: worker.Token}, auth.Worker},
			{"the worker token with a coordinator's certificate", showing(server, worker.Token), auth.Worker},
			{"the main token with a worker's certificate", showing(worker, user.Token), auth.Worker},
			{"a client", user, auth.Manager},
			{"the main token", auth.Config{CA: user.CA, Token: user.Token}, auth.Peer},
		} {
			v.tryEverything(t, member)
		}
	}
	for _, process := range append(members, helper) {
		log := process.interrupt().exits(exitDone).stderr.String()
		for _, path := range []string{user.Token, worker.Token, stranger.Token} {
			if strings.Contains(log, strings.TrimSpace(readFile(t, path))) {
				t.Errorf("%q logged its %s", process.args, filepath.Base(path))
			}
		}
	}
}

func TestMutualTLSGuardsEveryRPCAndRoute(t *testing.T) {
	server, worker, user := issued(t)
	stranger, _, _ := issued(t)
	stranger.CA = user.CA
	for _, token := range []string{"", user.Token} {
		flags := secured(showing(server, token), "--http", "127.0.0.1:0", "--insecure")
		if token != "" {
			flags = append(flags, "--require-client-cert")
		}
		member, _ := startCoordinator(t, flags...)
		for _, v := range []visitor{
			{"no certificate", auth.Config{CA: user.CA, Token: token}, auth.Anyone},
			{"another CA's", showing(stranger, token), auth.Anyone},
			{"a worker's", showing(worker, token), auth.Worker},
			{"a client's", showing(user, token), auth.Manager},
			{"a coordinator's", showing(server, token), auth.Peer},
		} {
			v.tryEverything(t, member)
		}
	}
}

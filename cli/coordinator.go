package cli

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/coordinator"
	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/cluster/fingerprint"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/study"
	"github.com/croupier-sim/croupier/internal/web"
	"github.com/croupier-sim/croupier/internal/web/dashboard"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

type coordinatorCommand struct {
	sys             *system
	listen, http    door
	data, advertise string
	peers           addressList
	hosts           []string
	recover         bool
	security        auth.Config
	limits          limit.Limits
}

func newCoordinator(sys *system) *cobra.Command {
	c := &coordinatorCommand{sys: sys, listen: door{flag: "--listen"}}
	cmd := &cobra.Command{
		Use:   "coordinator",
		Short: "Take studies, share them among workers and combine the results",
		Long: `Take studies, deal their replications to workers and pool the summaries.

With --data, studies and their progress survive a restart or a crash. With three
or five --peers, they survive the loss of any minority of the machines.

Beyond loopback a coordinator needs TLS, and a token or client certificates.
'croupier certs' makes them.`,
		Example: `  croupier coordinator --data croupier-data
  croupier coordinator --data croupier-data --http 127.0.0.1:7421
  croupier coordinator --data croupier-data --listen :7420 --peers a:7420,b:7420,c:7420 \
    --tls-cert coordinator.pem --tls-key coordinator-key.pem --tls-ca ca.pem --token-file token`,
		Args: cobra.NoArgs,
		RunE: action(c.run),
	}
	flags := cmd.Flags()
	flags.StringVar(&c.listen.address, "listen", defaultAddress, "listen on `ADDR`; port 0 takes any free port")
	flags.StringVar(&c.data, "data", "", "keep studies and their progress in `DIR`")
	flags.StringVar(&c.advertise, "advertise", "", "the `ADDR` by which peers know this member (default: where it listens)")
	flags.Var(&c.peers, "peers", "every member's address, this one's included")
	flags.BoolVar(&c.recover, "recover", false, "become the only member, after the majority is lost for good")
	addHTTPFlag(cmd, &c.http)
	flags.Lookup("http").Usage = "serve the dashboard, results, /healthz, /readyz and /metrics on `ADDR`"
	flags.StringSliceVar(&c.hosts, "http-host", nil, "another `NAME` by which browsers reach the dashboard, such as a proxy's (repeatable)")
	addSecurityFlags(cmd, &c.security)
	flags.Var(pathValue{&c.security.WorkerToken}, "worker-token-file", "the file that holds a second token, good only for working")
	flags.Var(pathValue{&c.security.Users}, "users-file", "the file of users, with a name and a token on each line; it is read again when it changes")
	flags.BoolVar(&c.security.RequireClientCert, "require-client-cert", false, "require a certificate signed by --tls-ca as well as a token")
	addLimitFlags(cmd, &c.limits)
	return cmd
}

func (c *coordinatorCommand) run(ctx context.Context, _ []string) error {
	if err := c.checkFlags(); err != nil {
		return refuse(err)
	}
	log := c.sys.logger(slog.LevelInfo)
	if bytes := coordinator.LimitMemory(); bytes > 0 {
		log.Info("memory limited", "mebibytes", bytes>>20)
		c.limits.Memory = int64(max(coordinator.Room(bytes), 1))
	}
	credentials, err := auth.Load(c.security, log)
	if err != nil {
		return refuse(err)
	}
	if err := cmp.Or(c.listen.check(credentials, c.security.Insecure, log), c.http.check(credentials, c.security.Insecure, log)); err != nil {
		return err
	}
	if err := c.listen.open(ctx); err != nil {
		return err
	}
	defer c.listen.close()
	if err := c.http.open(ctx); err != nil {
		return err
	}
	defer c.http.close()
	server, err := c.open(ctx, credentials, log)
	if err != nil {
		return err
	}
	if c.data == "" {
		log.Warn("without --data this coordinator keeps nothing: its studies end with it")
	}
	log.Info("listening", "address", c.listen.listener.Addr().String(), "advertise", c.advertise, "version", version())
	return c.serve(ctx, server, credentials, log)
}

// serve runs the coordinator, with its dashboard if --http is open. That is a
// client of this very node, which forwards to the leader as for any other.
func (c *coordinatorCommand) serve(ctx context.Context, server *coordinator.Coordinator, credentials *auth.Credentials, log *slog.Logger) error {
	if c.http.listener == nil {
		return server.Serve(ctx, c.listen.listener)
	}
	inside := auth.ListenInside(c.listen.listener)
	defer inside.Close()
	conn, err := client.Dial([]string{c.advertise}, client.Options{Dialer: inside.Dial})
	if err != nil {
		return err
	}
	defer conn.Close()
	site := web.Config{
		Credentials: credentials, Checks: []web.Check{{Name: "leader", Test: server.Ready}, {Name: "log", Test: server.CaughtUp}}, Metrics: server.Collector(), Log: log,
		Dashboard: dashboard.New(dashboard.Config{Cluster: conn, Credentials: credentials, Member: c.advertise, Version: version(), Log: log}),
		Hosts:     append(c.hosts, c.advertise),
	}
	return c.http.serveDuring(ctx, site, func(ctx context.Context) error { return server.Serve(ctx, inside) })
}

func (c *coordinatorCommand) checkFlags() error {
	switch {
	case c.listen.address == "":
		return errors.New("--listen needs a host and a port, such as " + defaultAddress)
	case len(c.peers) > 0 && c.data == "":
		return errors.New("--peers needs --data: a member must remember its votes and its log")
	case c.recover && c.data == "":
		return errors.New("--recover needs --data, the folder of the member that survives")
	case c.security.CA != "" && c.security.Cert == "":
		return errors.New("--tls-ca needs --tls-cert and --tls-key: without TLS a coordinator sees no certificates")
	case len(c.hosts) > 0 && c.http.address == "":
		return errors.New("--http-host needs --http, the address of the dashboard")
	case slices.ContainsFunc(c.hosts, func(host string) bool { return host == "" || strings.ContainsAny(host, "/*@ ") }):
		return errors.New("--http-host takes a host's name alone, such as croupier.example.org, with no scheme, path or wildcard")
	case c.advertise != "":
		return cmp.Or(checkMembers("--advertise", c.advertise), checkMembers("--peers", c.peers...))
	}
	return checkMembers("--peers", c.peers...)
}

// open settles this member's name, and opens its store.
func (c *coordinatorCommand) open(ctx context.Context, credentials *auth.Credentials, log *slog.Logger) (*coordinator.Coordinator, error) {
	if c.advertise == "" {
		c.advertise = defaultAdvertise(c.listen.address, c.listen.listener.Addr().(*net.TCPAddr), hostname(), c.peers)
	}
	if len(c.peers) > 0 && !slices.Contains(c.peers, c.advertise) {
		return nil, exitf(exitRefused, "this member, %s, is not among --peers %s; add it there, or say which one it is with --advertise", c.advertise, &c.peers)
	}
	engine, err := fingerprint.Take(context.WithoutCancel(ctx)) // A signal now still ends in exit 0.
	if err != nil {
		return nil, err
	}
	server, err := coordinator.New(coordinator.Config{
		DataDir: c.data, Advertise: c.advertise, Peers: c.peers, Recover: c.recover, Fingerprint: engine,
		ServerOptions: credentials.ServerOptions(), DialOptions: credentials.DialOptions(),
		Plan: c.plan, MaxDataBytes: c.limits.DataBytes, Log: log,
	})
	// A full or broken disk is a failure. Any other trouble is the wrong folder.
	for _, fault := range []error{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG, syscall.EIO} {
		if errors.Is(err, fault) {
			return nil, err
		}
	}
	return server, refuse(err)
}

func (c *coordinatorCommand) plan(ctx context.Context, source *pb.Source, files content) (*pb.Plan, error) {
	loaded, err := study.Load(source, files, c.limits)
	if err != nil {
		return nil, err
	}
	return loaded.Plan(ctx)
}

package cli

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/web"
)

// A door is an address that a flag asks a server to listen on.
// With no address it stays shut, and has no listener.
type door struct {
	flag, address string
	listener      net.Listener
}

func addHTTPFlag(cmd *cobra.Command, d *door) {
	d.flag = "--http"
	cmd.Flags().StringVar(&d.address, "http", "", "serve /healthz, /readyz and /metrics on `ADDR`")
}

// check refuses an address that would let strangers in, unless insecure.
func (d *door) check(credentials *auth.Credentials, insecure bool, log *slog.Logger) error {
	if d.address == "" {
		return nil
	}
	host, err := hostOf(d.address)
	if err != nil {
		return exitf(exitRefused, "%s: %w", d.flag, err)
	}
	lacking := credentials.Exposure()
	if auth.Loopback(host) || lacking == nil {
		return nil
	}
	if !insecure {
		return exitf(exitRefused, "%s %s is beyond loopback, so it needs %w. 'croupier certs' makes the files; "+
			"on a network that you trust, --insecure does without", d.flag, d.address, lacking)
	}
	log.Warn("--insecure: open beyond loopback", "flag", d.flag, "lacking", lacking)
	return nil
}

// open listens. It does not look localhost up, since that could lead off loopback.
func (d *door) open(ctx context.Context) (err error) {
	if d.address == "" {
		return nil
	}
	address := d.address
	if host, port, _ := net.SplitHostPort(address); strings.EqualFold(host, "localhost") {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	if d.listener, err = new(net.ListenConfig).Listen(ctx, "tcp", address); err != nil {
		return fmt.Errorf("%s: %w", d.flag, err)
	}
	return nil
}

func (d *door) close() {
	if d.listener != nil {
		_ = d.listener.Close() // A server that ran has closed it already.
	}
}

// serveDuring runs work, and serves HTTP at the door, if it is open, until the
// work has ended: a process that is still leaving is still alive.
func (d *door) serveDuring(ctx context.Context, config web.Config, work func(context.Context) error) error {
	if d.listener == nil {
		return work(ctx)
	}
	config.Log.Info("serving http", "address", d.listener.Addr().String())
	serving, stop := context.WithCancel(context.WithoutCancel(ctx))
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return web.Serve(serving, d.listener, config) })
	group.Go(func() error {
		defer stop()
		return work(ctx)
	})
	return group.Wait()
}

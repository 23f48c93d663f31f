package cli

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"strings"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/coordinator"
	"github.com/croupier-sim/croupier/internal/limit"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

type coordinatorCommand struct {
	sys          *system
	listen, data string
	limits       limit.Limits
}

func newCoordinator(sys *system) *cobra.Command {
	c := &coordinatorCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "coordinator",
		Short: "Take studies, deal them to workers and pool the summaries",
		Long: `Take studies, deal their replications to workers and pool the summaries.

With --data, studies and their progress survive a restart or a crash. The
coordinator listens on loopback only, since it does not authenticate callers.`,
		Example: `  croupier coordinator --data croupier-data
  croupier coordinator --listen 127.0.0.1:7500`,
		Args: cobra.NoArgs,
		RunE: action(c.run),
	}
	cmd.Flags().StringVar(&c.listen, "listen", defaultAddress, "listen on `ADDR`; port 0 takes any free port")
	cmd.Flags().StringVar(&c.data, "data", "", "keep studies and their progress in `DIR`")
	addLimitFlags(cmd, &c.limits)
	return cmd
}

func (c *coordinatorCommand) run(ctx context.Context, _ []string) error {
	listener, err := listenOnLoopback(ctx, c.listen)
	if err != nil {
		return err
	}
	log := c.sys.logger(slog.LevelInfo)
	server, err := coordinator.New(coordinator.Config{DataDir: c.data, Plan: c.plan, MaxDataBytes: c.limits.DataBytes, Log: log})
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	if c.data == "" {
		log.Warn("without --data this coordinator keeps nothing: its studies end with it")
	}
	log.Info("listening", "address", listener.Addr().String(), "version", version())
	return server.Serve(ctx, listener)
}

func (c *coordinatorCommand) plan(ctx context.Context, source *pb.Source, files content) (*pb.Plan, error) {
	loaded, err := study.Load(source, files, c.limits)
	if err != nil {
		return nil, err
	}
	return loaded.Plan(ctx)
}

// listenOnLoopback resolves no names, since a name could lead off loopback.
func listenOnLoopback(ctx context.Context, address string) (net.Listener, error) {
	host, err := hostOf(address)
	if err != nil {
		return nil, exitf(exitRefused, "--listen: %w", err)
	}
	if strings.EqualFold(host, "localhost") {
		address = strings.Replace(address, host, "127.0.0.1", 1)
	} else if !net.ParseIP(host).IsLoopback() {
		return nil, exitf(exitRefused, "--listen %s is not a loopback address, and the coordinator neither encrypts nor authenticates; "+
			"listen on one such as %s, and reach it from other machines through an SSH tunnel", address, defaultAddress)
	}
	return new(net.ListenConfig).Listen(ctx, "tcp", address)
}

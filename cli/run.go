package cli

import (
	"context"
	"log/slog"
	"net"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/test/bufconn"

	"github.com/croupier-sim/croupier/coordinator"
	"github.com/croupier-sim/croupier/internal/client"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

// pipeBytes is the buffer of the in-memory connection to run's coordinator.
const pipeBytes = 256 << 10

// content fetches a shipped file by its hash.
type content = func(sha256 string) ([]byte, error)

type runCommand struct {
	sys     *system
	study   studyFlags
	output  outputFlags
	threads int
}

func newRun(sys *system) *cobra.Command {
	c := &runCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "run STUDY",
		Short: "Run a study on this machine",
		Long: `Run a study on this machine, and print its result.

Ctrl-C stops it and prints what has been pooled. A second Ctrl-C exits at once.`,
		Example: `  croupier run study.yaml
  croupier run study.yaml --seed 7 --replications 1e6 --set load=0.9
  croupier run study.yaml --output result.json --output result.csv`,
		Args: oneArgument("a study file"),
		RunE: action(c.run),
	}
	c.study.register(cmd)
	c.study.registerReplications(cmd)
	c.output.register(cmd)
	addThreadsFlag(cmd, &c.threads)
	return cmd
}

// run serves the study from a coordinator in this process. The coordinator
// outlives ctx, to give the record of an interrupted study.
func (c *runCommand) run(ctx context.Context, args []string) error {
	planned, err := c.study.open(ctx, args[0])
	if err != nil {
		return err
	}
	if err := c.output.check(planned.inputs); err != nil {
		return err
	}
	server, err := coordinator.New(coordinator.Config{
		Plan:         func(context.Context, *pb.Source, content) (*pb.Plan, error) { return planned.plan, nil },
		MaxDataBytes: c.study.limits.DataBytes,
		Log:          c.sys.logger(slog.LevelError),
	})
	if err != nil {
		return err
	}
	pipe := bufconn.Listen(pipeBytes)
	serving, stop := context.WithCancel(context.WithoutCancel(ctx))
	var group errgroup.Group
	group.Go(func() error { return server.Serve(serving, pipe) })
	group.Go(func() error {
		defer stop()
		return c.runThrough(ctx, pipe, planned)
	})
	return group.Wait()
}

func (c *runCommand) runThrough(ctx context.Context, pipe *bufconn.Listener, planned *plannedStudy) error {
	conn, err := client.Dial([]string{"in-process:0"}, client.Options{
		Dialer: func(ctx context.Context, _ string) (net.Conn, error) { return pipe.DialContext(ctx) },
	})
	if err != nil {
		return err
	}
	defer conn.Close()
	bundle := planned.Bundle()
	id, err := conn.Submit(ctx, bundle.Source, bundle.Files)
	if err != nil {
		return err
	}
	if err := c.work(ctx, conn, id, planned.Study); err != nil {
		return err
	}
	record, err := conn.Record(context.WithoutCancel(ctx), id)
	if err != nil {
		return err
	}
	return c.output.deliver(c.sys, record, ctx.Err() != nil)
}

// work runs a worker until the study or ctx ends. By the time it returns, all
// that the worker did has been pooled.
func (c *runCommand) work(ctx context.Context, conn *client.Client, id string, opened *study.Study) error {
	working, stop := context.WithCancel(ctx)
	var group errgroup.Group
	group.Go(func() error {
		defer stop()
		return worker.Run(working, worker.Config{
			Client: conn, Name: "local", Version: version(), Threads: c.threads,
			Load: func(*pb.Source, content) (*study.Study, error) { return opened, nil },
			Log:  c.sys.logger(slog.LevelError),
		})
	})
	group.Go(func() error {
		defer stop()
		return watch(working, c.sys, conn, id)
	})
	return group.Wait()
}

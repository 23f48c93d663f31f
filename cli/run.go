package cli

import (
	"cmp"
	"context"
	"log/slog"
	"net"
	"sync"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/test/bufconn"

	"github.com/croupier-sim/croupier/coordinator"
	"github.com/croupier-sim/croupier/internal/client"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

const (
	// pipeBytes is the buffer of the in-memory connection to run's coordinator.
	pipeBytes = 256 << 10
	// localAddress names run's coordinator. It is never dialled.
	localAddress = "local:0"
)

// content fetches a shipped file by its hash.
type content = func(sha256 string) ([]byte, error)

type runCommand struct {
	sys     *system
	study   studyFlags
	output  outputFlags
	threads int
	state   string
}

func newRun(sys *system) *cobra.Command {
	c := &runCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "run STUDY",
		Short: "Run a study on this machine",
		Long: `Run a study on this machine, and print its result.

Ctrl-C stops it and prints what has been pooled. A second Ctrl-C exits at once.
With --state, the same command resumes after Ctrl-C or a crash.`,
		Example: `  croupier run study.yaml
  croupier run study.yaml --seed 7 --replications 1e6 --set load=0.9
  croupier run study.yaml --output result.json --output result.csv
  croupier run study.yaml --replications 1000 --samples samples.csv
  croupier run study.yaml --state study.state`,
		Args: oneArgument("a study file"),
		RunE: action(c.run),
	}
	c.study.register(cmd)
	c.study.registerReplications(cmd)
	c.output.register(cmd)
	addThreadsFlag(cmd, &c.threads)
	cmd.Flags().StringVar(&c.state, "state", "", "keep progress in `DIR`, and resume from what is there")
	return cmd
}

// run serves the study from a coordinator in this process. The coordinator
// outlives ctx, to give the record of an interrupted study.
func (c *runCommand) run(ctx context.Context, args []string) error {
	if c.state == "" && c.study.flags.Changed("state") {
		return exitf(exitRefused, "--state is empty; name a folder, or leave the flag out")
	}
	planned, err := c.study.open(ctx, args[0])
	if err != nil {
		return err
	}
	if err := c.output.check(planned.inputs); err != nil {
		return err
	}
	server, err := c.openCoordinator(planned)
	if err != nil {
		return err
	}
	pipe := bufconn.Listen(pipeBytes)
	serving, stop := context.WithCancel(context.WithoutCancel(ctx))
	served := make(chan error, 1)
	go func() {
		defer stop()
		served <- server.Serve(serving, pipe)
	}()
	// When the coordinator fails, any other error only follows from that. A
	// result in hand is delivered all the same.
	shutDown := sync.OnceValue(func() error {
		stop()
		return <-served
	})
	record, err := c.runThrough(ctx, serving, pipe, planned)
	if err != nil {
		return cmp.Or(shutDown(), err)
	}
	// A resumed study may have moved, and replay commands must name it as it is now.
	record.Source.FileName = planned.Bundle().Source.GetFileName()
	if c.output.wantsSamples() {
		err = c.deliverWithSamples(ctx, pipe, record, planned.Study)
	} else {
		_ = shutDown() // Frees its memory for the result. Its error is taken below.
		err = c.output.deliverResult(c.sys, record, ctx.Err() != nil)
	}
	if c.state != "" && record.GetStudy().GetState() == pb.StudyState_STUDY_STATE_RUNNING {
		c.sys.say("To resume, run the same command again, with --state %s", c.state)
	}
	return cmp.Or(shutDown(), err)
}

// deliverWithSamples has a worker compute what the coordinator has not kept. That
// worker pools nothing, so an interrupted study stays where its result left it.
func (c *runCommand) deliverWithSamples(ctx context.Context, pipe *bufconn.Listener, record *pb.Record, opened *study.Study) error {
	conn, err := dialPipe(pipe)
	if err != nil {
		return err
	}
	defer conn.Close()
	config := c.workerConfig(conn, opened)
	config.ErrandsOnly = true
	working, stop := context.WithCancel(context.WithoutCancel(ctx))
	var group errgroup.Group
	group.Go(func() error {
		err := worker.Run(working, config)
		if err != nil {
			_ = conn.Close() // No other worker will come, so the samples must not wait for one.
		}
		return err
	})
	err = c.output.deliver(ctx, c.sys, conn, record, ctx.Err() != nil)
	stop()
	return cmp.Or(group.Wait(), err)
}

func dialPipe(pipe *bufconn.Listener) (*client.Client, error) {
	return client.Dial([]string{localAddress}, client.Options{
		Dialer: func(ctx context.Context, _ string) (net.Conn, error) { return pipe.DialContext(ctx) },
	})
}

func (c *runCommand) workerConfig(conn *client.Client, opened *study.Study) worker.Config {
	return worker.Config{
		Client: conn, Name: "local", Version: version(), Threads: c.threads,
		Load: func(*pb.Source, content) (*study.Study, error) { return opened, nil },
		Log:  c.sys.logger(slog.LevelError),
	}
}

func (c *runCommand) openCoordinator(planned *plannedStudy) (*coordinator.Coordinator, error) {
	config := coordinator.Config{
		DataDir: c.state, Advertise: localAddress,
		Plan:         func(context.Context, *pb.Source, content) (*pb.Plan, error) { return planned.plan, nil },
		MaxDataBytes: c.study.limits.DataBytes,
		Log:          c.sys.logger(slog.LevelError),
	}
	if c.state == "" {
		return coordinator.New(config)
	}
	if err := claimState(c.state); err != nil {
		return nil, stateError(err)
	}
	server, err := coordinator.New(config)
	if err != nil {
		return nil, stateError(err)
	}
	return server, nil
}

// runThrough returns the study's record once the study or ctx ends. serving ends
// if the coordinator fails, and then nothing waits for it to come back.
func (c *runCommand) runThrough(ctx, serving context.Context, pipe *bufconn.Listener, planned *plannedStudy) (*pb.Record, error) {
	conn, err := dialPipe(pipe)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(serving, cancel)()
	id, ended, err := c.begin(ctx, conn, planned)
	if err == nil && !ended {
		err = c.work(ctx, conn, id, planned.Study)
	}
	if err != nil {
		return nil, err
	}
	return conn.Record(serving, id)
}

// begin submits the study, unless the --state folder holds it already.
func (c *runCommand) begin(ctx context.Context, conn *client.Client, planned *plannedStudy) (id string, ended bool, err error) {
	bundle := planned.Bundle()
	held, err := heldStudy(ctx, conn, c.state, bundle.Source)
	switch {
	case err != nil:
		return "", false, err
	case held == nil:
		id, err = conn.Submit(ctx, bundle.Source, bundle.Files, c.output.wantsSamples())
		return id, false, err
	case running(held):
		c.sys.say("resuming from %s in %s", counted(held.GetReplications(), "replication"), c.state)
	default:
		c.sys.say("the study in %s has already ended; this is its result", c.state)
	}
	return held.GetStudy().GetId(), !running(held), nil
}

// work runs a worker until the study or ctx ends. By the time it returns, all
// that the worker did has been pooled.
func (c *runCommand) work(ctx context.Context, conn *client.Client, id string, opened *study.Study) error {
	working, stop := context.WithCancel(ctx)
	var group errgroup.Group
	group.Go(func() error {
		defer stop()
		return worker.Run(working, c.workerConfig(conn, opened))
	})
	group.Go(func() error {
		defer stop()
		return watch(working, c.sys, conn, id)
	})
	return group.Wait()
}

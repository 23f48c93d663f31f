// Package local runs one study on a coordinator and a worker in this process,
// joined by an in-memory connection. It serves the run command and the Go API,
// so that neither is a second scheduler.
package local

import (
	"cmp"
	"context"
	"log/slog"
	"net"
	"sync"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/test/bufconn"

	"github.com/croupier-sim/croupier/coordinator"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

const (
	// pipeBytes is the buffer of the in-memory connection.
	pipeBytes = 256 << 10
	// address names the coordinator. It is never dialled.
	address = "local:0"
)

// content fetches a shipped file by its hash.
type content = func(sha256 string) ([]byte, error)

// Config is what a Cluster needs.
type Config struct {
	Study *study.Study
	// Plan is the study's. It may be unbound, so read results by the record's.
	Plan *pb.Plan
	// Owns says whether a source found in DataDir is Study's. Nil says that any is.
	Owns func(*pb.Source) bool
	// DataDir holds the log. When it is empty, the study lasts until Close.
	DataDir      string
	MaxDataBytes int64
	Threads      int
	Version      string
	// Log may be nil.
	Log *slog.Logger
}

// A Cluster is a coordinator in this process, with a worker when one is wanted.
type Cluster struct {
	config Config
	server *coordinator.Coordinator
	pipe   *bufconn.Listener
	// serving ends if the coordinator fails, so that nothing waits for it to come back.
	serving  context.Context
	shutDown func() error
}

// Start serves a coordinator until Close. It takes no context, because the
// coordinator must outlive an interruption to give the record.
func Start(config Config) (*Cluster, error) {
	server, err := coordinator.New(coordinator.Config{
		DataDir: config.DataDir, Advertise: address, MaxDataBytes: config.MaxDataBytes, Log: config.Log,
		Plan: config.plan, OwnWorkers: true, OneStudy: true, Fingerprint: study.Declared().Fingerprint(),
	})
	if err != nil {
		return nil, err
	}
	pipe := bufconn.Listen(pipeBytes)
	serving, stop := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() {
		defer stop()
		served <- server.Serve(serving, pipe)
	}()
	c := &Cluster{config: config, server: server, pipe: pipe, serving: serving}
	c.shutDown = sync.OnceValue(func() error {
		stop()
		c.config, c.server = Config{}, nil // They hold the plan and the sums.
		return <-served
	})
	return c, nil
}

// Close stops the coordinator, and may be called again. When it reports that the
// coordinator failed, any other error only follows from that.
func (c *Cluster) Close() error { return c.shutDown() }

// Hooks are a caller's part in Run.
type Hooks struct {
	// Begin submits the study or finds it, and says whether it has ended already.
	Begin func(ctx context.Context, conn *client.Client) (id string, ended bool, err error)
	// Watch returns when the study or ctx ends. Neither is an error.
	Watch func(ctx context.Context, conn *client.Client, id string) error
}

// Run returns the study's record once the study or ctx ends.
func (c *Cluster) Run(ctx context.Context, hooks Hooks) (*pb.Record, error) {
	conn, err := c.dial()
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(c.serving, cancel)()
	id, ended, err := hooks.Begin(ctx, conn)
	if err == nil && !ended {
		err = c.work(ctx, conn, id, hooks)
	}
	if err != nil {
		return nil, err
	}
	return c.server.Record(c.serving, id)
}

// work runs a worker until the study or ctx ends. By the time it returns, all
// that the worker did has been pooled.
func (c *Cluster) work(ctx context.Context, conn *client.Client, id string, hooks Hooks) error {
	working, stop := context.WithCancel(ctx)
	var group errgroup.Group
	group.Go(func() error {
		defer stop()
		return runWorker(working, c.workerConfig(conn))
	})
	group.Go(func() error {
		defer stop()
		return hooks.Watch(working, conn, id)
	})
	return group.Wait()
}

// WithErrands calls use while a worker computes what the coordinator has not kept.
// That worker pools nothing, so an interrupted study stays where Run left it.
func (c *Cluster) WithErrands(use func(*client.Client) error) error {
	conn, err := c.dial()
	if err != nil {
		return err
	}
	defer conn.Close()
	config := c.workerConfig(conn)
	config.ErrandsOnly = true
	working, stop := context.WithCancel(context.Background())
	var group errgroup.Group
	group.Go(func() error {
		err := runWorker(working, config)
		if err != nil {
			_ = conn.Close() // No other worker will come, so use must not wait for one.
		}
		return err
	})
	err = use(conn)
	stop()
	return cmp.Or(group.Wait(), err)
}

func (c *Cluster) dial() (*client.Client, error) {
	return client.Dial([]string{address}, client.Options{
		Dialer: func(ctx context.Context, _ string) (net.Conn, error) { return c.pipe.DialContext(ctx) },
	})
}

func (c *Cluster) workerConfig(conn *client.Client) worker.Config {
	return worker.Config{
		Client: conn, Name: "local", Version: c.config.Version, Threads: c.config.Threads,
		Load: c.config.load, Fingerprint: study.Declared().Fingerprint(), Log: c.config.Log,
	}
}

// plan gives no answer for another study, so that a folder given by mistake is
// neither started again nor refused.
func (c Config) plan(ctx context.Context, source *pb.Source, _ content) (*pb.Plan, error) {
	if c.Owns != nil && !c.Owns(source) {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	return c.Plan, nil
}

// load gives the study with whatever source has learnt, and reads no file again.
func (c Config) load(source *pb.Source, _ content) (*study.Study, error) {
	return c.Study.With(source)
}

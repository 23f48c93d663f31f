// Package coordinator serves studies to clients and batches to workers over
// gRPC. It knows nothing of any model: the planner is handed in.
package coordinator

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/store"
	"github.com/croupier-sim/croupier/internal/limit"
	"github.com/croupier-sim/croupier/internal/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// leaderWait is how long a call waits for there to be a leader.
const leaderWait = 3 * time.Second

// Config is what a coordinator needs.
type Config struct {
	// DataDir holds the log. When it is empty, studies last as long as the process.
	DataDir string
	// Plan validates a study and expands its points. content gives the study's
	// files by hash.
	Plan func(ctx context.Context, source *pb.Source, content func(sha256 string) ([]byte, error)) (*pb.Plan, error)
	// MaxDataBytes bounds one study's files. 0 means the default limit.
	MaxDataBytes int64
	// Log may be nil.
	Log *slog.Logger
}

// A Coordinator pools the work of many workers into one answer.
type Coordinator struct {
	config Config
	store  store.Store

	mu sync.Mutex
	// term is nil unless this node leads. begun is closed when it next does.
	term  *term
	begun chan struct{}
}

// New opens a coordinator's store. Serve closes it.
func New(config Config) (*Coordinator, error) {
	if config.Log == nil {
		config.Log = slog.New(slog.DiscardHandler)
	}
	if config.MaxDataBytes == 0 {
		config.MaxDataBytes = limit.Default().DataBytes
	}
	c := &Coordinator{config: config, store: store.NewMemory(), begun: make(chan struct{})}
	if config.DataDir != "" {
		var err error
		if c.store, err = store.Open(config.DataDir, config.Log); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Serve answers calls until ctx ends, then commits what is pooled and closes.
func (c *Coordinator) Serve(ctx context.Context, listener net.Listener) error {
	server := grpc.NewServer(wire.ServerOptions()...)
	pb.RegisterStudyServiceServer(server, studyService{Coordinator: c})
	pb.RegisterWorkerServiceServer(server, workerService{Coordinator: c})

	ctx, cancel := context.WithCancel(ctx)
	served := make(chan error, 1)
	go func() {
		defer cancel()
		served <- server.Serve(listener)
	}()
	err := c.lead(ctx)
	// GracefulStop would wait for ever on the workers' streams.
	server.Stop()
	if serveErr := <-served; !errors.Is(serveErr, grpc.ErrServerStopped) {
		err = errors.Join(err, serveErr)
	}
	return errors.Join(err, c.store.Close())
}

// lead runs a term each time that this node becomes the leader.
func (c *Coordinator) lead(ctx context.Context) error {
	for ctx.Err() == nil {
		leading, resign, err := c.store.Lead(ctx)
		if ctx.Err() != nil {
			break
		}
		if err != nil {
			return err
		}
		t, err := newTerm(leading, resign, c.store, c.config.Log)
		if err != nil {
			resign()
			return err
		}
		c.setTerm(t)
		t.run()
		c.setTerm(nil)
	}
	return nil
}

func (c *Coordinator) setTerm(t *term) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.term = t; t != nil {
		close(c.begun)
		c.begun = make(chan struct{})
	}
}

var errNoLeader = status.Error(codes.Unavailable, "the coordinator is not leading just now")

// leading returns the present term, waiting a little for one.
func (c *Coordinator) leading(ctx context.Context) (*term, error) {
	ctx, cancel := context.WithTimeout(ctx, leaderWait)
	defer cancel()
	for {
		c.mu.Lock()
		t, begun := c.term, c.begun
		c.mu.Unlock()
		if t != nil {
			return t, nil
		}
		select {
		case <-begun:
		case <-ctx.Done():
			return nil, errNoLeader
		}
	}
}

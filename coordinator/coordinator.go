// Package coordinator serves studies to clients and batches to workers over
// gRPC. It knows nothing of any model: the planner is handed in.
//
// It is exported but not promised: it may change in any release. Only the root
// package and cli.Main keep their names and meanings.
package coordinator

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/reflection"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/store"
	"github.com/croupier-sim/croupier/coordinator/internal/tunnel"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	"github.com/croupier-sim/croupier/internal/input/limit"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// leaderWait is how long a call waits for there to be a leader.
const leaderWait = 3 * time.Second

// Config is what a coordinator needs.
type Config struct {
	// DataDir holds the log. When it is empty, studies last as long as the process.
	DataDir string
	// Advertise is the address by which its peers know this node.
	Advertise string
	// Peers lists every founding member, this one included. It needs DataDir.
	Peers []string
	// Recover makes this node the only member, after its cluster has lost its
	// majority for good.
	Recover bool
	// Fingerprint is what a worker's must agree with. Nil admits any. A running
	// study that was planned under another is started again.
	Fingerprint map[string]string
	// ServerOptions guard the server. DialOptions are for calling peers.
	ServerOptions []grpc.ServerOption
	DialOptions   []grpc.DialOption
	// Plan validates a study and expands its points. content gives the study's
	// files by hash.
	Plan func(ctx context.Context, source *pb.Source, content func(sha256 string) ([]byte, error)) (*pb.Plan, error)
	// MaxDataBytes bounds one study's files. 0 means the default limit.
	MaxDataBytes int64
	// OwnWorkers says that the workers end with this process, so that none is awaited at its start.
	OwnWorkers bool
	// OneStudy says that the coordinator ends with its study. Without DataDir, that is then not archived.
	OneStudy bool
	// Log may be nil.
	Log *slog.Logger
}

// A Coordinator pools the work of many workers into one answer.
type Coordinator struct {
	config   Config
	store    store.Store
	peers    *tunnel.Network
	stopping atomic.Bool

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
	config.Advertise = cmp.Or(config.Advertise, "local:0")
	c := &Coordinator{
		config: config, store: store.NewMemory(config.Advertise),
		peers: tunnel.New(config.Advertise, config.DialOptions), begun: make(chan struct{}),
	}
	c.config.Plan = c.guardPlan(config.Plan)
	if config.OneStudy {
		c.store = store.NewBrief(config.Advertise)
	}
	if config.DataDir != "" {
		var err error
		options := store.Options{Dir: config.DataDir, Network: c.peers, Peers: config.Peers, Recover: config.Recover, Log: config.Log}
		if c.store, err = store.Open(options); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Serve answers calls until ctx ends or the disk fails. Then it commits what is
// pooled, hands over the leadership and closes.
func (c *Coordinator) Serve(ctx context.Context, listener net.Listener) error {
	forward := &forwarder{store: c.store, address: c.config.Advertise, options: c.config.DialOptions}
	server := grpc.NewServer(slices.Concat(wire.ServerOptions(), c.config.ServerOptions,
		[]grpc.ServerOption{grpc.ChainUnaryInterceptor(forward.unary), grpc.ChainStreamInterceptor(forward.stream)})...)
	pb.RegisterStudyServiceServer(server, studyService{Coordinator: c})
	pb.RegisterWorkerServiceServer(server, workerService{Coordinator: c})
	pb.RegisterClusterServiceServer(server, clusterService{Coordinator: c})
	c.peers.Register(server)
	reflection.Register(server)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	healthpb.RegisterHealthServer(server, c.health(ctx))

	served := make(chan error, 1)
	go func() {
		defer cancel()
		served <- server.Serve(listener)
	}()
	err := c.lead(ctx)
	c.stopping.Store(true)
	// Handing over needs the tunnels, so the server outlasts the store.
	err = errors.Join(err, c.store.Close())
	// GracefulStop would wait for ever on the workers' streams.
	server.Stop()
	if serveErr := <-served; !errors.Is(serveErr, grpc.ErrServerStopped) {
		err = errors.Join(err, serveErr)
	}
	return err
}

// lead runs a term each time that this node becomes the leader.
func (c *Coordinator) lead(ctx context.Context) error {
	for ctx.Err() == nil {
		if err := c.leadOnce(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (c *Coordinator) leadOnce(ctx context.Context) error {
	// ctx ends the wait for a term, but not a term, which has its last save to make.
	waiting, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	unlink := context.AfterFunc(ctx, giveUp)
	leading, resign, err := c.store.Lead(waiting)
	if !unlink() {
		return nil
	}
	if err != nil {
		return err
	}
	t, err := newTerm(leading, resign, c.store, c.config)
	if err != nil {
		return err
	}
	c.setTerm(t)
	t.run(ctx)
	c.setTerm(nil)
	return nil
}

func (c *Coordinator) setTerm(t *term) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.term = t
	if t != nil {
		close(c.begun)
		c.begun = make(chan struct{})
	}
}

var errNoLeader = status.Error(codes.Unavailable, "there is no leader: an election is under way, or a majority of the coordinators cannot be reached")

// present returns the term, or nil if this node does not lead.
func (c *Coordinator) present() *term {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.term
}

// leading returns the present term, waiting a little if this node has only
// just been elected.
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
		leader, epoch := c.store.Leader()
		if leader != c.config.Advertise || c.stopping.Load() {
			return nil, errNoLeader
		}
		select {
		case <-begun:
		case <-epoch.Done():
			return nil, errNoLeader
		case <-ctx.Done():
			return nil, errNoLeader
		}
	}
}

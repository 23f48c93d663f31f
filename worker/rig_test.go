package worker_test

import (
	"context"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/test/bufconn"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

const (
	// patience bounds every wait. Most tests run on synctest's clock, where it is free.
	patience = time.Minute
	// Replications from firstHeld on wait for the test to release them.
	firstHeld = 1000
	// indexStudy has two points, whose metrics are the replication's index and a times that.
	indexStudy = "model: {kind: index}\nsweep: {a: [2, 3]}\nderive: {y: a * i}\n"
)

// index is a model whose metric is the replication's index.
type index struct{}

// heldKey finds, in a replication's context, the channel on which a held one
// sends the function that releases it.
type heldKey struct{}

func TestMain(m *testing.M) {
	engine.Register(engine.Kind{Name: "index", Build: func(*spec.Node, *spec.Scope) (engine.Model, error) { return index{}, nil }})
	m.Run()
}

func (index) Describe() engine.Description {
	return engine.Description{Metrics: []engine.Metric{{Name: "i", Headline: true}}}
}

func (index) NewKernel(random.Streams) engine.Kernel { return index{} }
func (index) Width() int                             { return 1 }

func (index) Run(ctx context.Context, first uint64, out [][]float64) error {
	if first >= firstHeld {
		held, release := context.WithCancel(ctx)
		ctx.Value(heldKey{}).(chan func()) <- release
		<-held.Done()
	}
	out[0][0] = float64(first)
	return ctx.Err()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func receive[T any](t *testing.T, what string, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(patience):
		t.Fatalf("gave up waiting for %s", what)
	}
	return value
}

// A rig is a real worker, and a coordinator that does as the test says.
type rig struct {
	pb.UnimplementedWorkerServiceServer
	t       *testing.T
	monitor worker.Monitor
	// stop asks the worker to leave. ended receives what Run returns.
	stop  context.CancelFunc
	ended chan error
	links chan *link
	held  chan func()
	// blobs holds the content that can be fetched, by hash.
	blobs sync.Map
	loads atomic.Int64
}

func start(t *testing.T, config worker.Config) *rig {
	r := &rig{t: t, ended: make(chan error, 1), links: make(chan *link, 16), held: make(chan func(), 16)}
	listener, server := bufconn.Listen(1<<16), grpc.NewServer()
	pb.RegisterWorkerServiceServer(server, r)
	var err error
	config.Client, err = client.Dial([]string{"coordinator:1"}, client.Options{
		Dialer: func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) },
	})
	must(t, err)
	config.Monitor = &r.monitor
	config.Load = func(source *pb.Source, content func(string) ([]byte, error)) (*study.Study, error) {
		r.loads.Add(1)
		return study.Load(source, content, limit.Default())
	}
	var ctx context.Context
	ctx, r.stop = context.WithCancel(context.WithValue(t.Context(), heldKey{}, r.held))
	var running sync.WaitGroup
	running.Go(func() { _ = server.Serve(listener) })
	running.Go(func() { r.ended <- worker.Run(ctx, config) })
	t.Cleanup(func() {
		server.Stop()
		running.Wait()
		must(t, config.Client.Close())
	})
	return r
}

// put stores a study, and returns the hash by which a lease names it.
func (r *rig) put(text string, files ...*pb.FileRef) string {
	data, err := proto.Marshal(&pb.Source{FileName: "study.yaml", Text: text, Files: files})
	must(r.t, err)
	r.blobs.Store(blob.Hash(data), data)
	return blob.Hash(data)
}

func (r *rig) Fetch(request *pb.FetchRequest, stream pb.WorkerService_FetchServer) error {
	data, stored := r.blobs.Load(request.GetSha256())
	if !stored {
		return status.Error(codes.NotFound, "no such content")
	}
	return stream.Send(&pb.FetchResponse{Data: data.([]byte)})
}

// A link is the coordinator's end of one conversation.
type link struct {
	t     *testing.T
	hello *pb.Hello
	out   chan *pb.WorkResponse
	// in receives all but the hello and the heartbeats.
	in chan *pb.WorkRequest
	// beats receives a heartbeat if the test is waiting for one.
	beats chan struct{}
	// silent leaves the heartbeats unanswered.
	silent atomic.Bool
	hangUp context.CancelCauseFunc
}

func (r *rig) Work(stream pb.WorkerService_WorkServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	ctx, hangUp := context.WithCancelCause(stream.Context())
	l := &link{
		t: r.t, hello: first.GetHello(), hangUp: hangUp,
		out: make(chan *pb.WorkResponse, 16), in: make(chan *pb.WorkRequest, 16), beats: make(chan struct{}),
	}
	r.links <- l
	go l.listen(ctx, stream)
	for {
		select {
		case message := <-l.out:
			if err := stream.Send(message); err != nil {
				return err
			}
		case <-ctx.Done():
			if err := context.Cause(ctx); !errors.Is(err, context.Canceled) {
				return err
			}
			return nil
		}
	}
}

func (l *link) listen(ctx context.Context, stream pb.WorkerService_WorkServer) {
	defer l.hangUp(nil)
	for {
		request, err := stream.Recv()
		switch {
		case err != nil:
			return
		case request.GetHeartbeat() == nil:
			l.in <- request
		case !l.silent.Load():
			select {
			case l.out <- &pb.WorkResponse{Message: &pb.WorkResponse_Heartbeat{Heartbeat: &pb.Heartbeat{}}}:
			case <-ctx.Done():
			}
			select {
			case l.beats <- struct{}{}:
			default:
			}
		}
	}
}

// welcome accepts the worker's next hello.
func (r *rig) welcome(heartbeat time.Duration) *link {
	r.t.Helper()
	return receive(r.t, "a hello", r.links).welcome(heartbeat)
}

func (l *link) welcome(heartbeat time.Duration) *link {
	l.out <- &pb.WorkResponse{Message: &pb.WorkResponse_Welcome{Welcome: &pb.Welcome{HeartbeatMs: heartbeat.Milliseconds()}}}
	return l
}

// newLease returns a lease of one batch of point 0, with room for its values.
func newLease(id uint64, source string, first, count uint64) *pb.Lease {
	return &pb.Lease{Id: id, Source: source, BudgetMs: time.Hour.Milliseconds(), Values: 100, Batches: []*pb.Batch{{First: first, Count: count}}}
}

func (l *link) deal(lease *pb.Lease) {
	l.out <- &pb.WorkResponse{Message: &pb.WorkResponse_Lease{Lease: lease}}
}

func (l *link) revoke(lease uint64) {
	l.out <- &pb.WorkResponse{Message: &pb.WorkResponse_Revoke{Revoke: &pb.Revoke{Lease: lease}}}
}

// report returns the worker's next message, which must be the report of this lease.
func (l *link) report(lease uint64) *pb.Report {
	l.t.Helper()
	request := receive(l.t, "a report", l.in)
	if request.GetReport().GetLease() != lease {
		l.t.Fatalf("got %v, want the report of lease %d", request, lease)
	}
	return request.GetReport()
}

func (l *link) run(lease *pb.Lease) *pb.Report {
	l.t.Helper()
	l.deal(lease)
	return l.report(lease.GetId())
}

package worker

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// farewell bounds how long leaving may take.
const farewell = 3 * time.Second

// A session is one conversation with a coordinator. Its leases end with it.
type session struct {
	config  Config
	studies *studyCache
	service pb.WorkerServiceClient
	stream  pb.WorkerService_WorkClient
	// direct lists the addresses at which it would rather be sent to the leader.
	direct []string
	// welcomed is set once the coordinator has accepted the worker.
	welcomed bool
	// unchecked holds this worker's marks if the leader does not compare them.
	unchecked revision.Marks

	// exclusive is held for writing by an exclusive lease, and for reading by others.
	exclusive sync.RWMutex
	sending   sync.Mutex
	// revokers holds, by lease id, the function that stops each lease.
	revokers sync.Map
}

// A job is a lease on its way to a thread.
type job struct {
	ctx   context.Context
	lease *pb.Lease
}

// run converses until the stream breaks, or until stay ends and the worker has left.
func (s *session) run(stay context.Context, conn *grpc.ClientConn) error {
	// The stream outlives stay, to carry the last reports.
	link, hangUp := context.WithCancelCause(context.WithoutCancel(stay))
	defer hangUp(nil)
	defer context.AfterFunc(stay, func() { time.AfterFunc(farewell, func() { hangUp(nil) }) })()
	watchdog := time.AfterFunc(client.Silence, func() { hangUp(client.ErrSilent) })
	defer watchdog.Stop()

	s.service = pb.NewWorkerServiceClient(conn)
	welcome, err := s.greet(link)
	if err == nil {
		s.welcomed = true
		if !welcome.GetMatchesFingerprints() {
			s.unchecked = revision.Parse(s.config.Fingerprint)
		}
		s.config.Monitor.joined.Store(true)
		defer s.config.Monitor.joined.Store(false)
		s.config.Log.Info("joined a coordinator", "worker", s.config.Name, "threads", s.config.Threads)
		work, stop := context.WithCancel(stay)
		jobs := make(chan job, s.config.Threads)
		var working sync.WaitGroup
		working.Go(func() { s.work(work, jobs, time.Duration(welcome.GetHeartbeatMs())*time.Millisecond) })
		err = s.listen(work, jobs, watchdog)
		hangUp(nil)
		stop()
		working.Wait()
	}
	switch {
	case errors.Is(context.Cause(link), client.ErrSilent):
		return client.ErrSilent
	case errors.Is(err, io.EOF), status.Code(err) == codes.Canceled, s.welcomed && status.Code(err) == codes.Internal:
		return status.Errorf(codes.Unavailable, "the coordinator hung up: %v", err)
	}
	return err
}

func (s *session) greet(link context.Context) (*pb.Welcome, error) {
	for _, address := range s.direct {
		link = metadata.AppendToOutgoingContext(link, wire.DirectKey, address)
	}
	var err error
	if s.stream, err = s.service.Work(link); err != nil {
		return nil, err
	}
	hello := &pb.Hello{Name: s.config.Name, Threads: uint32(s.config.Threads), Version: s.config.Version, Fingerprint: s.config.Fingerprint, ErrandsOnly: s.config.ErrandsOnly}
	hello.Withheld = s.config.Withheld
	for _, kind := range engine.Kinds() {
		if _, withheld := s.config.Withheld[kind.Name]; !withheld {
			hello.Kinds = append(hello.Kinds, kind.Name)
		}
	}
	s.send(&pb.WorkRequest{Message: &pb.WorkRequest_Hello{Hello: hello}})
	response, err := s.stream.Recv()
	if err == nil && response.GetWelcome().GetHeartbeatMs() <= 0 {
		err = errors.New("the coordinator did not begin with a welcome")
	}
	return response.GetWelcome(), err
}

// send leaves a broken stream for listen to find, which learns the reason.
func (s *session) send(request *pb.WorkRequest) {
	s.sending.Lock()
	defer s.sending.Unlock()
	_ = s.stream.Send(request)
}

// listen passes on the coordinator's messages until the stream ends.
func (s *session) listen(work context.Context, jobs chan<- job, watchdog *time.Timer) error {
	for {
		response, err := s.stream.Recv()
		if err != nil {
			return err
		}
		watchdog.Reset(client.Silence)
		switch m := response.GetMessage().(type) {
		case *pb.WorkResponse_Lease:
			ctx, revoke := context.WithCancel(work)
			s.revokers.Store(m.Lease.GetId(), revoke)
			select {
			case jobs <- job{ctx, m.Lease}:
			case <-work.Done():
			}
		case *pb.WorkResponse_Revoke:
			s.revoke(m.Revoke.GetLease())
		}
	}
}

func (s *session) revoke(lease uint64) {
	if revoke, ok := s.revokers.LoadAndDelete(lease); ok {
		revoke.(context.CancelFunc)()
	}
}

// work runs the threads and the heartbeat until ctx ends, then takes its leave.
func (s *session) work(ctx context.Context, jobs <-chan job, heartbeat time.Duration) {
	var threads sync.WaitGroup
	for range s.config.Threads {
		threads.Go(func() { (&thread{session: s}).run(ctx, jobs) })
	}
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for ctx.Err() == nil {
		select {
		case <-ticker.C:
			s.send(&pb.WorkRequest{Message: &pb.WorkRequest_Heartbeat{Heartbeat: &pb.Heartbeat{}}})
			s.studies.evictUnused()
		case <-ctx.Done():
		}
	}
	s.send(&pb.WorkRequest{Message: &pb.WorkRequest_Goodbye{Goodbye: &pb.Goodbye{}}})
	threads.Wait()
	_ = s.stream.CloseSend()
}

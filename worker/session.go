package worker

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// farewell bounds how long leaving may take, once the draining is over.
const farewell = 3 * time.Second

// A session is one conversation with a coordinator. Its leases outlive it.
type session struct {
	*crew
	// link ends with the conversation.
	link   context.Context
	stream pb.WorkerService_WorkClient
	// direct lists the addresses at which it would rather be sent to the leader.
	direct []string
	// welcomed is set once the coordinator has accepted the worker, and parted
	// once it has confirmed that all of a leaving worker's reports are safe.
	welcomed, parted bool
	// unchecked holds this worker's marks if the leader does not compare them.
	unchecked revision.Marks

	reports gathering
	sending sync.Mutex
	// closed is set once the worker has sent its last message.
	closed atomic.Bool
}

// run converses until the stream breaks, ctx ends or the worker has left.
func (s *session) run(ctx context.Context, conn *grpc.ClientConn) error {
	link, hangUp := context.WithCancelCause(ctx)
	defer hangUp(nil)
	watchdog := time.AfterFunc(client.Silence, func() { hangUp(client.ErrSilent) })
	defer watchdog.Stop()

	s.link, s.reports.send = link, s.send
	listed, held := s.held.list()
	welcome, err := s.greet(conn, held)
	if err == nil {
		s.welcomed = true
		if !welcome.GetMatchesFingerprints() {
			s.unchecked = revision.Parse(s.config.Fingerprint)
		}
		s.config.Monitor.joined.Store(true)
		defer s.config.Monitor.joined.Store(false)
		s.config.Log.Info("joined a coordinator", "worker", s.config.Name, "threads", s.config.Threads)
		s.download.use(link, s.config.Client.Bulk(conn))
		due := s.held.adopt(s, listed, welcome.GetAdopted())
		var speaking sync.WaitGroup
		speaking.Go(func() { s.speak(due, time.Duration(welcome.GetHeartbeatMs())*time.Millisecond) })
		err = s.listen(watchdog)
		hangUp(nil)
		speaking.Wait()
		s.parted = s.closed.Load() && errors.Is(err, io.EOF)
	}
	switch {
	case errors.Is(context.Cause(link), client.ErrSilent):
		return client.ErrSilent
	case errors.Is(err, io.EOF), status.Code(err) == codes.Canceled, s.welcomed && status.Code(err) == codes.Internal:
		return status.Errorf(codes.Unavailable, "the coordinator hung up: %v", err)
	}
	return err
}

func (s *session) greet(conn *grpc.ClientConn, held []*pb.Held) (*pb.Welcome, error) {
	link := s.link
	for _, address := range s.direct {
		link = metadata.AppendToOutgoingContext(link, wire.DirectKey, address)
	}
	var err error
	if s.stream, err = pb.NewWorkerServiceClient(conn).Work(link); err != nil {
		return nil, err
	}
	hello := &pb.Hello{Name: s.config.Name, Threads: uint32(s.config.Threads), Version: s.config.Version, Fingerprint: s.config.Fingerprint, ErrandsOnly: s.config.ErrandsOnly}
	hello.Withheld, hello.Instance, hello.Held = s.config.Withheld, s.instance, held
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
	// Sending after the close would break the stream before the leader had answered it.
	if !s.closed.Load() {
		_ = s.stream.Send(request)
	}
}

// report sends a report within wait, under the id that its lease has in this session.
func (s *session) report(id uint64, report *pb.Report, wait time.Duration) {
	// gRPC may read a message after sending it, and this one may be sent again.
	numbered := &pb.Report{}
	report.ProtoReflect().Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		numbered.ProtoReflect().Set(field, value)
		return true
	})
	numbered.Lease = id
	s.reports.add(&pb.WorkRequest{Message: &pb.WorkRequest_Report{Report: numbered}}, wait)
}

// listen passes on the coordinator's messages until the stream ends.
func (s *session) listen(watchdog *time.Timer) error {
	for {
		response, err := s.stream.Recv()
		if err != nil {
			return err
		}
		watchdog.Reset(client.Silence)
		switch m := response.GetMessage().(type) {
		case *pb.WorkResponse_Lease:
			s.take(m.Lease)
		case *pb.WorkResponse_Revoke:
			s.held.revoke(s, m.Revoke.GetLease())
		case *pb.WorkResponse_Heartbeat:
			s.held.beat()
		}
	}
}

// take queues a lease for the next free thread.
func (s *session) take(lease *pb.Lease) {
	j := &job{lease: lease, unchecked: s.unchecked, arrived: time.Now(), session: s, id: lease.GetId()}
	j.ctx, j.stop = context.WithCancel(s.work)
	s.held.add(j)
	if s.stay.Err() == nil {
		select {
		case s.jobs <- j:
			return
		case <-s.stay.Done():
		case <-s.link.Done():
		}
	}
	s.held.finish(j, &pb.Report{})
}

// speak sends the reports that are due, then heartbeats until the link ends or
// the worker takes its leave.
func (s *session) speak(due map[uint64]*pb.Report, heartbeat time.Duration) {
	for _, id := range slices.Sorted(maps.Keys(due)) {
		s.report(id, due[id], 0)
	}
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	// idle is nil until the goodbye has been said.
	var idle <-chan struct{}
	for leaving := s.stay.Done(); ; {
		select {
		case <-ticker.C:
			s.send(&pb.WorkRequest{Message: &pb.WorkRequest_Heartbeat{Heartbeat: &pb.Heartbeat{}}})
			s.studies.evictUnused()
		case <-leaving:
			s.send(&pb.WorkRequest{Message: &pb.WorkRequest_Goodbye{Goodbye: &pb.Goodbye{}}})
			leaving, idle = nil, s.idle
			s.handBack()
		case <-idle:
			s.reports.flush()
			s.sending.Lock()
			s.closed.Store(true)
			_ = s.stream.CloseSend()
			s.sending.Unlock()
			return
		case <-s.link.Done():
			return
		}
	}
}

// handBack reports the leases that no thread of a leaving worker will begin.
func (s *session) handBack() {
	for {
		select {
		case j := <-s.jobs:
			s.held.finish(j, &pb.Report{})
		default:
			return
		}
	}
}

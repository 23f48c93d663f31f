package coordinator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/dealer"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// maxThreads bounds what one worker can make the leader hold.
	maxThreads = 4096
	// outletSlack is room in a worker's queue beyond a lease and a revocation
	// for each thread, and a revocation for each lease that it came with.
	outletSlack = 64
)

// workerService answers workers.
type workerService struct {
	pb.UnimplementedWorkerServiceServer
	*Coordinator
}

func (s workerService) Work(stream pb.WorkerService_WorkServer) error {
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	hello := first.GetHello()
	if err := s.admit(hello); err != nil {
		t.log.Warn("worker turned away", "worker", hello.GetName(), "reason", err)
		return status.Errorf(codes.FailedPrecondition, "the coordinator turned this worker away: %v", err)
	}

	ctx, hangUp := context.WithCancelCause(stream.Context())
	defer hangUp(nil)
	defer context.AfterFunc(t.ctx, func() { hangUp(errNoLeader) })()
	out := &outlet{messages: make(chan *pb.WorkResponse, 2*int(hello.GetThreads())+dealer.Heeded(hello)+outletSlack), hangUp: hangUp}
	go func() { hangUp(t.attend(stream, hello, out)) }()
	for {
		select {
		case message := <-out.messages:
			if err := stream.Send(message); err != nil {
				return err
			}
		case <-ctx.Done():
			if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
				return err
			}
			// The worker has left in good order, and is told that its work is safe. What
			// lies beyond a prefix that has just moved is stored only by the second save.
			t.save()
			t.save()
			if t.ctx.Err() != nil {
				return errNoLeader
			}
			return nil
		}
	}
}

// admit returns the reason to turn a worker away, or nil. A later release may
// have canaries that an earlier one lacks, or later revisions of them, so only
// those in common are compared. The dealer keeps it from studies that the rest bear on.
func (s workerService) admit(hello *pb.Hello) error {
	if n := hello.GetThreads(); n < 1 || n > maxThreads {
		return fmt.Errorf("a worker must begin with a hello that offers from 1 to %d threads", maxThreads)
	}
	compared := 0
	for _, name := range slices.Sorted(maps.Keys(s.config.Fingerprint)) {
		if got, ok := hello.GetFingerprint()[name]; ok {
			compared++
			if got != s.config.Fingerprint[name] {
				return fmt.Errorf("its engine (version %q) gives other numbers for the %s canary: %s, not %s; run the coordinator's release, and if it does, suspect the machine",
					hello.GetVersion(), name, got, s.config.Fingerprint[name])
			}
		}
	}
	if compared == 0 && len(s.config.Fingerprint) > 0 {
		return errors.New("it did not show that its engine gives the coordinator's numbers; run the coordinator's release")
	}
	return nil
}

// attend keeps a worker in the dealer for as long as its stream lasts.
func (t *term) attend(stream pb.WorkerService_WorkServer, hello *pb.Hello, out *outlet) (err error) {
	var w *dealer.Worker
	welcome := &pb.Welcome{HeartbeatMs: dealer.Heartbeat.Milliseconds(), MatchesFingerprints: true}
	t.update(func(now time.Time) {
		w = t.dealer.Join(hello, now)
		welcome.Adopted = t.dealer.Adopt(w, now)
		t.outlets[w] = out
		out.send(&pb.WorkResponse{Message: &pb.WorkResponse_Welcome{Welcome: welcome}})
	})
	t.log.Info("worker joined", "worker", hello.GetName(), "threads", hello.GetThreads())
	if adopted := slices.DeleteFunc(slices.Clone(welcome.GetAdopted()), func(id uint64) bool { return id == 0 }); len(adopted) > 0 {
		t.log.Info("leases adopted", "worker", hello.GetName(), "leases", len(adopted))
	}
	for err == nil {
		var request *pb.WorkRequest
		request, err = stream.Recv()
		switch {
		case err != nil:
		case request.GetHeartbeat() != nil:
			// Dealing may visit every idle worker, and can wait for the next tick.
			t.mu.Lock()
			err = t.hear(w, request, time.Now())
			t.mu.Unlock()
		default:
			t.update(func(now time.Time) { err = t.hear(w, request, now) })
		}
	}
	t.update(func(now time.Time) {
		if errors.Is(err, io.EOF) || t.ctx.Err() != nil {
			t.dealer.Leave(w)
		} else {
			t.dealer.Drop(w, now)
		}
		delete(t.outlets, w)
	})
	if errors.Is(err, io.EOF) {
		t.log.Info("worker left", "worker", hello.GetName())
	} else if t.ctx.Err() == nil {
		t.log.Warn("worker lost", "worker", hello.GetName(), "error", err)
	}
	return err
}

func (t *term) hear(w *dealer.Worker, request *pb.WorkRequest, now time.Time) error {
	if w.Gone() {
		return status.Error(codes.Unavailable, "the same worker has joined again")
	}
	switch m := request.GetMessage().(type) {
	case *pb.WorkRequest_Report:
		if err := t.dealer.Report(w, m.Report, now); err != nil {
			t.dealer.Goodbye(w)
			return status.Errorf(codes.InvalidArgument, "a report was refused: %v", err)
		}
	case *pb.WorkRequest_Goodbye:
		t.dealer.Goodbye(w)
	default:
		t.dealer.Heard(w, now)
		t.outlets[w].send(&pb.WorkResponse{Message: &pb.WorkResponse_Heartbeat{Heartbeat: &pb.Heartbeat{}}})
	}
	return nil
}

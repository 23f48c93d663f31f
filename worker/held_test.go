package worker_test

import (
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

// succeed ends a link, and welcomes the worker again with these ids for what it holds.
func (r *rig) succeed(l *link, ids ...uint64) *link {
	r.t.Helper()
	l.hangUp(status.Error(codes.Unavailable, "there is no leader"))
	next := receive(r.t, "another hello", r.links)
	if held := next.hello.GetHeld(); len(held) != len(ids) || next.hello.GetInstance() != l.hello.GetInstance() {
		r.t.Fatalf("got %v, want the same instance with %d leases", next.hello, len(ids))
	}
	next.out <- &pb.WorkResponse{Message: &pb.WorkResponse_Welcome{Welcome: &pb.Welcome{HeartbeatMs: 1000, Adopted: ids}}}
	return next
}

func TestALeaseAndThenItsReportOutliveLeaders(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 1})
		l := r.welcome(time.Second)
		lease := newLease(1, r.put(indexStudy), firstHeld, 5)
		lease.BudgetMs = 200
		l.deal(lease)
		release := receive(t, "the lease to begin", r.held)
		time.Sleep(time.Minute)
		l = r.succeed(l, 7)
		if h := l.hello.GetHeld()[0]; h.GetFinished() || h.GetAgeMs() < 60_000 {
			t.Errorf("got %v, want a lease that has run for a minute", h)
		}
		synctest.Wait()
		release()
		wantDone(t, l.report(7), 1)

		l = r.succeed(l, 3)
		if h := l.hello.GetHeld()[0]; !h.GetFinished() || h.GetLease().GetBatches()[0].GetCount() != 1 {
			t.Errorf("got %v, want the one replication that was finished", h)
		}
		wantDone(t, l.report(3), 1)
		time.Sleep(time.Minute)
		r.succeed(l)
	})
}

func TestDrainingEndsWithTheWorkOrAtItsLimit(t *testing.T) {
	for _, finished := range []uint64{1, 0} {
		synctest.Test(t, func(t *testing.T) {
			r := start(t, worker.Config{Threads: 1, Drain: time.Minute})
			l := r.welcome(time.Second)
			l.deal(newLease(1, r.put(indexStudy), firstHeld, 5))
			release := receive(t, "the lease to begin", r.held)
			r.stop()
			time.Sleep(30 * time.Second)
			l = r.succeed(l, 7)
			if got := receive(t, "a goodbye", l.in); got.GetGoodbye() == nil {
				t.Fatalf("got %v, want a goodbye", got)
			}
			if finished > 0 {
				release()
			}
			if got := l.report(7).GetOutcomes()[0].GetBatch().GetCount(); got != finished {
				t.Errorf("it finished %d replications, want %d", got, finished)
			}
			must(t, receive(t, "its end", r.ended))
		})
	}
}

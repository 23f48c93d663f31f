package worker_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/worker"
)

func TestHelloSaysWhatTheWorkerIsAndRuns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{
			Name: "w", Version: "v", Threads: 3, ErrandsOnly: true,
			Fingerprint: map[string]string{"formula": "abc"}, Withheld: map[string]string{"command": "not allowed"},
		})
		h := r.welcome(time.Second).hello
		if h.GetName() != "w" || h.GetVersion() != "v" || h.GetThreads() != 3 || !h.GetErrandsOnly() || h.GetFingerprint()["formula"] != "abc" {
			t.Errorf("got %v", h)
		}
		if !slices.Contains(h.GetKinds(), "formula") || slices.Contains(h.GetKinds(), "command") || h.GetWithheld()["command"] != "not allowed" {
			t.Errorf("it runs %v and withholds %v", h.GetKinds(), h.GetWithheld())
		}
	})
}

func TestAWorkerDropsWhatIsNotAdoptedAndJoinsAgain(t *testing.T) {
	for name, lose := range map[string]func(*link){
		"no leader": func(l *link) { l.hangUp(status.Error(codes.Unavailable, "there is no leader")) },
		"hung up":   func(l *link) { l.hangUp(nil) },
		"silent":    func(l *link) { l.silent.Store(true) },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := start(t, worker.Config{Threads: 1})
				first, source := r.welcome(time.Second), r.put(indexStudy)
				first.deal(newLease(1, source, firstHeld, 1))
				receive(t, "the lease to begin", r.held)
				// Heartbeats alone keep the link, however long a replication takes.
				time.Sleep(20 * time.Second)
				if len(r.links) > 0 || r.monitor.Ready() != nil {
					t.Fatal("it gave up a coordinator that was answering")
				}
				lose(first)
				second := receive(t, "another hello", r.links)
				if r.monitor.Ready() == nil {
					t.Error("it is ready before it is welcomed")
				}
				wantDone(t, second.welcome(time.Second).run(newLease(2, source, 0, 4)), 4)
				if r.loads.Load() != 1 || r.monitor.Ready() != nil {
					t.Errorf("it loaded the study %d times, and its readiness is %v", r.loads.Load(), r.monitor.Ready())
				}
			})
		})
	}
}

func TestAWorkerThatIsTurnedAwayEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 1})
		receive(t, "a hello", r.links).hangUp(status.Error(codes.FailedPrecondition, "other numbers"))
		if got := status.Convert(receive(t, "its end", r.ended)); got.Code() != codes.FailedPrecondition || got.Message() != "other numbers" {
			t.Errorf("got %v", got)
		}
	})
}

func TestALeavingWorkerSaysGoodbyeAndReportsItsPart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 1})
		l := r.welcome(time.Second)
		l.deal(newLease(1, r.put(indexStudy), firstHeld-4, 10))
		receive(t, "the lease to begin", r.held)
		r.stop()
		must(t, receive(t, "its end", r.ended))
		goodbye, report := receive(t, "a goodbye", l.in), receive(t, "a report", l.in)
		if goodbye.GetGoodbye() == nil {
			goodbye, report = report, goodbye
		}
		if goodbye.GetGoodbye() == nil {
			t.Errorf("got %v and %v, with no goodbye", report, goodbye)
		}
		wantDone(t, report.GetReport(), 4)
	})
}

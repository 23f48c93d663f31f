package worker_test

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

// wantDone checks how many replications of each batch a report holds.
func wantDone(t *testing.T, report *pb.Report, want ...uint64) {
	t.Helper()
	var got []uint64
	for _, outcome := range report.GetOutcomes() {
		if outcome.GetFailure() != nil {
			t.Errorf("a replication failed: %v", outcome)
		}
		got = append(got, outcome.GetBatch().GetCount())
	}
	if !slices.Equal(got, want) || report.GetRefusal() != "" {
		t.Fatalf("got %v, want batches of %v", report, want)
	}
}

func TestALeaseIsRunReportedAndCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 1})
		lease := newLease(7, r.put(indexStudy), 5, 2)
		lease.Batches = append(lease.Batches, &pb.Batch{Point: 1, First: 10, Count: 1}, &pb.Batch{First: 20, Count: 3})
		lease.Values = 7
		report := r.welcome(time.Second).run(lease)
		wantDone(t, report, 2, 1, 3)
		// The lease has no room left for the last batch's values.
		for i, want := range [][]float64{{5, 10, 6, 12}, {10, 30}, nil} {
			got, asked := report.GetOutcomes()[i], lease.GetBatches()[i]
			if b := got.GetBatch(); !slices.Equal(got.GetValues(), want) || b.GetPoint() != asked.GetPoint() || b.GetFirst() != asked.GetFirst() {
				t.Errorf("batch %d gave %v, want the values %v", i, got, want)
			}
		}
		if y := report.GetOutcomes()[2].GetBatch().GetSummaries()[1]; y.GetMin() != 40 || y.GetMax() != 44 {
			t.Errorf("got %v, want y from 40 to 44", y)
		}

		registry := prometheus.NewRegistry()
		registry.MustRegister(r.monitor.Collector())
		families, err := registry.Gather()
		must(t, err)
		got := map[string]float64{}
		for _, family := range families {
			got[family.GetName()] = family.GetMetric()[0].GetGauge().GetValue() + family.GetMetric()[0].GetCounter().GetValue()
		}
		if got["croupier_worker_joined"] != 1 || got["croupier_worker_replications_total"] != 6 {
			t.Errorf("the metrics are %v", got)
		}
	})
}

func TestALeaseEndsWithItsBudget(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 1})
		l, lease := r.welcome(time.Second), newLease(1, r.put(indexStudy), firstHeld-2, 50)
		lease.BudgetMs, lease.Batches = 200, append(lease.Batches, &pb.Batch{Count: 1})
		l.deal(lease)
		release := receive(t, "the slow replication", r.held)
		time.Sleep(300 * time.Millisecond)
		release()
		report := l.report(1)
		wantDone(t, report, 3)
		if got := time.Duration(report.GetOutcomes()[0].GetNanoseconds()); got != 300*time.Millisecond {
			t.Errorf("it says that it took %v", got)
		}
	})
}

func TestARevokedLeaseReportsItsPartAndStopsNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 2})
		l, source := r.welcome(time.Second), r.put(indexStudy)
		l.deal(newLease(1, source, firstHeld, 1))
		release := receive(t, "lease 1 to begin", r.held)
		l.deal(newLease(2, source, firstHeld-3, 10))
		receive(t, "lease 2 to begin", r.held)
		l.revoke(99)
		l.revoke(2)
		wantDone(t, l.report(2), 3)
		release()
		wantDone(t, l.report(1), 1)
	})
}

// This test runs on the real clock, since synctest's stands still while a
// goroutine waits for a lock.
func TestAnExclusiveLeaseRunsAlone(t *testing.T) {
	for _, exclusive := range []uint64{1, 2} {
		r := start(t, worker.Config{Threads: 2})
		l, source := r.welcome(5*time.Millisecond), r.put(indexStudy)
		deal := func(id uint64) {
			lease := newLease(id, source, firstHeld, 1)
			lease.Exclusive = id == exclusive
			l.deal(lease)
		}
		deal(1)
		release := receive(t, "lease 1 to begin", r.held)
		deal(2)
		for range 10 {
			receive(t, "a heartbeat", l.beats)
		}
		if len(r.held) > 0 {
			t.Fatalf("lease %d is exclusive, yet both are running", exclusive)
		}
		release()
		wantDone(t, l.report(1), 1)
		receive(t, "lease 2 to begin", r.held)()
		wantDone(t, l.report(2), 1)
	}
}

func TestALeaseMayAskForABinding(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 1})
		report := r.welcome(time.Second).run(&pb.Lease{Id: 1, Source: r.put(indexStudy), Bind: true})
		if len(report.GetBinding().GetPlan().GetPoints()) != 2 {
			t.Errorf("got %v, want a plan of two points", report)
		}
	})
}

func TestAWorkerRefusesAKindThatItWithholdsOrLacks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 1, Withheld: map[string]string{"index": "not today"}})
		l := r.welcome(time.Second)
		for text, want := range map[string]string{indexStudy: "not today", "model: {kind: elsewhere}\n": `does not have the kind "elsewhere"`} {
			for _, lease := range []*pb.Lease{newLease(1, r.put(text), 0, 1), {Id: 2, Source: r.put(text), Bind: true}} {
				if got := l.run(lease); !strings.Contains(got.GetRefusal(), want) || got.GetBinding() != nil || len(got.GetOutcomes()) > 0 {
					t.Errorf("got %v, want only the refusal %q", got, want)
				}
			}
		}
	})
}

func TestALeaderOfTheFirstReleaseIsGivenNoCorrectedNumbers(t *testing.T) {
	for _, c := range []struct {
		key              string
		matches, refused bool
	}{{"index@1", false, true}, {"core@1", false, true}, {"index@1", true, false}, {"lcg@1", false, false}, {"index", false, false}} {
		synctest.Test(t, func(t *testing.T) {
			r := start(t, worker.Config{Threads: 1, Fingerprint: map[string]string{c.key: "abc"}})
			l := receive(t, "a hello", r.links)
			l.out <- &pb.WorkResponse{Message: &pb.WorkResponse_Welcome{Welcome: &pb.Welcome{HeartbeatMs: 1000, MatchesFingerprints: c.matches}}}
			got := l.run(newLease(1, r.put(indexStudy), 0, 1))
			if strings.Contains(got.GetRefusal(), "upgrade the coordinators") != c.refused || (len(got.GetOutcomes()) == 0) != c.refused {
				t.Errorf("%+v: got %v", c, got)
			}
		})
	}
}

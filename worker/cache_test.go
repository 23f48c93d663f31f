package worker_test

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

func TestThreadsShareOneCopyOfAStudy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const threads = 4
		r := start(t, worker.Config{Threads: threads})
		l, source := r.welcome(time.Second), r.put(indexStudy)
		for id := range uint64(threads) {
			l.deal(newLease(id+1, source, firstHeld, 1))
		}
		for range threads {
			receive(t, "every thread to begin", r.held)
		}
		if got := r.loads.Load(); got != 1 {
			t.Errorf("the study was loaded %d times", got)
		}
	})
}

func TestOnlyAnUnusedStudyIsEvicted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 1})
		l, busy, unused := r.welcome(time.Second), r.put(indexStudy), r.put(indexStudy+"seed: 2\n")
		for i, step := range []struct {
			after  time.Duration
			source string
			loads  int64
		}{{0, unused, 1}, {0, busy, 2}, {50 * time.Second, busy, 2}, {50 * time.Second, busy, 2}, {0, unused, 3}} {
			time.Sleep(step.after)
			wantDone(t, l.run(newLease(uint64(i+1), step.source, 0, 1)), 1)
			if got := r.loads.Load(); got != step.loads {
				t.Fatalf("step %d: %d loads, want %d", i, got, step.loads)
			}
		}
	})
}

func TestAFileThatCannotBeFetchedIsNamedAndTriedAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, worker.Config{Threads: 1})
		l, data := r.welcome(time.Second), []byte("d\n7\n")
		file := &pb.FileRef{Path: "data.csv", Sha256: blob.Hash(data)}
		lease := newLease(1, r.put("model: {kind: formula, inputs: {d: {dist: empirical, file: data.csv}}, outputs: {x: d}}\n", file), 0, 2)
		wantRefusal := func(cause string) {
			t.Helper()
			got := l.run(lease)
			if why := got.GetRefusal(); !strings.Contains(why, "data.csv") || !strings.Contains(why, cause) || len(got.GetOutcomes()) > 0 {
				t.Errorf("got %v, want a refusal that names the file and says %q", got, cause)
			}
		}
		wantRefusal("no such content")
		r.blobs.Store(file.GetSha256(), []byte("d\n8\n"))
		wantRefusal("damaged")
		r.blobs.Store(file.GetSha256(), data)
		report := l.run(lease)
		wantDone(t, report, 2)
		if got := report.GetOutcomes()[0].GetValues(); !slices.Equal(got, []float64{7, 7}) {
			t.Errorf("drew %v from a file that holds 7", got)
		}
	})
}

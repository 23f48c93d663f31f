package dealer

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A timeline is a table with one worker, on which each lease takes its time.
type timeline struct {
	*table
	worker *Worker
	each   map[string]time.Duration
	// used is the thread time of each study's finished leases.
	used map[string]time.Duration
}

func newTimeline(test *testing.T, threads uint32) *timeline {
	t := newTable(test)
	return &timeline{t, t.join("w", threads), map[string]time.Duration{}, map[string]time.Duration{}}
}

// submit adds a study of count replications, which take each.
func (t *timeline) submit(job Job, count uint64, each time.Duration) {
	m, l := toy.New(toy.Fixed(count)), ledger.New(pieces.InMemory())
	err := m.Enter(l, job.ID)
	if err == nil {
		job.WorkingCopy, err = ledger.NewWorkingCopy(l.Study(job.ID))
	}
	if err != nil {
		t.Fatal(err)
	}
	job.Source = job.ID
	t.models[job.ID], t.working[job.ID], t.each[job.ID] = m, job.WorkingCopy, each
	t.Add(job)
	t.deal()
}

func (t *timeline) length(l *lease) time.Duration {
	return time.Duration(l.batches[0].GetCount()) * t.each[l.study.id]
}

// step moves on to the end of the next lease.
func (t *timeline) step() {
	end := func(l *lease) time.Time { return l.granted.Add(t.length(l)) }
	next := slices.MinFunc(t.worker.leases, func(a, b *lease) int { return end(a).Compare(end(b)) })
	id, held := next.study.id, t.held[t.worker]
	i := slices.IndexFunc(held, func(l *pb.Lease) bool { return l.GetId() == next.id })
	held[0], held[i] = held[i], held[0]
	t.now = end(next)
	t.used[id] += t.length(next)
	t.finish(t.worker, t.each[id])
	if t.working[id].Done() {
		t.Remove(id)
	}
}

func (t *timeline) run(d time.Duration) {
	for end := t.now.Add(d); t.now.Before(end); {
		t.step()
	}
}

// wantShares runs on, and compares each study's part of that time with want.
func (t *timeline) wantShares(d time.Duration, want map[string]float64) {
	t.Helper()
	clear(t.used)
	t.run(d)
	var total time.Duration
	for _, used := range t.used {
		total += used
	}
	for id, share := range want {
		if got := float64(t.used[id]) / float64(total); math.Abs(got-share) > 0.06 {
			t.Errorf("%s had %.2f of the time, want %.2f", id, got, share)
		}
	}
}

func TestASmallStudyWaitsForOneLongReplication(test *testing.T) {
	for _, threads := range []uint32{1, 2, 3, 8} {
		for _, owner := range []string{"", "guest"} {
			t := newTimeline(test, threads)
			for i := range 3 {
				t.submit(Job{ID: fmt.Sprint("slow", i)}, 1e6, 3*time.Second+time.Duration(i)*time.Millisecond)
			}
			for i := range 10 {
				t.run(time.Duration(i+1) * time.Second)
				id, began := fmt.Sprint("quick", i), t.now
				t.submit(Job{ID: id, Owner: owner}, 200, time.Millisecond)
				for !t.working[id].Done() {
					t.step()
				}
				if took := t.now.Sub(began); took > 3300*time.Millisecond {
					t.Errorf("on %d threads, %s of %q took %v", threads, id, owner, took)
				}
			}
		}
	}
}

func TestTimeIsSharedWhateverAReplicationCosts(test *testing.T) {
	for _, threads := range []uint32{1, 4} {
		t := newTimeline(test, threads)
		t.submit(Job{ID: "old"}, 1e6, 3*time.Second)
		t.run(3 * time.Minute)
		t.submit(Job{ID: "new"}, 1e6, 50*time.Millisecond)
		t.wantShares(time.Minute, map[string]float64{"old": 0.5, "new": 0.5})
	}
}

func TestUsersComeBeforeStudiesAndPriorityIsWithinAUser(test *testing.T) {
	t := newTimeline(test, 4)
	t.submit(Job{ID: "later", Owner: "a"}, 1e6, time.Second)
	t.submit(Job{ID: "first", Owner: "a", Priority: 9}, 1e6, time.Second)
	t.submit(Job{ID: "equal", Owner: "a", Priority: 9}, 1e6, 300*time.Millisecond)
	t.submit(Job{ID: "only", Owner: "b", Priority: -9}, 1e6, 2*time.Second)
	t.run(5 * time.Second)
	t.wantShares(time.Minute, map[string]float64{"later": 0, "first": 0.25, "equal": 0.25, "only": 0.5})
	if first, only := t.threadsDue(t.find("first")), t.threadsDue(t.find("only")); first != 1 || only != 2 {
		t.Errorf("%v and %v threads are due, want 1 and 2", first, only)
	}
	t.Remove("first")
	t.Remove("equal")
	t.wantShares(time.Minute, map[string]float64{"later": 0.5, "only": 0.5})
}

func TestAStreamOfNewcomersStarvesNobody(test *testing.T) {
	for _, owner := range []string{"", "guest"} {
		t := newTimeline(test, 1)
		t.submit(Job{ID: "old"}, 1e6, time.Second)
		// Two are always waiting, so that the thread is never free for want of one.
		for i := 0; t.now.Sub(time.Time{}) < time.Minute; t.step() {
			for ; len(t.studies) < 3; i++ {
				t.submit(Job{ID: fmt.Sprint(i), Owner: owner}, 1, 400*time.Millisecond)
			}
		}
		if got := t.used["old"]; got < 12*time.Second {
			t.Errorf("beside the studies of %q, the old one had %v of a minute", owner, got)
		}
	}
}

func TestABurstOfNewcomersStarvesNobody(test *testing.T) {
	t := newTimeline(test, 1)
	t.submit(Job{ID: "old"}, 1e6, time.Second)
	t.run(5 * time.Minute)
	for i := range 20 {
		t.submit(Job{ID: fmt.Sprint(i)}, 1e6, time.Second)
	}
	t.step()
	clear(t.used)
	t.run(20 * (reserve + 2) * time.Second)
	if t.used["old"] == 0 {
		t.Error("the old study had no time")
	}
}

func TestANewcomerOfLongReplicationsTakesAboutItsShare(test *testing.T) {
	t := newTimeline(test, 40)
	t.submit(Job{ID: "old"}, 1e9, 100*time.Millisecond)
	t.run(time.Second)
	t.submit(Job{ID: "new"}, 1e6, time.Hour)
	t.run(5 * time.Second)
	if got := t.find("new").leases; got < 18 || got > 24 {
		t.Errorf("the newcomer holds %d of 40 threads", got)
	}
}

func TestUnwantedTimeIsNotSavedUp(test *testing.T) {
	t := newTimeline(test, 2)
	t.submit(Job{ID: "busy"}, 1e6, time.Second)
	t.submit(Job{ID: "held", Kind: "rare"}, 1e6, time.Second)
	t.run(5 * time.Minute)
	t.worker.Hello.Kinds = []string{"rare"}
	t.wantShares(time.Minute, map[string]float64{"busy": 0.5, "held": 0.5})
}

func TestOldestLeasesComeFirst(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(9)))
	stuck := t.join("stuck", 1)
	t.wait(time.Minute, stuck)
	sound := t.join("sound", 3)
	t.wait(time.Second, stuck, sound)
	got := t.Oldest("a", 2, t.now)
	if len(got) != 2 || got[0].GetWorker() != "stuck" || got[0].GetSeconds() != 61 || got[0].GetReplication() != 0 || got[1].GetSeconds() != 1 {
		t.Errorf("got %v", got)
	}
	if got := t.Oldest("b", 2, t.now); got != nil {
		t.Errorf("another study has %v", got)
	}
}

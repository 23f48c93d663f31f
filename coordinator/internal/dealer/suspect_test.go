package dealer

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// lose kills a worker.
func (t *table) lose(w *Worker) {
	t.Lose(w)
	delete(t.held, w)
	t.deal()
}

// pass lets time pass, with every worker alive.
func (t *table) pass(d time.Duration) { t.wait(d, t.workers...) }

// slaughter runs workers that are started again as they die, until every study
// has ended. It returns how many died.
func (t *table) slaughter(workers int, threads uint32, each time.Duration, deadly func(source string, b *pb.Batch) bool) (deaths int) {
	for step := 0; slices.ContainsFunc(t.studies, func(s *study) bool { return !s.working.Done() }); step++ {
		if step > 100_000 {
			t.Fatalf("stuck after %d deaths", deaths)
		}
		for len(t.workers) < workers {
			t.join("w", threads)
		}
		t.pass(max(each, 50*time.Millisecond))
		begun := maps.Clone(t.held)
		for _, w := range slices.Clone(t.workers) {
			running := slices.Clone(begun[w])
			if n := len(running); n > 1 && running[n-1].GetExclusive() {
				running = running[:n-1]
			}
			if slices.ContainsFunc(running, func(l *pb.Lease) bool {
				return !t.revoked[l.GetId()] && slices.ContainsFunc(l.GetBatches(), func(b *pb.Batch) bool { return deadly(l.GetSource(), b) })
			}) {
				deaths++
				t.lose(w)
				continue
			}
			for range running {
				t.finish(w, each)
			}
		}
	}
	return deaths
}

func holds(b *pb.Batch, n uint64) bool { return b.GetFirst() <= n && n < b.GetFirst()+b.GetCount() }

func TestADeadlyReplicationIsFoundAndFailed(test *testing.T) {
	const deadly = 54_321
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(100_000), toy.Fixed(1000)))
	deaths := t.slaughter(1, 2, time.Microsecond, func(_ string, b *pb.Batch) bool { return b.GetPoint() == 0 && holds(b, deadly) })
	got := t.working["a"].Changes()
	if deaths > 12 || got[0].GetFailure().GetReplication() != deadly || got[1].GetState() != pb.PointState_POINT_STATE_FIXED {
		t.Errorf("after %d deaths point 0 failed at %v, and point 1 is %v", deaths, got[0].GetFailure(), got[1].GetState())
	}
}

func TestADeadlySweepIsStoppedWithinItsBudget(test *testing.T) {
	for _, workers := range []int{1, 2, 3, 4, 8} {
		for _, threads := range []uint32{1, 4} {
			for _, each := range []time.Duration{time.Millisecond, time.Minute} {
				for _, from := range []uint64{0, 7} {
					if each > soon && workers > 4 {
						continue // Each may die twice before a slow killer can be told from preemption.
					}
					t := newTable(test)
					t.add("deadly", toy.New(slices.Repeat([]*pb.Goal{toy.Fixed(20)}, 200)...))
					t.add("innocent", toy.New(toy.Fixed(30), toy.Fixed(30)))
					deaths := t.slaughter(workers, threads, each, func(source string, b *pb.Batch) bool {
						return source == "deadly" && b.GetFirst()+b.GetCount() > from
					})
					warnings := t.Outlook("deadly").Warnings
					failed := slices.ContainsFunc(t.working["innocent"].Changes(), func(p *pb.Progress) bool { return p.GetFailure() != nil })
					if deaths >= 30 || failed || len(warnings) != 1 || warnings[0].GetCode() != Stopped {
						t.Errorf("%d workers of %d threads, %v each, deadly from %d: %d deaths, innocent failed: %v, warnings %v", workers, threads, each, from, deaths, failed, warnings)
					}
				}
			}
		}
	}
}

func (t *table) wantSuccess(id string) {
	t.Helper()
	t.slaughter(1, 1, time.Hour, func(string, *pb.Batch) bool { return false })
	for _, p := range t.working[id].Changes() {
		if p.GetState() != pb.PointState_POINT_STATE_FIXED {
			t.Errorf("point %d is %v: %v", p.GetPoint(), p.GetState(), p.GetFailure())
		}
	}
}

func TestPreemptionFailsNoInnocentReplication(test *testing.T) {
	for name, gap := range map[string]func(*rand.Rand) time.Duration{
		"each second":    func(*rand.Rand) time.Duration { return time.Second },
		"every 20 s":     func(*rand.Rand) time.Duration { return 20 * time.Second },
		"at random":      func(r *rand.Rand) time.Duration { return time.Duration(r.ExpFloat64() * float64(time.Second)) },
		"slowly, random": func(r *rand.Rand) time.Duration { return time.Duration(r.ExpFloat64() * float64(10*time.Minute)) },
	} {
		test.Run(name, func(test *testing.T) {
			for seed := range uint64(12) {
				t, r := newTable(test), rand.New(rand.NewPCG(seed, 2))
				t.add("a", toy.New(toy.Fixed(3), toy.Fixed(1)))
				for range 60 {
					for len(t.workers) <= int(seed%3) {
						t.join("w", 1)
					}
					for wait, i := gap(r), 0; i < 20; i++ {
						t.pass(wait / 20)
					}
					t.lose(t.workers[r.IntN(len(t.workers))])
				}
				t.wantSuccess("a")
			}
		})
	}
}

func TestAGoodbyeOrADroppedLinkIsNoDeath(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(1)))
	for i := range 200 {
		w := t.Join(&pb.Hello{Threads: 1, Instance: "one process"}, t.now)
		t.deal()
		t.batch(w)
		if i >= 100 {
			w.Hello.Instance = ""
			t.Goodbye(w)
		}
		t.lose(w)
	}
	t.wantSuccess("a")
}

func TestAStudyOnTrialSaysSo(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(100)))
	for range trialDeaths {
		t.lose(t.join("w", 1))
	}
	w := t.join("w", 4)
	t.pass(time.Second)
	if why := t.Outlook("a").Waiting; !strings.Contains(why, "6 workers died") || len(t.held[w]) != 1 {
		t.Errorf("it has %d leases, and says %q", len(t.held[w]), why)
	}
	t.wantSuccess("a")
}

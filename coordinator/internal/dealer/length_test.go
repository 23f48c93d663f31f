package dealer

import (
	"container/heap"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	fleetThreads = 10
	// reportTime is what a report costs a fleet's leader, which takes one at a time.
	reportTime = 60 * time.Microsecond
)

// A fleet runs leases on a simulated clock, keeping to their budgets.
type fleet struct {
	*table
	*rand.Rand
	// each gives what a replication takes on a worker.
	each    func(*Worker) time.Duration
	endings endings
	ticked  time.Time
}

type ending struct {
	at     time.Time
	worker *Worker
	report *pb.Report
}

type endings []ending

func (e endings) Len() int           { return len(e) }
func (e endings) Less(i, j int) bool { return e[i].at.Before(e[j].at) }
func (e endings) Swap(i, j int)      { e[i], e[j] = e[j], e[i] }
func (e *endings) Push(x any)        { *e = append(*e, x.(ending)) }

func (e *endings) Pop() any {
	last := (*e)[len(*e)-1]
	*e = (*e)[:len(*e)-1]
	return last
}

func newFleet(t *testing.T, workers int, each func(*Worker) time.Duration) *fleet {
	f := &fleet{table: newTable(t), Rand: rand.New(rand.NewPCG(1, 2)), each: each}
	for i := range workers {
		f.Join(&pb.Hello{Name: fmt.Sprint(i), Threads: fleetThreads}, f.now)
	}
	return f
}

func always(each time.Duration) func(*Worker) time.Duration {
	return func(*Worker) time.Duration { return each }
}

// begin starts a lease. The speed of its worker varies by 2%.
func (f *fleet) begin(w *Worker, lease *pb.Lease) {
	each, budget := time.Duration(float64(f.each(w))*(0.98+0.04*f.Float64())), time.Duration(lease.GetBudgetMs())*time.Millisecond
	report, took := &pb.Report{Lease: lease.GetId()}, time.Duration(0)
	for _, batch := range lease.GetBatches() {
		if took >= budget {
			break
		}
		count := min(batch.GetCount(), uint64((budget-took)/each)+1)
		outcome := f.models[lease.GetSource()].Run(batch, count)
		outcome.Nanoseconds = int64(count) * each.Nanoseconds()
		report.Outcomes, took = append(report.Outcomes, outcome), took+time.Duration(outcome.Nanoseconds)
	}
	heap.Push(&f.endings, ending{f.now.Add(took), w, report})
}

// until runs the fleet until a condition holds, and returns how long that took.
func (f *fleet) until(holds func() bool) time.Duration {
	start := f.now
	for _, w := range f.workers {
		for _, lease := range f.held[w] {
			f.begin(w, lease)
		}
	}
	clear(f.held)
	for !holds() {
		if next := f.ticked.Add(Heartbeat / 4); len(f.endings) == 0 || next.Before(f.endings[0].at) || next.Before(f.now) {
			f.ticked, f.now = next, later(f.now, next)
			for _, w := range f.workers {
				f.Heard(w, f.now)
			}
			f.Tick(f.now)
		} else {
			e := heap.Pop(&f.endings).(ending)
			f.now = later(f.now, e.at).Add(reportTime)
			if err := f.Report(e.worker, e.report, f.now); err != nil {
				f.Fatal(err)
			}
		}
		for _, order := range f.Deal(f.now) {
			if lease := order.Message.GetLease(); lease != nil {
				f.begin(order.Worker, lease)
			}
		}
		if f.now.Sub(start) > time.Hour {
			f.Fatal("stuck")
		}
	}
	return f.now.Sub(start)
}

func later(a, b time.Time) time.Time { return slices.MaxFunc([]time.Time{a, b}, time.Time.Compare) }

func (f *fleet) pass(d time.Duration) {
	end := f.now.Add(d)
	f.until(func() bool { return f.now.After(end) })
}

// finishes fails unless a study ends within a factor of the time that it would
// take with every thread busy on what is needed, and no leader to wait for.
func (f *fleet) finishes(m toy.Model, factor float64) {
	f.add("a", m)
	took := f.until(f.working["a"].Done).Seconds()
	var needed, pace float64
	for _, p := range f.working["a"].Changes() {
		needed += float64(p.GetReplications())
	}
	for _, w := range f.workers {
		pace += fleetThreads / f.each(w).Seconds()
	}
	f.Logf("%.2f s against an ideal %.2f s, in %d reports", took, needed/pace, f.totals.Reports)
	if took > factor*needed/pace {
		f.Errorf("that is more than %v times the ideal", factor)
	}
}

const fleetEach = 94 * time.Millisecond

func oneSlow(w *Worker) time.Duration {
	if w.number == 0 {
		return 10 * fleetEach
	}
	return fleetEach
}

func TestSlowTenThousandThreadsFinishOnTime(t *testing.T) {
	fixed := toy.New(toy.Fixed(2_340_000))
	t.Run("alike", func(t *testing.T) { newFleet(t, 1000, always(fleetEach)).finishes(fixed, 1.05) })
	t.Run("one slow", func(t *testing.T) { newFleet(t, 1000, oneSlow).finishes(fixed, 1.1) })
	t.Run("of three speeds", func(t *testing.T) {
		newFleet(t, 1000, func(w *Worker) time.Duration { return fleetEach * time.Duration(2+w.number%3) / 3 }).finishes(fixed, 1.1)
	})
	t.Run("a sweep", func(t *testing.T) {
		newFleet(t, 1000, always(fleetEach)).finishes(toy.New(slices.Repeat([]*pb.Goal{toy.Fixed(2340)}, 1000)...), 1.1)
	})
}

func TestSlowLongLeasesDoNotHoldUpLooks(t *testing.T) {
	newFleet(t, 300, always(fleetEach)).finishes(toy.New(toy.Precise(0.005, 100, 1e8)), 1.15)
}

func TestLongLeasesBoundReportsAndYieldToANewStudy(t *testing.T) {
	const threads = 2000
	f := newFleet(t, threads/fleetThreads, always(fleetEach))
	f.add("a", toy.New(toy.Fixed(1e12)))
	f.pass(time.Second)
	before := f.totals.Reports
	f.pass(2 * time.Second)
	if got, most := float64(f.totals.Reports-before)/2, 2/timePerThread.Seconds(); got > most {
		t.Errorf("%v reports a second, want %v at most", got, most)
	}
	f.add("b", toy.New(toy.Fixed(1e12)))
	b := f.find("b")
	if took := f.until(func() bool { return b.leases > 0 }); took > leaseTime {
		t.Errorf("a new study waited %v for its first thread", took)
	}
	if took := f.until(func() bool { return b.leases >= threads/2 }); took > f.longestLease() {
		t.Errorf("it waited %v for its share", took)
	}
}

func TestALongLeaseHasABudgetToMatchAndIsNotAwaited(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(1e9)))
	w := t.Join(&pb.Hello{Name: "w", Instance: "w", Threads: 1}, t.now)
	t.Goodbye(t.Join(&pb.Hello{Threads: 9999}, t.now))
	t.deal()
	t.finish(w, time.Millisecond)
	if l := t.held[w][0]; t.batch(w).GetCount() != 4000 || l.GetBudgetMs() != 4100 || l.GetGatherMs() != 9 {
		t.Errorf("got %v, want 4 s of work, a budget of 4.1 s and 9 ms to gather", l)
	}
	t.wait(3*time.Second, w)
	t.Drop(w, t.now)
	if !w.Gone() {
		t.Error("quick replications wait for a worker whose stream has broken")
	}
}

func TestANewStudyIsMeasuredOnAFewThreadsForAMoment(test *testing.T) {
	t := newTable(test)
	w := t.join("w", 1000)
	t.add("a", toy.New(toy.Fixed(1e9)))
	if got := len(t.held[w]); got != leastProbes {
		t.Errorf("%d leases at first, want %d", got, leastProbes)
	}
	t.wait(probeTime, w)
	if got := len(t.held[w]); got != 1000 {
		t.Errorf("%d leases once the replications prove slow, want 1000", got)
	}
}

func TestAFewAbleWorkersAreServedAmongManyOthers(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(1e9)))
	t.find("a").kind = "rare"
	for range 10 * mostVain {
		t.join("unable", 1)
	}
	able := t.Join(&pb.Hello{Name: "able", Threads: 8, Kinds: []string{"rare"}}, t.now)
	t.deal()
	for range 20 {
		if got := len(t.held[able]); got != 8 {
			t.Fatalf("%d of 8 threads have a lease", got)
		}
		t.finish(able, time.Second)
	}
}

// checkShortcuts compares the holes and the forecast with a visit to every claim and lease.
func (s *simulation) checkShortcuts() {
	for _, study := range s.dealer.studies {
		for i := range study.points {
			var cursor uint64
			first, end := study.unclaimed(i)
			if wantFirst, wantEnd := study.seek(i, &cursor, math.MaxUint64); wantFirst < wantEnd && (first != wantFirst || end != wantEnd) {
				s.Fatalf("schedule %d: %d to %d is next, want %d to %d", s.seed, first, end, wantFirst, wantEnd)
			}
		}
		var left time.Duration
		for _, w := range s.dealer.workers {
			for _, l := range w.leases {
				if l.study == study {
					left += l.due.Sub(s.now)
				}
			}
		}
		if got := time.Duration(study.running.left(s.now)); (got - max(left, 0)).Abs() > time.Microsecond {
			s.Fatalf("schedule %d: %v of work is forecast, want %v", s.seed, got, left)
		}
	}
}

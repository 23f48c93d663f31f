package dealer

import (
	"strings"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A table is a dealer with toy studies, whose ids are also their sources.
type table struct {
	*testing.T
	Dealer
	now     time.Time
	models  map[string]toy.Model
	working map[string]*ledger.WorkingCopy
	held    map[*Worker][]*pb.Lease
	revoked map[uint64]bool
}

func newTable(t *testing.T) *table {
	return &table{T: t, models: map[string]toy.Model{}, working: map[string]*ledger.WorkingCopy{}, held: map[*Worker][]*pb.Lease{}, revoked: map[uint64]bool{}}
}

func (t *table) add(id string, m toy.Model) {
	l := ledger.New(pieces.InMemory())
	if err := m.Enter(l, id); err != nil {
		t.Fatal(err)
	}
	working, err := ledger.NewWorkingCopy(l.Study(id))
	if err != nil {
		t.Fatal(err)
	}
	t.models[id], t.working[id] = m, working
	t.Add(Job{ID: id, Source: id, WorkingCopy: working, Skips: m.Plan.GetSkipFailures()})
	t.deal()
}

func (t *table) join(name string, threads uint32) *Worker {
	defer t.deal()
	return t.Join(&pb.Hello{Name: name, Threads: threads}, t.now)
}

func (t *table) deal() {
	for _, order := range t.Deal(t.now) {
		if lease := order.Message.GetLease(); lease != nil {
			t.held[order.Worker] = append(t.held[order.Worker], lease)
		} else {
			t.revoked[order.Message.GetRevoke().GetLease()] = true
		}
	}
}

// wait lets time pass, hearing only from the given workers.
func (t *table) wait(d time.Duration, alive ...*Worker) {
	t.now = t.now.Add(d)
	for _, w := range alive {
		t.Heard(w, t.now)
	}
	t.Tick(t.now)
	t.deal()
}

// compute takes a worker's oldest lease and returns its report.
func (t *table) compute(w *Worker, each time.Duration) *pb.Report {
	lease := t.held[w][0]
	t.held[w] = t.held[w][1:]
	report := &pb.Report{Lease: lease.GetId()}
	for _, batch := range lease.GetBatches() {
		outcome := t.models[lease.GetSource()].Run(batch, batch.GetCount())
		outcome.Nanoseconds = int64(batch.GetCount()) * each.Nanoseconds()
		report.Outcomes = append(report.Outcomes, outcome)
	}
	return report
}

func (t *table) report(w *Worker, report *pb.Report) {
	if err := t.Report(w, report, t.now); err != nil {
		t.Fatal(err)
	}
	t.deal()
}

func (t *table) finish(w *Worker, each time.Duration) { t.report(w, t.compute(w, each)) }

// batch returns the first batch of a worker's oldest lease.
func (t *table) batch(w *Worker) *pb.Batch {
	t.Helper()
	if len(t.held[w]) == 0 {
		t.Fatalf("%s has no lease", w.Hello.GetName())
	}
	return t.held[w][0].GetBatches()[0]
}

func TestBatchesFollowMeasuredSpeed(test *testing.T) {
	for each, want := range map[time.Duration]uint64{10 * time.Microsecond: 10_000, time.Millisecond: 100, time.Hour: 1} {
		t := newTable(test)
		t.add("a", toy.New(toy.Fixed(1e9)))
		w := t.join("w", 1)
		if got := t.batch(w).GetCount(); got != 1 {
			t.Errorf("the first batch has %d replications, want 1", got)
		}
		t.finish(w, each)
		if got := t.batch(w).GetCount(); got != want {
			t.Errorf("at %v each, a batch has %d replications, want %d", each, got, want)
		}
	}
}

func TestBatchesFillABlock(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(1000)))
	w := t.join("w", 1)
	report := t.compute(w, 80*time.Millisecond)
	report.Outcomes[0].Width = 64
	t.report(w, report)
	if t.batch(w).GetCount() != 64 {
		t.Errorf("a batch has %d replications, want a block of 64", t.batch(w).GetCount())
	}
}

func TestCheapPointsShareALease(test *testing.T) {
	t := newTable(test)
	goals := make([]*pb.Goal, 500)
	for i := range goals {
		goals[i] = toy.Fixed(10)
	}
	t.add("a", toy.New(goals...))
	w := t.join("w", 1)
	t.finish(w, 100*time.Microsecond)
	if got := len(t.held[w][0].GetBatches()); got < 100 || got > 101 {
		t.Errorf("a lease holds %d points of 1 ms, want about 100", got)
	}
}

func TestSilentWorkersLeaseLapses(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(1)))
	frozen, other := t.join("frozen", 1), t.join("other", 1)
	t.wait(time.Hour, frozen, other)
	if len(t.held[other]) != 0 {
		t.Fatal("a lease was dealt again while its worker was alive and no pace was known")
	}
	t.wait(silence+time.Millisecond, other)
	t.finish(other, time.Second)
	t.finish(frozen, time.Second)
	if got := t.working["a"].Changes()[0]; got.GetReplications() != 1 || got.GetState() != pb.PointState_POINT_STATE_FIXED {
		t.Errorf("got %v, want one replication counted once", got)
	}
}

func TestStragglerIsCopiedToAnotherWorker(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(2)))
	slow := t.join("slow", 2)
	t.finish(slow, time.Second)
	t.wait(4*time.Second, slow)
	if len(t.held[slow]) != 1 {
		t.Fatal("a straggler was copied to its own worker")
	}
	fast := t.join("fast", 2)
	if len(t.held[fast]) != 1 || t.batch(fast).GetFirst() != 1 {
		t.Fatalf("the second worker got %v, want one copy of replication 1", t.held[fast])
	}
	t.finish(fast, time.Second)
	if !t.working["a"].Done() || !t.revoked[t.held[slow][0].GetId()] {
		t.Error("the copy did not end the study and revoke the straggler")
	}
}

func TestIdleThreadsRunAheadWithinBounds(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Precise(0.001, 10, 1000)))
	w := t.join("w", 15)
	if got := len(t.held[w]); got != 15 {
		t.Errorf("%d of 15 threads have work before a look at 10", got)
	}
	// All but the first replication are done, so no look can be made.
	for t.held[w] = t.held[w][1:]; len(t.held[w]) > 0; {
		t.finish(w, time.Second)
	}
	if first, _ := t.working["a"].Gap(0, 1); first != 25 {
		t.Errorf("ran ahead to %d, want the look plus a replication a thread", first)
	}
}

func TestStudiesShareThreadsEvenly(test *testing.T) {
	t := newTable(test)
	t.add("huge", toy.New(toy.Fixed(1e12)))
	w := t.join("w", 6)
	t.add("small", toy.New(toy.Fixed(1e6)))
	for range 12 {
		t.finish(w, time.Millisecond)
	}
	small := 0
	for _, lease := range t.held[w] {
		if lease.GetSource() == "small" {
			small++
		}
	}
	if small != 3 {
		t.Errorf("the small study has %d of 6 threads", small)
	}
}

func TestReportsOnUnleasedWorkAreRefused(test *testing.T) {
	for name, spoil := range map[string]func(*pb.Report){
		"another point":   func(r *pb.Report) { r.Outcomes[0].Batch.Point = 7 },
		"another range":   func(r *pb.Report) { r.Outcomes[0].Batch.First++ },
		"too many":        func(r *pb.Report) { r.Outcomes = append(r.Outcomes, r.Outcomes[0]) },
		"a stray failure": func(r *pb.Report) { r.Outcomes[0].Failure = &pb.Failure{Replication: 1} },
		"no summaries":    func(r *pb.Report) { r.Outcomes[0].Batch.Summaries = nil },
	} {
		t := newTable(test)
		t.add("a", toy.New(toy.Fixed(5)))
		w := t.join("w", 1)
		report := t.compute(w, time.Second)
		spoil(report)
		if t.Report(w, report, t.now) == nil || len(t.working["a"].Changes()) != 0 {
			t.Errorf("%s: accepted", name)
		}
		t.deal()
		if t.batch(w).GetFirst() != 0 {
			t.Errorf("%s: the batch was not dealt again", name)
		}
	}
}

func TestWaitingSaysWhy(test *testing.T) {
	t := newTable(test)
	t.add("a", toy.New(toy.Fixed(5)))
	if got := t.Outlook("a").Waiting; !strings.Contains(got, "to connect") {
		t.Errorf("with no worker: %q", got)
	}
	w := t.join("w", 1)
	t.report(w, &pb.Report{Lease: t.compute(w, 0).GetLease(), Refusal: "too big"})
	if got := t.Outlook("a").Waiting; !strings.Contains(got, "too big") || len(t.held[w]) != 0 {
		t.Errorf("after a refusal: %q, and %d leases", got, len(t.held[w]))
	}
	t.wait(refusalLasts, w)
	t.finish(w, time.Second)
	if got := t.Outlook("a"); got.Waiting != "" || got.Pace != 1 {
		t.Errorf("once it runs: %+v", got)
	}
}

func TestWorkersGetOnlyTheKindsThatTheyRun(test *testing.T) {
	t := newTable(test)
	t.Add(Job{ID: "a", Kind: "command"})
	t.Send("a", &Errand{Lease: &pb.Lease{Bind: true}})
	wary := t.Join(&pb.Hello{Name: "wary", Threads: 1, Kinds: []string{"formula"}, Withheld: map[string]string{"command": "not allowed"}}, t.now)
	t.deal()
	if len(t.held[wary]) != 0 || !strings.Contains(t.Outlook("a").Waiting, "not allowed") {
		t.Errorf("leases %v; %q", t.held[wary], t.Outlook("a").Waiting)
	}
	able := t.Join(&pb.Hello{Name: "able", Threads: 1, Kinds: []string{"command"}}, t.now)
	t.deal()
	if len(t.held[able]) != 1 || t.Outlook("a").Waiting != "" {
		t.Errorf("leases %v; %q", t.held[able], t.Outlook("a").Waiting)
	}
}

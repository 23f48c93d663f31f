package dealer

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// running is what a worker says of replications of the study "s" that it has run for so long.
func running(age time.Duration, first, count uint64) *pb.Held {
	return &pb.Held{AgeMs: age.Milliseconds(), Lease: &pb.Lease{Study: "s", Source: "s", Batches: []*pb.Batch{{First: first, Count: count}}}}
}

// bring joins a worker of one thread that holds some leases.
func (t *table) bring(instance string, held ...*pb.Held) (*Worker, []uint64) {
	defer t.deal()
	w := t.Join(&pb.Hello{Name: instance, Instance: instance, Threads: 1, Held: held}, t.now)
	return w, t.Adopt(w, t.now)
}

func withFixedStudy(test *testing.T, replications uint64) *table {
	t := newTable(test)
	t.add("s", toy.New(toy.Fixed(replications)))
	return t
}

func TestANewLeaderWaitsToHearWhatIsHeld(test *testing.T) {
	t := withFixedStudy(test, 3)
	t.Inherit(t.now)
	idle, _ := t.bring("idle")
	if t.Outlook("s").Waiting == "" {
		t.Error("the study does not say why it waits")
	}
	first, _ := t.bring("first", running(time.Hour, 1, 1))
	t.wait(silence, idle, first)
	second, ids := t.bring("second", running(time.Hour, 0, 1))
	if len(t.held[idle]) > 0 || ids[0] == 0 {
		t.Fatalf("during the grace %v was dealt, and %v adopted", t.held[idle], ids)
	}
	t.wait(mostGrace-silence, idle, first, second)
	if got := t.held[idle]; len(got) != 1 || got[0].GetBatches()[0].GetFirst() != 2 {
		t.Errorf("after it %v was dealt, want replication 2", got)
	}
}

func TestTheOlderOfTwoRunsIsKept(test *testing.T) {
	t := withFixedStudy(test, 1)
	dealt := t.join("dealt", 1)
	t.wait(time.Second, dealt)
	if _, ids := t.bring("younger", running(time.Millisecond, 0, 1)); ids[0] != 0 || len(t.revoked) > 0 {
		t.Errorf("a younger run got the id %d, and %v were revoked", ids[0], t.revoked)
	}
	if _, ids := t.bring("older", running(time.Minute, 0, 1)); ids[0] == 0 || !t.revoked[t.held[dealt][0].GetId()] {
		t.Errorf("an older run got the id %d, and %v were revoked", ids[0], t.revoked)
	}
}

func TestSlowWorkWaitsForItsWorkerAsLongAsItHasRun(test *testing.T) {
	for _, returns := range []bool{true, false} {
		t := withFixedStudy(test, 1)
		w, _ := t.bring("w", running(20*time.Second, 0, 1))
		idle := t.join("idle", 1)
		t.Drop(w, t.now)
		t.wait(20*time.Second, idle)
		if len(t.held[idle]) > 0 {
			t.Fatal("it was dealt again too soon")
		}
		alive, lost := []*Worker{idle}, 1
		if returns {
			back, _ := t.bring("w", running(40*time.Second, 0, 1))
			alive, lost = append(alive, back), 0
		}
		t.wait(2*rejoin, alive...)
		if got := t.Totals(); len(t.held[idle]) != lost || got.Lost != uint64(lost) || got.Threads != len(alive) {
			t.Errorf("returns is %v: dealt %v, with the totals %+v", returns, t.held[idle], got)
		}
	}
}

func TestAHelloIsHeededOnlyWithinBounds(test *testing.T) {
	t := withFixedStudy(test, 100)
	edited := func(edit func(*pb.Lease)) *pb.Held {
		h := running(time.Hour, 50, 1)
		edit(h.GetLease())
		return h
	}
	for name, h := range map[string]*pb.Held{
		"nothing":        {},
		"empty":          running(0, 50, 0),
		"overflow":       running(0, 50, math.MaxUint64),
		"past the end":   running(0, 50, 51),
		"another study":  edited(func(l *pb.Lease) { l.Study = "cancelled" }),
		"another source": edited(func(l *pb.Lease) { l.Source = "unbound" }),
		"no such point":  edited(func(l *pb.Lease) { l.Batches[0].Point = 1 }),
		"twice":          edited(func(l *pb.Lease) { l.Batches = slices.Repeat(l.Batches, 2) }),
	} {
		w, ids := t.bring(name, h)
		if ids[0] != 0 {
			t.Errorf("%s was adopted", name)
		}
		t.Leave(w)
	}
	var many []*pb.Held
	for i := range uint64(100) {
		many = append(many, running(0, i, 1))
	}
	if _, ids := t.bring("greedy", many...); len(ids) != heldPerThread || ids[0] == 0 || slices.Max(ids[1:]) != 0 {
		t.Errorf("one thread got the ids %v", ids)
	}
}

func TestABindingIsAdopted(test *testing.T) {
	t := newTable(test)
	t.Add(Job{ID: "s", Source: "s"})
	answers := 0
	t.Send("s", &Errand{Lease: &pb.Lease{Bind: true}, Done: func(*pb.Report, error) { answers++ }})
	dealt := t.join("dealt", 1)
	w, ids := t.bring("w", &pb.Held{AgeMs: 1000, Lease: t.held[dealt][0]})
	t.report(w, &pb.Report{Lease: ids[0], Binding: &pb.Binding{Plan: &pb.Plan{}}})
	if answers != 1 || !t.revoked[t.held[dealt][0].GetId()] {
		t.Errorf("%d answers, and %v revoked", answers, t.revoked)
	}
}

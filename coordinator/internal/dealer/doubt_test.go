package dealer

import (
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// broken is the model as a worker without the simulator runs it.
func broken(m toy.Model) toy.Model {
	m.Fails, m.Error = func(uint32, uint64) bool { return true }, "no such program"
	return m
}

// play runs study "a" to its end, and returns how many replications were run. A
// worker whose name begins with "bad" fails everything, and is ten times as quick.
func (t *table) play() (run uint64) {
	sound := t.models["a"]
	for step := 0; !t.working["a"].Done(); step++ {
		if step > 100_000 {
			t.Fatal("stuck: ", t.Outlook("a").Waiting)
		}
		for _, w := range t.workers {
			bad := strings.HasPrefix(w.Hello.GetName(), "bad")
			if len(t.held[w]) == 0 || !bad && step%10 != 9 {
				continue
			}
			if bad {
				t.models["a"] = broken(sound)
			}
			report := t.compute(w, 10*time.Millisecond)
			for _, outcome := range report.GetOutcomes() {
				run += outcome.GetBatch().GetCount()
			}
			t.report(w, report)
			t.models["a"] = sound
		}
	}
	want, err := sound.Serial()
	if got := t.working["a"].Changes(); err != nil || !slices.EqualFunc(got, want, func(a, b *pb.Progress) bool { return proto.Equal(a, b) }) {
		t.Errorf("got %v\nwant %v, %v", got, want, err)
	}
	return run
}

func failingToy(skip bool, goals ...*pb.Goal) toy.Model {
	m := toy.New(goals...)
	m.Plan.SkipFailures = skip
	m.Fails = func(point uint32, r uint64) bool { return point == 1 && r%7 == 3 }
	return m
}

func TestBadWorkersAreSetAsideAndNamed(test *testing.T) {
	for _, skip := range []bool{false, true} {
		t := newTable(test)
		names := []string{"bad1", "bad2", "bad3", "bad4", "good"}
		for _, name := range names {
			t.join(name, 2)
		}
		t.add("a", failingToy(skip, toy.Fixed(200), toy.Fixed(200), toy.Fixed(200)))
		t.play()
		warnings := t.Outlook("a").Warnings
		for i, w := range t.Roster() {
			named := slices.ContainsFunc(warnings, func(warning *pb.Warning) bool {
				return strings.Contains(warning.GetMessage(), names[i]) && strings.Contains(warning.GetMessage(), "no such program")
			})
			if bad := w.GetName() != "good"; named != bad || (len(w.GetSetAside()) == 1) != bad {
				t.Errorf("skip %v: %v, with the warnings %v", skip, w, warnings)
			}
		}
	}
}

func TestHonestSkipsAreNotRunTwice(test *testing.T) {
	t := newTable(test)
	for range 3 {
		t.join("good", 2)
	}
	t.add("a", failingToy(true, toy.Fixed(1), toy.Fixed(20_000)))
	if run, warnings := t.play(), t.Outlook("a").Warnings; run > 21_000 || len(warnings) > 0 {
		t.Errorf("%d replications were run for 20,001, with the warnings %v", run, warnings)
	}
}

func TestAFailureStandsAtOnceWhenNobodyElseCanTry(test *testing.T) {
	for workers := 1; workers <= 3; workers++ {
		t := newTable(test)
		for range workers {
			t.join("w", 1)
		}
		t.add("a", broken(toy.New(toy.Fixed(50), toy.Fixed(50))))
		t.play() // No time passes in it.
	}
}

func TestAStudyWaitsRatherThanBelieveAWorkerThatIsSetAside(test *testing.T) {
	t := newTable(test)
	bad, good := t.join("bad", 1), t.join("good", 1)
	sound := toy.New(toy.Fixed(50))
	t.add("a", broken(sound))
	t.finish(bad, time.Second)
	t.models["a"] = sound
	t.finish(good, time.Second)
	t.finish(good, time.Second)
	t.Leave(good)
	t.models["a"] = broken(sound)
	t.pass(2 * asideFirst)
	t.finish(bad, time.Second)
	if why := t.Outlook("a").Waiting; t.working["a"].Done() || !strings.Contains(why, "bad") || !strings.Contains(why, "no such program") {
		t.Fatalf("the study says %q", why)
	}
	// Once mended, it is taken back.
	t.models["a"] = sound
	t.pass(4 * asideFirst)
	t.wantSuccess("a")
}

func TestABindingIsTriedElsewhereBeforeItRefusesAStudy(test *testing.T) {
	t := newTable(test)
	workers := []*Worker{t.join("bad1", 1), t.join("bad2", 1), t.join("good", 1)}
	var got *pb.Binding
	t.Add(Job{ID: "a"})
	t.Send("a", &Errand{Lease: &pb.Lease{Bind: true}, Done: func(r *pb.Report, _ error) { got = r.GetBinding() }})
	t.deal()
	bindings := []*pb.Binding{{Error: "no temporary folder"}, {Outcomes: []*pb.Outcome{{Failure: &pb.Failure{Message: "no such program"}}}}, {Plan: &pb.Plan{}}}
	for i, w := range workers {
		t.report(w, &pb.Report{Lease: t.held[w][0].GetId(), Binding: bindings[i]})
	}
	if got != bindings[2] || len(t.Faults("a").standings) != 2 {
		t.Errorf("the binding is %v, and %v are set aside", got, t.Faults("a"))
	}
}

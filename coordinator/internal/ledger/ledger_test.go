package ledger_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func begin(t *testing.T, m toy.Model) (*ledger.Ledger, *ledger.WorkingCopy) {
	l := ledger.New(pieces.InMemory())
	must(t, m.Enter(l, "a"))
	working, err := ledger.NewWorkingCopy(l.Study("a"))
	must(t, err)
	return l, working
}

func pool(t *testing.T, working *ledger.WorkingCopy, b *pb.Batch) {
	t.Helper()
	_, err := working.Pool(b)
	must(t, err)
}

func batch(m toy.Model, first, count uint64) *pb.Batch {
	return m.Run(&pb.Batch{First: first}, count).GetBatch()
}

func TestAnyBatchesInAnyOrderGiveTheSerialSums(t *testing.T) {
	const n = 1000
	m := toy.New(toy.Fixed(n))
	want, err := m.Serial()
	must(t, err)
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		_, working := begin(t, m)
		for !working.Done() {
			first, end := working.Gap(0, random.Uint64N(n))
			if first == end {
				first, end = working.Gap(0, 0)
			}
			// Some batches run into work that is done, and must be dropped whole.
			count := min(1+random.Uint64N(end-first+3), n-first)
			pool(t, working, batch(m, first, count))
			pool(t, working, batch(m, first, count))
		}
		if got := working.Changes()[0]; !proto.Equal(got, want[0]) {
			t.Fatalf("seed %d: got %v", seed, got)
		}
	}
}

func TestImpossibleBatchesAreRefused(t *testing.T) {
	m := toy.New(toy.Fixed(100))
	for name, spoil := range map[string]func(*pb.Batch){
		"no such point":     func(b *pb.Batch) { b.Point = 1 },
		"past the end":      func(b *pb.Batch) { b.First = 95 },
		"overflowing":       func(b *pb.Batch) { b.First = math.MaxUint64 - 3 },
		"wrong count":       func(b *pb.Batch) { b.Count++ },
		"a metric short":    func(b *pb.Batch) { b.Summaries = b.Summaries[:1] },
		"no sketch":         func(b *pb.Batch) { b.Summaries[0].Sketch = nil },
		"mean beyond max":   func(b *pb.Batch) { b.Summaries[1].Sum.Exponent += 9 },
		"a minimum of NaN":  func(b *pb.Batch) { b.Summaries[1].Min = math.NaN() },
		"missing overflows": func(b *pb.Batch) { b.Summaries[1].Missing = math.MaxUint64 },
	} {
		_, working := begin(t, m)
		b := batch(m, 0, 10)
		spoil(b)
		if _, err := working.Pool(b); err == nil || len(working.Changes()) != 0 {
			t.Errorf("%s: pooled", name)
		}
	}
}

func TestCheckpointsStaySmallHoweverManyWorkers(t *testing.T) {
	m := toy.New(toy.Fixed(100_000))
	_, working := begin(t, m)
	for first := uint64(10); first < 10_000; first += 10 {
		pool(t, working, batch(m, first, 5))
	}
	pool(t, working, batch(m, 20_000, 3000))
	ahead := working.Changes()[0].GetAhead()
	if len(ahead) != 2 || ahead[1].GetCount() != 3000 {
		t.Errorf("a checkpoint carries %d spans, want two with the longest among them", len(ahead))
	}
}

func TestContentIsStoredOnceAndSwept(t *testing.T) {
	l, _ := begin(t, toy.New(toy.Fixed(1)))
	data := bytes.Repeat([]byte("0123456789"), blob.PieceSize/4)
	hash := blob.Hash(data)
	commands := ledger.PutCommands(hash, data)
	must(t, l.Apply(commands[0]))
	if _, stored := l.Content(hash); stored {
		t.Error("part of some content counts as all of it")
	}
	for _, command := range append(commands, commands...) {
		must(t, l.Apply(command))
	}
	if got, _ := l.Blob(hash); !bytes.Equal(got, data) {
		t.Errorf("got %d bytes, want %d", len(got), len(data))
	}
	must(t, l.Apply(&pb.Command{Command: &pb.Command_Sweep{Sweep: &pb.Sweep{}}}))
	_, orphan := l.Content(hash)
	if _, plan := l.Content(l.Study("a").PlanHash); orphan || !plan {
		t.Errorf("after a sweep, orphan kept: %v; plan kept: %v", orphan, plan)
	}
}

func TestLaterFormatsAreRefused(t *testing.T) {
	for _, command := range []*pb.Command{{Format: ledger.Format}, {Format: ledger.Format + 1, Command: &pb.Command_Sweep{}}} {
		if err := ledger.New(pieces.InMemory()).Apply(command); !errors.Is(err, ledger.ErrFormat) {
			t.Errorf("%v: got %v", command, err)
		}
	}
}

func TestACancelledStudyStaysCancelled(t *testing.T) {
	m := toy.New(toy.Fixed(10))
	l, working := begin(t, m)
	commit := func(first uint64) {
		pool(t, working, batch(m, first, 5))
		must(t, l.Apply(ledger.CheckpointCommands(&pb.Checkpoint{Id: "a"}, working.Changes())[0]))
	}
	commit(0)
	must(t, l.Apply(ledger.CancelCommand("a", 7, "")))
	commit(5)
	var snapshot bytes.Buffer
	must(t, l.Snapshot().WriteBackup(&snapshot))
	restored, err := ledger.ReadBackup(&snapshot, pieces.InMemory())
	must(t, err)
	got := record(t, restored, "a")
	if !proto.Equal(got, record(t, l, "a")) || got.GetStudy().GetState() != pb.StudyState_STUDY_STATE_CANCELLED || got.GetPoints()[0].GetReplications() != 5 {
		t.Errorf("got %v, want it cancelled at 5 replications", got)
	}
}

func TestVerifyRefusesAPlanThatMakesNoSense(t *testing.T) {
	m := toy.New(toy.Fixed(10))
	m.Plan.Points[0].Layout = 3
	l := ledger.New(pieces.InMemory())
	must(t, m.Enter(l, "a"))
	if _, err := ledger.ReadBackup(bytes.NewReader(encode(t, l.Snapshot().WriteBackup)), pieces.InMemory()); err == nil {
		t.Error("a point with no layout passed")
	}
	must(t, l.Apply(ledger.CancelCommand("a", 1, "")))
	if l.Study("a").Running() {
		t.Error("it could not be cancelled")
	}
}

func TestWorkAheadIsStoredOnceThePrefixStalls(t *testing.T) {
	m := toy.New(toy.Fixed(100))
	_, working := begin(t, m)
	pool(t, working, batch(m, 0, 5))
	pool(t, working, batch(m, 10, 50))
	moving, stalled, after := working.Changes(), working.Changes(), working.Changes()
	if len(moving[0].GetAhead()) != 0 || len(stalled[0].GetAhead()) != 1 || len(after) != 0 {
		t.Errorf("got %v, then %v, then %v", moving, stalled, after)
	}
}

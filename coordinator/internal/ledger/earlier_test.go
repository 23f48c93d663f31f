package ledger_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// finishFrom runs a model of one point from earlier batches, changing leader at
// random. It returns the final progress, and how many replications it ran.
func finishFrom(t *testing.T, rng *rand.Rand, m toy.Model, batches []*pb.Batch) (final *pb.Progress, ran uint64) {
	t.Helper()
	var err error
	m.Plan.Earlier, err = proto.Marshal(&pb.Earlier{Batches: batches})
	must(t, err)
	l, working := begin(t, m)
	study := l.Studies()[0]
	for !working.Done() {
		first, end := working.Gap(0, 0)
		outcome := m.Run(&pb.Batch{First: first}, 1+rng.Uint64N(end-first))
		ran += outcome.GetBatch().GetCount()
		if outcome.GetBatch().GetCount() > 0 {
			pool(t, working, outcome.GetBatch())
		}
		if outcome.GetFailure() != nil {
			working.Fail(0, outcome.GetFailure())
		}
		if working.Done() || rng.IntN(4) > 0 {
			continue
		}
		for _, command := range ledger.CheckpointCommands(&pb.Checkpoint{Id: study.Head.GetId()}, working.Changes()) {
			must(t, l.Apply(command))
		}
		working, err = ledger.NewWorkingCopy(study)
		must(t, err)
	}
	return working.Changes()[0], ran
}

// workOf returns the batches that a finished run of a model leaves.
func workOf(t *testing.T, m toy.Model) (batches []*pb.Batch, count uint64) {
	t.Helper()
	points, err := m.Serial()
	must(t, err)
	p := points[0]
	if p.GetFailure() != nil {
		return p.GetPrefixes(), p.GetReplications()
	}
	return append(p.GetPrefixes(), &pb.Batch{Count: p.GetReplications(), Summaries: p.GetSummaries(), Ignored: p.GetIgnored()}), p.GetReplications()
}

func TestEarlierWorkChangesNothingButWhatIsRun(t *testing.T) {
	rng := rand.New(rand.NewPCG(18, 1))
	goal := func() *pb.Goal {
		if rng.IntN(3) == 0 {
			return toy.Fixed(1 + rng.Uint64N(2000))
		}
		return toy.Precise(0.08+rng.Float64()/3, 2+rng.Uint64N(3)*20, 100+rng.Uint64N(3000))
	}
	for trial := range 300 {
		was, now := toy.New(goal()), toy.New(goal())
		if broken := rng.Uint64N(4000); trial%3 == 0 {
			was.Fails = func(_ uint32, r uint64) bool { return r == broken }
			if trial%2 == 0 {
				now.Fails = was.Fails
			}
		}
		batches, count := workOf(t, was)
		if was.Fails == nil {
			batches = append(batches, batch(was, count+rng.Uint64N(9), 1+rng.Uint64N(200)))
		}
		rng.Shuffle(len(batches), func(i, j int) { batches[i], batches[j] = batches[j], batches[i] })
		got, ran := finishFrom(t, rng, now, batches)
		want, err := now.Serial()
		must(t, err)
		// A batch ahead of the prefix is not counted once it has been stored and resumed.
		if got.GetFailure() == nil && (ran+got.GetReused() > got.GetReplications() || was.Fails != nil && ran+got.GetReused() != got.GetReplications()) {
			t.Fatalf("trial %d ran %d and reused %d, of %d", trial, ran, got.GetReused(), got.GetReplications())
		}
		got.Reused = 0
		if !proto.Equal(got, want[0]) {
			t.Fatalf("trial %d gave\n%v\nand a serial run\n%v", trial, got, want[0])
		}
	}
}

func TestATighterPrecisionReusesNearlyAll(t *testing.T) {
	rng := rand.New(rand.NewPCG(18, 2))
	var shares []float64
	for range 40 {
		relative := 0.05 + rng.Float64()/4
		batches, count := workOf(t, toy.New(toy.Precise(relative, 30, 1e6)))
		got, _ := finishFrom(t, rng, toy.New(toy.Precise(relative*(0.5+0.45*rng.Float64()), 30, 1e6)), batches)
		shares = append(shares, float64(got.GetReused())/float64(count))
	}
	slices.Sort(shares)
	t.Log(shares)
	if shares[0] < 0.5 || shares[len(shares)/4] < 1 {
		t.Errorf("the shares of the earlier work that were reused are %v", shares)
	}
}

func TestNothingRunsAheadIntoEarlierWork(t *testing.T) {
	m := toy.New(toy.Precise(0.01, 30, 1e6))
	var err error
	m.Plan.Earlier, err = proto.Marshal(&pb.Earlier{Batches: []*pb.Batch{batch(m, 0, 500), {Point: 7, Count: 1}, {Count: 9}}})
	must(t, err)
	_, working := begin(t, m)
	if first, end := working.Gap(0, 0); first != 0 || end != 30 {
		t.Errorf("the work before the first look is %d to %d", first, end)
	}
	if first, end := working.Gap(0, 30); first != end {
		t.Errorf("%d to %d may be run, though the earlier work has them", first, end)
	}
}

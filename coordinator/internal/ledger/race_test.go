package ledger_test

import (
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func toyRace(points int) toy.Model {
	m := toy.New(slices.Repeat([]*pb.Goal{toy.Precise(0, 64, 1<<20)}, points)...)
	m.Race(&pb.Best{Metric: "x", Within: &pb.Within{Absolute: 0.01}})
	return m
}

// runToLooks brings each running point to the look that it has at the start.
func runToLooks(t *testing.T, m toy.Model, working *ledger.WorkingCopy) {
	var batches []*pb.Batch
	for i := range working.Points() {
		if first, end := working.Gap(i, 0); first < end && first < working.Look(i) {
			batches = append(batches, m.Run(&pb.Batch{Point: uint32(i), First: first}, end-first).GetBatch())
		}
	}
	for _, b := range batches {
		pool(t, working, b)
	}
}

func TestARoundSurvivesACheckpointThatIsCutShort(t *testing.T) {
	m := toyRace(12)
	want, err := m.Serial()
	must(t, err)
	l, working := begin(t, m)
	cut := 0
	for l.Study("a").Running() {
		runToLooks(t, m, working)
		runToLooks(t, m, working)
		changes := working.Changes()
		for _, p := range changes {
			// Bulk of no meaning makes each point an entry of its own.
			p.Looks = []*pb.Look{{Wanted: make([]float64, 1<<17)}}
		}
		commands := ledger.CheckpointCommands(&pb.Checkpoint{Id: "a"}, changes)
		for _, command := range commands[:(len(commands)+1)/2] {
			command.GetCheckpoint().GetPoints()[0].Looks = nil
			must(t, l.Apply(command))
		}
		if len(commands) > 1 {
			cut++
		}
		if l.Study("a").Running() {
			working, err = ledger.NewWorkingCopy(l.Study("a"))
			must(t, err)
		}
	}
	record, err := l.Study("a").Record()
	must(t, err)
	for i, got := range record.GetPoints() {
		got.Judged = nil
		if !proto.Equal(got, want[i]) {
			t.Errorf("point %d is %v after %d replications, want %v after %d", i, got.GetStanding(), got.GetReplications(), want[i].GetStanding(), want[i].GetReplications())
		}
	}
	if cut < 3 || want[0].GetStanding().GetRound() < 3 {
		t.Errorf("only %d checkpoints were cut, in %d rounds", cut, want[0].GetStanding().GetRound())
	}
}

func TestStatusCountsThePointsStillInARace(t *testing.T) {
	m := toyRace(12)
	l, working := begin(t, m)
	runToLooks(t, m, working)
	for _, command := range ledger.CheckpointCommands(&pb.Checkpoint{Id: "a"}, working.Changes()) {
		must(t, l.Apply(command))
	}
	s := l.Study("a").Status()
	if s.GetRaceRound() != 2 || s.GetPointsEliminated() == 0 || s.GetPointsRacing()+s.GetPointsEliminated() != 12 {
		t.Errorf("after one round the status is %v", s)
	}
}

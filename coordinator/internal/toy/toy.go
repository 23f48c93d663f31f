// Package toy is a cheap model for the coordinator's tests, with the serial
// run that every schedule must agree with.
package toy

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Model has two metrics: a skewed one with a sketch, and one with gaps.
type Model struct {
	Plan *pb.Plan
	// Fails says which replications fail. It may be nil.
	Fails func(point uint32, replication uint64) bool
	// Error is their message, if not the usual one.
	Error string
}

// New returns a model with a point for each goal.
func New(goals ...*pb.Goal) Model {
	plan := &pb.Plan{Name: "toy"}
	for i, goal := range goals {
		plan.Layouts = append(plan.Layouts, &pb.Layout{Metrics: []*pb.Metric{{Name: "x", Sketched: true}, {Name: "gaps"}}, Goal: goal})
		plan.Points = append(plan.Points, &pb.PlannedPoint{Layout: uint32(i)})
	}
	return Model{Plan: plan}
}

// Fixed is a goal of n replications.
func Fixed(n uint64) *pb.Goal { return &pb.Goal{Replications: n, Confidence: 0.95} }

// Precise is a goal of a relative half-width on the first metric.
func Precise(relative float64, least, most uint64) *pb.Goal {
	return &pb.Goal{Min: least, Max: most, Confidence: 0.95, Targets: []*pb.Target{{Relative: relative}}}
}

// Run computes the first count replications of a batch, as a worker would.
func (m Model) Run(batch *pb.Batch, count uint64) *pb.Outcome {
	outcome := &pb.Outcome{Batch: &pb.Batch{Point: batch.GetPoint(), First: batch.GetFirst()}}
	var xs, gaps []float64
	var shift float64
	if stage, _ := warmup.Split(batch.GetFirst()); m.Plan.GetBest() != nil && !stage.Pilot() {
		shift = float64(batch.GetPoint()) / 16
	}
	for r := batch.GetFirst(); r < batch.GetFirst()+count; r++ {
		if m.Fails != nil && m.Fails(batch.GetPoint(), r) {
			failure := &pb.Failure{Replication: r, Message: cmp.Or(m.Error, "it broke")}
			if !m.Plan.GetSkipFailures() {
				outcome.Failure = failure
				break
			}
			outcome.Skipped = append(outcome.Skipped[:min(len(outcome.Skipped), 1)], failure)
			xs, gaps = append(xs, math.NaN()), append(gaps, math.NaN())
			continue
		}
		u := float64(rand.NewPCG(uint64(batch.GetPoint()), r*0x9e3779b97f4a7c15).Uint64()>>11) / (1 << 53)
		if u < 0.05 {
			outcome.Batch.Ignored = append(outcome.Batch.Ignored, strconv.FormatUint(r%17, 10))
		}
		xs, gaps = append(xs, u*u+shift), append(gaps, math.Sqrt(u-0.1))
	}
	slices.Sort(outcome.Batch.Ignored)
	outcome.Batch.Ignored = slices.Compact(outcome.Batch.Ignored)
	outcome.Batch.Ignored = outcome.Batch.Ignored[:min(len(outcome.Batch.Ignored), 10)]
	outcome.Batch.Count = uint64(len(xs))
	if len(xs) == 0 {
		return outcome
	}
	for i, values := range [][]float64{xs, gaps} {
		a := stats.NewAccumulator(i == 0)
		if m.Plan.GetBest() != nil && i == 0 {
			a.Carry(&pb.Carry{Sections: true})
		}
		a.AddFrom(warmup.Index(batch.GetFirst()), values)
		summary := a.Take()
		if stage, _ := warmup.Split(batch.GetFirst()); stage.Pilot() && i == 0 {
			summary.SetCompanion(stats.Drift, drift(values, stage))
		}
		outcome.Batch.Summaries = append(outcome.Batch.Summaries, summary.Proto())
	}
	return outcome
}

// drift gives pilots a start that shows less with each doubling.
func drift(xs []float64, stage warmup.Stage) *stats.Summary {
	a := stats.NewAccumulator(false)
	for _, x := range xs {
		a.Add([]float64{x - 1.0/3 + math.Ldexp(0.1, -stage.Doublings())})
	}
	return a.Take()
}

// seek makes a point's search, if it has one, a whole round at a time. A pilot may fail it.
func (m Model) seek(p *pb.Progress) error {
	search := m.Plan.GetPoints()[p.GetPoint()].GetSearch()
	for p.Window = warmup.Begin(search); warmup.Seeking(p.Window); {
		outcome := m.Run(&pb.Batch{Point: p.GetPoint(), First: warmup.StageOf(p.Window).Position(0)}, warmup.Pilots)
		if f := outcome.GetFailure(); f != nil {
			p.State, p.Failure = pb.PointState_POINT_STATE_FAILED, &pb.Failure{Replication: warmup.Index(f.GetReplication())}
			return nil
		}
		summaries, err := ledger.Summaries(outcome.GetBatch().GetSummaries())
		if err != nil {
			return err
		}
		p.Window = warmup.Judge(search, m.Plan.GetLayouts()[p.GetPoint()].GetGoal(), p.Window, summaries)
	}
	return nil
}

// Serial returns each point's final progress, found with no ledger or dealer:
// everything up to each look is computed afresh, in one piece.
func (m Model) Serial() ([]*pb.Progress, error) {
	var points []*pb.Progress
	for i := range m.Plan.GetLayouts() {
		points = append(points, &pb.Progress{Point: uint32(i), State: pb.PointState_POINT_STATE_RUNNING})
		if err := m.seek(points[i]); err != nil {
			return nil, err
		}
	}
	if err := m.runRace(points); err != nil {
		return nil, err
	}
	for i, layout := range m.Plan.GetLayouts() {
		p := points[i]
		for n := cmp.Or(p.GetReplications(), stats.FirstLook(layout.GetGoal())); p.State == pb.PointState_POINT_STATE_RUNNING; {
			outcome := m.Run(&pb.Batch{Point: uint32(i), First: warmup.StageOf(p.Window).Position(0)}, n)
			p.Replications, p.Summaries = outcome.GetBatch().GetCount(), outcome.GetBatch().GetSummaries()
			p.Ignored = outcome.GetBatch().GetIgnored()
			p.Failure = outcome.GetFailure()
			if p.Failure != nil {
				p.Failure.Replication = warmup.Index(p.Failure.GetReplication())
				if p.Replications > 0 {
					p.Prefixes = append(p.Prefixes, prefixOf(p))
				}
				p.State, p.Summaries, p.Ignored, p.Looks = pb.PointState_POINT_STATE_FAILED, nil, nil, nil
				break
			}
			summaries, err := ledger.Summaries(p.Summaries)
			if err != nil {
				return nil, err
			}
			if goal := layout.GetGoal(); goal.GetReplications() == 0 {
				look := &pb.Look{Replications: n}
				for _, target := range goal.GetTargets() {
					a := stats.EstimatorOf(target, summaries).Assess(goal, target)
					look.HalfWidths, look.Wanted = append(look.HalfWidths, a.HalfWidth), append(look.Wanted, a.Wanted)
				}
				p.Looks = append(p.Looks, look)
			}
			verdict := stats.Look(layout.GetGoal(), n, summaries)
			p.State, n = verdict.State, verdict.Next
			if p.State == pb.PointState_POINT_STATE_RUNNING {
				p.Prefixes = append(p.Prefixes, prefixOf(p))
			}
		}
	}
	return points, nil
}

func prefixOf(p *pb.Progress) *pb.Batch {
	return &pb.Batch{Count: p.GetReplications(), Summaries: p.GetSummaries(), Ignored: p.GetIgnored()}
}

// Commands returns the commands that create the model's study under an id.
func (m Model) Commands(id string) ([]*pb.Command, error) {
	source, sourceErr := proto.Marshal(&pb.Source{FileName: id})
	plan, planErr := proto.Marshal(m.Plan)
	commands := append(ledger.PutCommands(blob.Hash(source), source), ledger.PutCommands(blob.Hash(plan), plan)...)
	head := &pb.Study{Id: id, State: pb.StudyState_STUDY_STATE_RUNNING}
	return append(commands, ledger.CreateCommand(head, blob.Hash(source), blob.Hash(plan))), errors.Join(sourceErr, planErr)
}

// Enter creates the model's study in a ledger.
func (m Model) Enter(l *ledger.Ledger, id string) error {
	commands, err := m.Commands(id)
	for _, command := range commands {
		err = errors.Join(err, l.Apply(command))
	}
	return err
}

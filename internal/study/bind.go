package study

import (
	"context"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/study/runner"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// Under on_error: skip, these bound the replications probed at the first point
	// and at each later one, so that a broken simulator is soon reported.
	firstProbes, laterProbes = 100, 10
	// mostOutcomeBytes keeps a binding within one message. What is left out is run again.
	mostOutcomeBytes = 1 << 20
)

// pointProbes is the probes of one point, from replication 0 on. Only the last
// can have succeeded.
type pointProbes struct {
	answers []answer
	took    time.Duration
}

// Bind validates the study, and first learns its metrics if its kind needs that.
// If no replication succeeds, there are no metrics and every point fails. It
// returns nil if ctx ends first.
func (s *Study) Bind(ctx context.Context) *pb.Binding {
	binding, err := s.bind(ctx)
	switch {
	case ctx.Err() != nil:
		return nil
	case err != nil:
		return &pb.Binding{Error: validText(err.Error())}
	}
	return binding
}

func (s *Study) bind(ctx context.Context) (*pb.Binding, error) {
	if s.foreign() {
		return nil, s.lacksKind()
	}
	plan, err := s.Plan(ctx)
	if err != nil || !s.unbound() {
		return &pb.Binding{Plan: plan, Learnt: s.source.GetLearnt()}, err
	}
	names, byPoint, err := s.learn(ctx, s.probe)
	if err != nil {
		return nil, err
	}
	bound, err := s.knowing(names)
	if err != nil {
		return nil, err
	}
	binding := &pb.Binding{Learnt: bound.source.GetLearnt()}
	if binding.Plan, err = bound.Plan(ctx); err != nil {
		return nil, err
	}
	room := mostOutcomeBytes
	for index, probed := range byPoint {
		outcome, err := bound.credit(ctx, index, probed)
		if err != nil {
			return nil, err
		}
		room -= proto.Size(outcome)
		if room < 0 {
			break
		}
		binding.Outcomes = append(binding.Outcomes, outcome)
	}
	return binding, nil
}

func (s *Study) probe(ctx context.Context, index int, replication uint64) (answer, error) {
	p, err := s.point(index)
	if err != nil {
		return answer{}, err
	}
	return probe(ctx, p.model, s.streams(p), replication)
}

// learn returns the keys of the first replication to succeed, or none, and a
// pointProbes for each point that it tried. The order is fixed, so that the metrics
// do not depend on threads or workers.
func (s *Study) learn(ctx context.Context, ask func(context.Context, int, uint64) (answer, error)) ([]string, []pointProbes, error) {
	var byPoint []pointProbes
	for index := range s.grid.size {
		p, err := s.point(index)
		if err != nil {
			return nil, nil, err
		}
		byPoint = append(byPoint, pointProbes{})
		probed, begun := &byPoint[index], time.Now()
		for replication := range s.probes(index, p.layout.stopping) {
			a, err := ask(ctx, index, replication)
			if err != nil {
				return nil, nil, err
			}
			probed.answers, probed.took = append(probed.answers, a), time.Since(begun)
			if a.failure == nil {
				return a.names, byPoint, nil
			}
		}
	}
	return nil, byPoint, nil
}

// probes is how many of a point's replications may be probed.
func (s *Study) probes(index int, goal stopping) uint64 {
	switch most := max(goal.replications, goal.max); {
	case !s.skipFailures:
		return 1
	case index == 0:
		return min(most, firstProbes)
	default:
		return min(most, laterProbes)
	}
}

// credit passes a point's probes through its runner, so that they are derived,
// bounded and compared like any other batch.
func (s *Study) credit(ctx context.Context, index int, probed pointProbes) (*pb.Outcome, error) {
	batch := &pb.Batch{Point: uint32(index)}
	if s.open() {
		return Encode(batch, runner.Outcome{Failure: probed.answers[0].failure}), nil
	}
	p, err := s.point(index)
	if err != nil {
		return nil, err
	}
	r, err := s.runner(s.recorded(p, probed.answers...))
	if err != nil {
		return nil, err
	}
	defer r.Close()
	r.Keep = len(probed.answers) * len(p.layout.metrics)
	outcome := Encode(batch, r.Run(ctx, 0, uint64(len(probed.answers)), nil))
	outcome.Nanoseconds = probed.took.Nanoseconds()
	return outcome, nil
}

// replayUnbound runs the replication first, so that a failure is shown at once,
// and then learns the metrics as a run would.
func (s *Study) replayUnbound(ctx context.Context, index int, replication uint64, trace func(row ...string) error) ([]string, []float64, error) {
	wanted, err := s.probe(ctx, index, replication)
	if err != nil {
		return nil, nil, err
	}
	if wanted.failure != nil {
		return nil, nil, wanted.failure
	}
	names, _, err := s.learn(ctx, func(ctx context.Context, i int, r uint64) (answer, error) {
		if i == index && r == replication {
			return wanted, nil
		}
		return s.probe(ctx, i, r)
	})
	if err != nil {
		return nil, nil, err
	}
	if names == nil {
		names = wanted.names
	}
	bound, err := s.knowing(names)
	if err != nil {
		return nil, nil, err
	}
	p, err := bound.point(index)
	if err != nil {
		return nil, nil, err
	}
	if trace == nil {
		p = bound.recorded(p, wanted)
	}
	return bound.replay(ctx, p, replication, trace)
}

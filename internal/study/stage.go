package study

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"sync"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

// A StageRunner runs one stage of a point, which is all of it unless it has
// warmup: auto. It knows replications by position, as leases do.
type StageRunner struct {
	*runner.Runner
	stage warmup.Stage
	// parts are set against a pilot's window, in the checked metrics.
	parts   []warmupPart
	checked []uint32
}

// A warmupPart runs the same replications as a round of pilots, and measures a part of their warm-up.
type warmupPart struct {
	*runner.Runner
	check stats.Companion
}

// NewStageRunner returns a runner for the stage of a point that a position is in.
func (s *Study) NewStageRunner(index int, position uint64) (*StageRunner, error) {
	p, err := s.point(index)
	if err != nil {
		return nil, err
	}
	stage, _ := warmup.Split(position)
	if (stage == 0) != (p.search == nil) || stage.Doublings() > warmup.MostDoublings+1 {
		return nil, fmt.Errorf("point %d was handed out for another warm-up than it has; upgrade the coordinators", index)
	}
	return s.stageRunner(p, stage)
}

func (s *Study) stageRunner(p *point, stage warmup.Stage) (_ *StageRunner, err error) {
	r := &StageRunner{stage: stage}
	if r.Runner, err = s.runner(p.at(stage)); err != nil || !stage.Pilot() {
		return r, err
	}
	warm, _ := warmup.Times(p.search, stage.Doublings())
	for check, from := range [...]float64{warmup.Whole: 0, warmup.Late: warm / 2} {
		q := p.at(stage).within(from, warm)
		q.layout.targets = nil // Their bounds are the window's.
		part := warmupPart{check: stats.Companion(check)}
		if part.Runner, err = s.runner(q); err != nil {
			return nil, err
		}
		part.Keep = math.MaxInt
		r.parts = append(r.parts, part)
	}
	r.checked = slices.Compact(slices.Sorted(slices.Values(slices.Concat(p.search.GetMetrics(), p.search.GetLevels()))))
	return r, nil
}

// at returns a point as one stage runs it. Each round has random numbers of its own.
func (p *point) at(stage warmup.Stage) *point {
	if stage == 0 {
		return p
	}
	q := p.within(warmup.Times(p.search, stage.Doublings()))
	if stage.Pilot() {
		q.round = "\x00pilot " + strconv.Itoa(stage.Doublings())
		q.description.Halves, q.description.Cut = false, false
		q.resample = func(int) engine.Model { return nil } // Nothing reads a pilot's resamples.
	}
	return q
}

// Covers reports whether a position is in the runner's stage.
func (r *StageRunner) Covers(position uint64) bool {
	stage, _ := warmup.Split(position)
	return stage == r.stage
}

// Run is the Runner's, by position.
func (r *StageRunner) Run(ctx context.Context, position, count uint64, enough func() bool) runner.Outcome {
	run := r.Runner.Run
	if r.stage.Pilot() {
		run = r.runPilots
	}
	outcome := run(ctx, warmup.Index(position), count, enough)
	for _, f := range append(slices.Clip(outcome.Skipped), outcome.Failure) {
		if f != nil {
			f.Replication = r.stage.Position(f.Replication)
		}
	}
	return outcome
}

func (r *StageRunner) runPilots(ctx context.Context, first, count uint64, enough func() bool) runner.Outcome {
	r.Keep = math.MaxInt
	outcome := r.Runner.Run(ctx, first, count, enough)
	differences := make([]float64, outcome.Count)
	width := len(outcome.Values) / max(len(differences), 1)
	for _, part := range r.parts {
		start := part.Run(ctx, first, outcome.Count, nil)
		switch {
		case start.Failure != nil:
			outcome = r.runPilots(ctx, first, start.Count, nil)
			if outcome.Count == start.Count && outcome.Failure == nil {
				outcome.Failure = start.Failure
			}
			return outcome
		case start.Count < outcome.Count:
			return runner.Outcome{} // ctx has ended.
		}
		for _, m := range r.checked {
			for row := range differences {
				at := row*width + int(m)
				differences[row] = outcome.Values[at] - start.Values[at]
			}
			sums := stats.NewAccumulator(false)
			sums.Add(differences)
			outcome.Summaries[m].SetCompanion(part.check, sums.Take())
		}
	}
	outcome.Values = nil
	return outcome
}

// Close releases whatever the kernels hold.
func (r *StageRunner) Close() {
	r.Runner.Close()
	for _, part := range r.parts {
		part.Close()
	}
}

// replaySought makes a point's search as a run does, and replays a replication on
// the window found. If a pilot fails there is none, and it replays that pilot.
func (s *Study) replaySought(ctx context.Context, p *point, replication uint64, trace func(row ...string) error) (names []string, values []float64, err error) {
	window, goal := warmup.Begin(p.search), p.layout.proto().GetGoal()
	for warmup.Seeking(window) {
		stage := warmup.StageOf(window)
		summaries, failure, err := s.runRound(ctx, p, stage)
		if err != nil {
			return nil, nil, err
		}
		if failure != nil {
			if trace != nil {
				_, _, _ = s.replay(ctx, p.at(stage), failure.Replication, trace) // It fails again.
			}
			failure.Err = fmt.Errorf("as a pilot for warmup: auto, %w", failure.Err)
			return nil, nil, failure
		}
		window = warmup.Judge(p.search, goal, window, summaries)
	}
	return s.replay(ctx, p.at(warmup.StageOf(window)), replication, trace)
}

// runRound runs a round's pilots on this machine's threads.
func (s *Study) runRound(ctx context.Context, p *point, stage warmup.Stage) ([]*stats.Summary, *engine.ReplicationError, error) {
	outcomes := make([]runner.Outcome, min(runtime.GOMAXPROCS(0), warmup.Pilots))
	var threads sync.WaitGroup
	defer threads.Wait()
	for i := range outcomes {
		r, err := s.stageRunner(p, stage)
		if err != nil {
			return nil, nil, err
		}
		first, end := i*warmup.Pilots/len(outcomes), (i+1)*warmup.Pilots/len(outcomes)
		threads.Go(func() {
			defer r.Close()
			outcomes[i] = r.runPilots(ctx, uint64(first), uint64(end-first), nil)
		})
	}
	threads.Wait()
	for i, outcome := range outcomes {
		if outcome.Failure != nil || ctx.Err() != nil {
			return nil, outcome.Failure, ctx.Err()
		}
		for m := 0; i > 0 && m < len(outcome.Summaries); m++ {
			outcomes[0].Summaries[m].Merge(outcome.Summaries[m])
		}
	}
	return outcomes[0].Summaries, nil, nil
}

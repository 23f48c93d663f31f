package study

import (
	"context"
	"errors"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

// NewRunner returns a runner for one point. It needs no Plan.
func (s *Study) NewRunner(index int) (*runner.Runner, error) {
	p, err := s.point(index)
	if err != nil {
		return nil, err
	}
	return s.runner(p)
}

// Replay runs one replication alone, and returns its metrics. Unless trace is
// nil, it is given a header and then a row for each of the replication's events.
func (s *Study) Replay(ctx context.Context, index int, replication uint64, trace func(row ...string) error) (names []string, values []float64, err error) {
	if s.kind.Learns && s.unbound() {
		return s.replayUnbound(ctx, index, replication, trace)
	}
	p, err := s.point(index)
	if err != nil {
		return nil, nil, err
	}
	if p.search != nil {
		return s.replaySought(ctx, p, replication, trace)
	}
	return s.replay(ctx, p, replication, trace)
}

func (s *Study) replay(ctx context.Context, p *point, replication uint64, trace func(row ...string) error) (names []string, values []float64, err error) {
	r, err := s.runner(p)
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	if values, err = r.Replay(ctx, replication, trace); err != nil {
		return nil, nil, err
	}
	return p.layout.names(), values, nil
}

func (s *Study) streams(p *point) random.Streams {
	key := ""
	if s.independent {
		key = s.grid.streamKey(p.values)
	}
	return random.NewStreams(s.seed, key+p.round).With(s.generator).Sampled(designs[s.sampling])
}

func (s *Study) runner(p *point) (*runner.Runner, error) {
	switch {
	case s.foreign():
		return nil, s.lacksKind()
	case s.unbound():
		return nil, errors.New("the study's metrics have not been learnt yet")
	case s.open():
		return runner.New(runner.Job{Model: emptyModel{p.model}, Streams: s.streams(p)}), nil
	}
	job := p.job(s.streams(p))
	job.SkipFailures, job.Watch, job.Carried = s.skipFailures, p.watch(), p.carried()
	job.Sensitivity = p.redrawing(job.Streams)
	if p.against != nil {
		job.Baseline = new(p.against.job(job.Streams))
	}
	if !p.layout.resampled {
		job.Resample = nil
	}
	return runner.New(job), nil
}

func (p *point) job(streams random.Streams) runner.Job {
	l := &p.layout
	job := runner.Job{Model: p.model, Streams: streams, Derive: p.derive, Derived: p.derived, Deltas: p.deltas, Resample: p.resample}
	// A baseline may name deltas, but computes none.
	job.Sketched = make([]bool, p.own+p.derived+len(p.deltas))
	for i := range job.Sketched {
		job.Sketched[i] = l.metrics[i].sketched
	}
	for _, t := range l.targets {
		if t.bounds.given() {
			job.Bounds = append(job.Bounds, runner.Bounds{Metric: t.metric, Name: l.metrics[t.metric].name, Low: t.bounds.low, High: t.bounds.high})
		}
	}
	return job
}

// watch asks for the model's checks on each target and on best's figures, or on
// the metrics behind one that is a delta or an estimate.
func (p *point) watch() runner.Watch {
	w := runner.Watch{Halves: p.description.Halves, Cut: p.description.Cut}
	if w.Halves || w.Cut {
		w.Metrics = p.decisive()
	}
	return w
}

// decisive returns the metrics, the model's own or derived, that a point is judged by.
func (p *point) decisive() (metrics []int) {
	l := &p.layout
	var decisive []string
	for i, decides := range l.decisive(judged(p.asked)...) {
		switch {
		case !decides:
		case i < len(l.metrics):
			decisive = append(decisive, l.metrics[i].name)
		default:
			for _, s := range l.estimates[i-len(l.metrics)].statistics {
				decisive = append(decisive, l.metrics[s.metric].name)
			}
		}
	}
	for i, m := range l.metrics[:p.own+p.derived] {
		if slices.Contains(decisive, m.name) || slices.Contains(decisive, m.name+deltaSuffix) {
			metrics = append(metrics, i)
		}
	}
	return metrics
}

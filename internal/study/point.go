package study

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/distspec"
	"github.com/croupier-sim/croupier/internal/expr"
	"github.com/croupier-sim/croupier/internal/spec"
)

// A point is one set of parameters, with its model built. It is immutable.
type point struct {
	values      []spec.Value
	model       engine.Model
	description engine.Description
	fits        []distspec.Verdict
	derive      *expr.Program
	layout      layout
	// baseline is set when the point is its own baseline.
	baseline bool
}

// NewRunner returns a runner for one point. It needs no Plan.
func (s *Study) NewRunner(index int) (*engine.Runner, error) {
	p, err := s.point(index)
	if err != nil {
		return nil, err
	}
	return s.runner(p), nil
}

// Replay runs one replication alone, and returns its metrics. Unless trace is
// nil, it is given a header and then a row for each of the replication's events.
func (s *Study) Replay(ctx context.Context, index int, replication uint64, trace func(row ...string) error) (names []string, values []float64, err error) {
	p, err := s.point(index)
	if err != nil {
		return nil, nil, err
	}
	r := s.runner(p)
	defer r.Close()
	if values, err = r.Replay(ctx, replication, trace); err != nil {
		return nil, nil, err
	}
	return p.layout.names(), values, nil
}

// Facts returns short phrases about the size of a point's model, or nothing if
// the point is not valid.
func (s *Study) Facts(index int) []string {
	p, err := s.point(index)
	if err != nil {
		return nil
	}
	return p.description.Facts
}

func (s *Study) runner(p *point) *engine.Runner {
	key := ""
	if s.independent {
		key = s.grid.streamKey(p.values)
	}
	sketched := make([]bool, len(p.layout.metrics))
	for i, m := range p.layout.metrics {
		sketched[i] = m.sketched
	}
	var checked []engine.Bounds
	for _, t := range p.layout.targets {
		if t.bounds.given() {
			checked = append(checked, engine.Bounds{Metric: t.metric, Name: p.layout.metrics[t.metric].name, Low: t.bounds.low, High: t.bounds.high})
		}
	}
	return engine.NewRunner(engine.Job{
		Model:        p.model,
		Streams:      random.NewStreams(s.seed, key).With(s.generator),
		Sketched:     sketched,
		Derive:       p.derive,
		Derived:      len(sketched) - len(p.description.Metrics),
		SkipFailures: s.skipFailures,
		Bounds:       checked,
	})
}

// point builds a point, unless it is one of the last few that were asked for.
func (s *Study) point(index int) (*point, error) {
	if err := s.checkPoint(index); err != nil {
		return nil, err
	}
	return s.recent.get(index, func() (*point, error) {
		p := &point{values: slices.Clone(s.params.shared)}
		s.grid.place(index, p.values)
		if err := s.build(p); err != nil {
			return nil, s.atPoint(err, p)
		}
		return p, nil
	})
}

func (s *Study) build(p *point) error {
	scope, err := s.params.complete(p.values)
	if err != nil {
		return err
	}
	if err := s.buildModel(p, scope); err != nil {
		return err
	}
	l := &p.layout
	for _, m := range p.description.Metrics {
		l.metrics = append(l.metrics, metric{name: m.Name, unit: m.Unit, headline: m.Headline, fitted: m.Fitted, sketched: m.Fitted})
	}
	var derived []metric
	if p.derive, derived, err = readDerive(s.root.Get("derive"), scope, l.metrics); err != nil {
		return err
	}
	l.metrics = append(l.metrics, derived...)
	if err := s.readGoal(l, scope); err != nil {
		return err
	}
	return l.sketch(s.root.Get("distributions"), scope)
}

// atPoint gives an error a place, and names the point. It copies the error,
// which may be cached and shared by other points.
func (s *Study) atPoint(err error, p *point) error {
	e, _ := errors.AsType[*spec.Error](s.root.Key("model").Wrap(err))
	placed := *e
	placed.Point = s.grid.label(p.values)
	return &placed
}

// recentPoints keeps the points last asked for, so that threads working on one
// point share its model. It keeps few, because a model can be large.
type recentPoints struct {
	mu      sync.Mutex
	entries []recentPoint // the latest last
}

type recentPoint struct {
	index int
	get   func() (*point, error)
}

func (r *recentPoints) get(index int, build func() (*point, error)) (*point, error) {
	const most = 4
	r.mu.Lock()
	entry := recentPoint{index: index}
	if i := slices.IndexFunc(r.entries, func(e recentPoint) bool { return e.index == index }); i >= 0 {
		entry = r.entries[i]
		r.entries = slices.Delete(r.entries, i, i+1)
	} else {
		entry.get = sync.OnceValues(build)
		r.entries = slices.Delete(r.entries, 0, max(len(r.entries)+1-most, 0))
	}
	r.entries = append(r.entries, entry)
	r.mu.Unlock()
	return entry.get()
}

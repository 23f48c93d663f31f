package study

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/study/runner"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A point is one set of parameters, with its model built. It is immutable.
type point struct {
	values []spec.Value
	// given is values before those that depend on others were worked out. Only a
	// comparison needs it.
	given []spec.Value
	model engine.Model
	// resample is nil unless the study has data_uncertainty.
	resample runner.Resample
	// description also holds the deltas' closed forms and the baseline's warnings.
	description engine.Description
	fits        []distspec.Verdict
	inputs      []distspec.Input
	drawn       engine.Factors // nil unless the kind has inputs
	derive      *expr.Program
	deriver     *spec.Compiler // made derive
	layout      layout
	question
	// baseline is set when the point is its own baseline.
	baseline bool
	// against is the baseline when that is another point, else nil.
	against *point
	deltas  []runner.Delta
	// own and derived count the layout's first two kinds of metric.
	own, derived int
	// ownFits counts the fits that are not just the baseline's, which come last.
	ownFits int
	// search is nil unless the model has warmup: auto. round sets a round of pilots' streams apart.
	search *pb.Search
	round  string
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

// point builds a point, unless it is one of the last few that were asked for.
func (s *Study) point(index int) (*point, error) {
	if err := s.checkPoint(index); err != nil {
		return nil, err
	}
	c, err := s.comparison()
	if err != nil {
		return nil, err
	}
	return s.recent.get(index, func() (*point, error) {
		p := &point{values: slices.Clone(s.params.shared)}
		s.grid.place(index, p.values)
		if err := s.build(p, c); err != nil {
			return nil, s.atPoint(err, p)
		}
		return p, nil
	})
}

func (s *Study) build(p *point, c *comparison) error {
	if c != nil {
		p.given = slices.Clone(p.values)
	}
	scope, err := s.params.complete(p.values)
	if err != nil {
		return err
	}
	if err := s.describe(p, scope); err != nil {
		return err
	}
	if c != nil {
		if err := s.pair(p, c); err != nil {
			return err
		}
	}
	if err := s.requireBounds(&p.layout); err != nil {
		return err
	}
	if err := s.readSensitivity(p, scope); err != nil {
		return err
	}
	p.layout.sketchBands(s.grid.size)
	p.layout.dropCertainTargets(p.baseline)
	p.layout.resampled = s.dataUncertainty && !p.layout.open && len(p.samples()) > 0
	return s.planSearch(p)
}

// describe builds the model and the layout, as far as they go with no baseline.
func (s *Study) describe(p *point, scope *spec.Scope) (err error) {
	if !s.foreign() {
		if err := s.buildModel(p, scope.Listening(p.hear)); err != nil {
			return err
		}
	}
	l := &p.layout
	l.open = s.open()
	if l.open {
		p.description.Metrics = supposedMetrics(s.root.Get("derive"), scope)
	}
	for _, m := range p.description.Metrics {
		l.metrics = append(l.metrics, metric{name: m.Name, unit: m.Unit, headline: m.Headline, defined: m.Defined, sparse: m.Sparse, fitted: m.Fitted, sketched: m.Fitted, each: m.Each, observed: m.Observed})
	}
	l.headlineLastObservations()
	var derived []metric
	if p.deriver, derived, err = readDerive(s.root.Get("derive"), scope, l.metrics); err != nil {
		return cmp.Or(s.estimateInDerive(l, scope), err)
	}
	if p.deriver != nil {
		p.derive = p.deriver.Build()
		p.deriveExact(derived)
	}
	p.own, p.derived, p.ownFits = len(l.metrics), len(derived), len(p.fits)
	l.metrics, l.compared = append(l.metrics, derived...), s.root.Has("compare")
	p.offerEstimates(scope)
	if err := l.readEstimates(s.root.Get("estimates"), scope); err != nil {
		return err
	}
	if err := s.readGoal(l, scope); err != nil {
		return err
	}
	if err := s.applySampling(p); err != nil {
		return err
	}
	if p.question, err = s.ask(l, scope); err != nil {
		return err
	}
	return l.sketch(s.root.Get("distributions"), scope)
}

// atPoint gives an error a place, and names the point.
func (s *Study) atPoint(err error, p *point) error {
	e := s.placed(err)
	e.Point = s.grid.label(p.values)
	return e
}

// placed copies the error, which may be cached and shared by other points.
func (s *Study) placed(err error) *spec.Error {
	e, _ := errors.AsType[*spec.Error](s.root.Key("model").Wrap(err))
	return new(*e)
}

// recentPoints keeps the points last asked for, so that threads working on one
// point share its model. It keeps few, because a model can be large.
type recentPoints struct {
	mu      sync.Mutex
	entries []recentPoint // the latest last
}

type recentPoint struct {
	key any
	get func() (*point, error)
}

// get takes a key that is comparable.
func (r *recentPoints) get(key any, build func() (*point, error)) (*point, error) {
	const most = 4
	r.mu.Lock()
	entry := recentPoint{key: key}
	if i := slices.IndexFunc(r.entries, func(e recentPoint) bool { return e.key == key }); i >= 0 {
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

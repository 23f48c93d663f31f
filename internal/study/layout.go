package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/spec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A layout is a pb.Layout in a form that is cheap to make and to compare.
type layout struct {
	metrics   []metric
	estimates []estimate
	targets   []target
	stopping
	// compared is set when the metrics may gain deltas, which come last.
	compared bool
	// open is set while the model's metrics are not known. Any name is then taken
	// for one, so that the rest of the study can be validated.
	open bool
	// resampled is set when every metric is also run on resamples of the data.
	resampled   bool
	sensitivity sensitivity
}

type metric struct {
	name, unit                                                  string
	headline, defined, derived, sketched, fitted, delta, sparse bool
	// each is set when an estimate may use the single values behind it.
	each     bool
	observed engine.Observation
	// banded is set when it is sketched only for its curve's bands.
	banded bool
	// raced is set when a race judges it.
	raced bool
}

type target struct {
	// metric is -1 when the target is an estimate.
	metric, estimate       int
	relative, absolute, sd float64
	bounds                 bounds
	// ownBounds is set when the bounds were given for this metric alone.
	ownBounds bool
}

func (t target) isEstimate() bool { return t.metric < 0 }

// bounds have low below high, unless there are none.
type bounds struct{ low, high float64 }

func (b bounds) given() bool { return b.low < b.high }

func (b bounds) proto() *pb.Bounds {
	if !b.given() {
		return nil
	}
	return &pb.Bounds{Low: b.low, High: b.high}
}

// stopping is a goal without its targets.
type stopping struct {
	replications, min, max uint64
	confidence             float64
	rule                   pb.Rule
	sampling               pb.Sampling
	joint                  bool
}

func (l *layout) names() []string {
	names := make([]string, len(l.metrics))
	for i, m := range l.metrics {
		names[i] = m.name
	}
	return names
}

// index returns -1 when there is no such metric.
func (l *layout) index(name string) int {
	return slices.IndexFunc(l.metrics, func(m metric) bool { return m.name == name })
}

// lookup is index for a name that the study uses. Naming a delta adds it.
func (l *layout) lookup(name string) int {
	i := l.index(name)
	if i < 0 && l.open {
		i, l.metrics = len(l.metrics), append(l.metrics, metric{name: name})
	}
	if i < 0 {
		i = l.addDelta(name)
	}
	return i
}

// aim points a target at the estimate or the metric that n names.
func (l *layout) aim(t *target, n *spec.Node, scope *spec.Scope) error {
	name, err := n.Text(scope)
	if err != nil {
		return err
	}
	if i := l.findEstimate(name); i >= 0 {
		t.metric, t.estimate = -1, i
		return nil
	}
	if l.estimateIndex(strings.TrimSuffix(name, deltaSuffix)) >= 0 {
		return n.Errorf("there is no %q", name).Hint("%s", l.noDeltaRemedy())
	}
	t.metric, err = l.find(n, scope, l.estimateNames()...)
	return err
}

// find returns the index of the metric that n names. The others would also do there.
func (l *layout) find(n *spec.Node, scope *spec.Scope, others ...string) (int, error) {
	name, err := n.Text(scope)
	if err != nil {
		return 0, err
	}
	if l.estimateIndex(name) >= 0 {
		return 0, n.Errorf("%q is an estimate, which is one figure and has no distribution", name).Hint("name a metric")
	}
	switch i := l.lookup(name); {
	case i >= 0:
		return i, nil
	case !l.compared && strings.HasSuffix(name, deltaSuffix):
		return 0, n.Errorf("unknown metric %q", name).Hint(baselineRemedy)
	case strings.Contains(name, "("):
		return 0, n.Errorf("unknown metric %q", name).Hint("name it first, as in estimates: {NAME: %q}, and write NAME here", name)
	}
	return 0, n.Unknown("metric", name, append(l.names(), others...))
}

// sketch marks the targets, and the metrics that distributions names.
func (l *layout) sketch(distributions *spec.Node, scope *spec.Scope) error {
	for _, t := range l.targets {
		if !t.isEstimate() {
			l.metrics[t.metric].sketched = true
		}
	}
	items, err := distributions.Items()
	if err != nil {
		return err
	}
	for _, item := range items {
		i, err := l.find(item, scope)
		if err != nil {
			return err
		}
		l.metrics[i].sketched = true
	}
	return nil
}

func (l *layout) equal(other *layout) bool {
	return l.stopping == other.stopping && l.resampled == other.resampled && l.sensitivity.equal(other.sensitivity) &&
		slices.Equal(l.targets, other.targets) && slices.Equal(l.metrics, other.metrics) &&
		slices.EqualFunc(l.estimates, other.estimates, estimate.equal)
}

func (l *layout) proto() *pb.Layout {
	p := &pb.Layout{Goal: &pb.Goal{Replications: l.replications, Min: l.min, Max: l.max, Confidence: l.confidence, Rule: l.rule, Joint: l.joint, Sampling: l.sampling}}
	p.Goal.Sensitivity = l.sensitivity.proto()
	carries := l.carries()
	for i, m := range l.metrics {
		p.Metrics = append(p.Metrics, &pb.Metric{
			Name: m.name, Unit: m.unit, Headline: m.headline, Derived: m.derived, Sketched: m.sketched, Fitted: m.fitted, Delta: m.delta,
			Defined: m.defined, Sparse: m.sparse, Carry: carries[i], Observed: m.observation(),
		})
	}
	for _, e := range l.estimates {
		p.Estimates = append(p.Estimates, e.proto())
	}
	for _, t := range l.targets {
		planned := &pb.Target{Metric: uint32(max(t.metric, 0)), Relative: t.relative, Absolute: t.absolute, Sd: t.sd, Bounds: t.bounds.proto()}
		if t.isEstimate() {
			planned.Estimate = p.GetEstimates()[t.estimate]
		}
		p.Goal.Targets = append(p.Goal.Targets, planned)
	}
	return p
}

// A layoutTable numbers distinct layouts in order of first use.
type layoutTable struct {
	list  []*pb.Layout
	index map[string]uint32
	// Neighbouring points nearly always share, so the last is tried first.
	last      *layout
	lastIndex uint32
}

func (t *layoutTable) add(l *layout) uint32 {
	if t.last != nil && l.equal(t.last) {
		return t.lastIndex
	}
	key := fmt.Sprintf("%#v", *l)
	i, ok := t.index[key]
	if !ok {
		i = uint32(len(t.list))
		t.index[key], t.list = i, append(t.list, l.proto())
	}
	t.last, t.lastIndex = l, i
	return i
}

package study

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

const (
	deltaSuffix    = ".delta"
	baselineRemedy = "a delta needs a baseline, as in compare: {baseline: {servers: 2}}"
)

// addDelta adds the named delta, and returns its index. That is -1 when the name
// is not that of a delta that the layout could have.
func (l *layout) addDelta(name string) int {
	stem, ok := strings.CutSuffix(name, deltaSuffix)
	of := l.index(stem)
	if !ok || !l.compared || of < 0 || l.metrics[of].delta {
		return -1
	}
	l.metrics = append(l.metrics, metric{name: name, unit: l.metrics[of].unit, delta: true})
	return len(l.metrics) - 1
}

// addTargetDeltas adds a delta for each target that has none yet.
func (l *layout) addTargetDeltas(place *spec.Node) error {
	for _, t := range l.targets {
		if t.isEstimate() {
			continue
		}
		name := l.metrics[t.metric].name + deltaSuffix
		if i := l.index(name); i < 0 {
			l.addDelta(name)
		} else if !l.metrics[i].delta {
			return place.Errorf("the comparison adds the metric %q, but the study has one of that name", name).Hint("rename the study's own")
		}
	}
	return l.addEstimateDeltas(place)
}

// linkDeltas finds the two sides of each delta, and its closed form.
func (p *point) linkDeltas(base *point, place *spec.Node) error {
	for _, m := range p.layout.metrics {
		if !m.delta {
			continue
		}
		stem := strings.TrimSuffix(m.name, deltaSuffix)
		d := runner.Delta{Metric: p.layout.index(stem), Baseline: base.layout.index(stem)}
		if d.Baseline < 0 {
			return place.Errorf("the baseline has no metric %q to compare with", stem).Hint("name metrics that both have, under precision")
		}
		p.deltas = append(p.deltas, d)
		if x, y := p.exact(stem), base.exact(stem); x != nil && y != nil {
			p.description.Metrics = append(slices.Clip(p.description.Metrics), engine.Metric{Name: m.name, Exact: new(*x - *y)})
		}
	}
	return p.linkEstimates(base, place)
}

func (p *point) exact(name string) *float64 {
	for _, m := range p.description.Metrics {
		if m.Name == name {
			return m.Exact
		}
	}
	return nil
}

// inheritBounds gives each delta with no bounds of its own those that follow
// from its two sides'. Rounding is monotonic, so they hold for floats too.
func (l *layout) inheritBounds(deltas []runner.Delta, base *layout) {
	first := len(l.metrics) - len(deltas)
	for i, t := range l.targets {
		if t.metric < first || t.ownBounds {
			continue
		}
		d := deltas[t.metric-first]
		if x, y := l.boundsOf(d.Metric), base.boundsOf(d.Baseline); x.given() && y.given() {
			l.targets[i].bounds = bounds{x.low - y.high, x.high - y.low}
		}
	}
}

func (l *layout) boundsOf(metric int) bounds {
	for _, t := range l.targets {
		if t.metric == metric {
			return t.bounds
		}
	}
	return bounds{}
}

// dropCertainTargets drops what is known by construction, which no count of replications
// would show a rule: an estimate of parameters alone, and the deltas of a point that is its own baseline.
func (l *layout) dropCertainTargets(baseline bool) {
	l.targets = slices.DeleteFunc(l.targets, func(t target) bool {
		if !t.isEstimate() {
			return baseline && l.metrics[t.metric].delta
		}
		e := &l.estimates[t.estimate]
		return len(e.statistics) == 0 || baseline && e.compares
	})
}

package study

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/revision"
	"github.com/croupier-sim/croupier/internal/study/runner"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	sensitivityKey  = "sensitivity"
	sensitivityForm = "write sensitivity: {metrics: [y], absolute: 0.02}, or sensitivity: {} for the targets"
	// defaultIndexWidth is the half-width wanted of each index.
	defaultIndexWidth = 0.02
	// A point keeps 64 sets of sums for each pair of a metric and an input. These limits bound the pairs.
	mostPairsAtPoint, mostPairs = 500, 20_000
)

// sensitivity is a pb.Sensitivity in the layout's form. It has no metrics unless the study asks for it.
type sensitivity struct {
	metrics  []int
	inputs   []string
	absolute float64
}

func (a sensitivity) equal(b sensitivity) bool {
	return a.absolute == b.absolute && slices.Equal(a.metrics, b.metrics) && slices.Equal(a.inputs, b.inputs)
}

func (a sensitivity) proto() *pb.Sensitivity {
	if len(a.metrics) == 0 {
		return nil
	}
	p := &pb.Sensitivity{Inputs: a.inputs, Absolute: a.absolute}
	for _, m := range a.metrics {
		p.Metrics = append(p.Metrics, uint32(m))
	}
	return p
}

// require adds the differences to what the metrics carry.
func (a sensitivity) require(carries []*pb.Carry) {
	for _, m := range a.metrics {
		if carries[m] == nil {
			carries[m] = &pb.Carry{}
		}
		for _, name := range stats.Differences(a.inputs) {
			carries[m].Crosses = append(carries[m].Crosses, &pb.Cross{Columns: []string{name}})
		}
	}
}

// readSensitivity comes once the point's targets are known.
func (s *Study) readSensitivity(p *point, scope *spec.Scope) error {
	key, n := s.root.Key(sensitivityKey), s.root.Get(sensitivityKey)
	if n == nil {
		return nil
	}
	scope.Require(revision.Sensitivity)
	if !n.IsEmpty() && !n.IsMap() {
		return n.Errorf("%q takes a map of keys", sensitivityKey).Hint("%s", sensitivityForm)
	}
	f, err := n.Fields("metrics", "absolute")
	if err != nil {
		return err
	}
	var asked sensitivity
	asked.absolute, err = f.Get("absolute").Or(defaultIndexWidth).Checked(scope, spec.Plain,
		"between 0 and 1, as an index is a share of the variance", func(x float64) bool { return x > 0 && x < 1 })
	if err != nil || s.foreign() {
		return err
	}
	for _, factor := range p.factors() {
		asked.inputs = append(asked.inputs, factor.Name)
	}
	if len(asked.inputs) == 0 {
		return key.Errorf("sensitivity shares a metric's variance among the model's inputs, and this model has none").
			Hint(`it needs distributions under the model's key "inputs"; to see what parameters do, sweep over them and read the result's effects`)
	}
	if p.layout.open {
		return nil
	}
	if asked.metrics, err = p.sensitiveMetrics(f, scope); err != nil {
		return err
	}
	switch pairs := len(asked.metrics) * len(asked.inputs); {
	case pairs == 0:
		return key.Errorf("sensitivity has no metric to explain").Hint("%s", sensitivityForm)
	case pairs > mostPairsAtPoint:
		return key.Errorf("sensitivity is asked for %d pairs of a metric and an input, and the limit is %d", pairs, mostPairsAtPoint).
			Hint("name fewer under sensitivity.metrics, or give fixed values to some of the %d inputs, as params", len(asked.inputs))
	case pairs*s.grid.size > mostPairs:
		return key.Errorf("sensitivity is asked for %d pairs of a metric and an input at each of %d points, and the limit is %d in all", pairs, s.grid.size, mostPairs).
			Hint("sweep without it, then add it for the points that matter")
	}
	p.layout.sensitivity = asked
	return nil
}

// sensitiveMetrics returns those that are named, or else the metrics behind the targets.
func (p *point) sensitiveMetrics(f spec.Fields, scope *spec.Scope) (metrics []int, err error) {
	if !f.Has("metrics") {
		return p.behindTargets(), nil
	}
	items, err := f.Get("metrics").Items()
	if err != nil {
		return nil, err
	}
	l := &p.layout
	for _, item := range items {
		name, err := item.Text(scope)
		if err != nil {
			return nil, err
		}
		names := l.names()[:p.own+p.derived]
		stem, isDelta := strings.CutSuffix(name, deltaSuffix)
		switch m := slices.Index(names, name); {
		case m >= 0 && slices.Contains(metrics, m):
			return nil, item.Errorf("the metric %q is repeated", name).Hint("name it once")
		case m >= 0:
			metrics = append(metrics, m)
		case l.estimateIndex(name) >= 0:
			return nil, item.Errorf("%q is an estimate, which is one figure and has no variance to share among the inputs", name).Hint("name a metric that it is made from")
		case isDelta && slices.Contains(names, stem):
			return nil, item.Errorf("sensitivity is of a point's own metrics, and %q is a difference from the baseline", name).
				Hint("name %q, or work out the difference within the model", stem)
		default:
			return nil, item.Unknown("metric", name, names)
		}
	}
	return metrics, nil
}

// behindTargets returns the metrics, the model's own or derived, that the targets are made from.
func (p *point) behindTargets() (metrics []int) {
	l, used := &p.layout, map[string]bool{}
	for _, t := range l.targets {
		if !t.isEstimate() {
			used[l.metrics[t.metric].name] = true
			continue
		}
		for _, s := range l.estimates[t.estimate].statistics {
			used[l.metrics[s.metric].name] = true
		}
	}
	for i, m := range l.metrics[:p.own+p.derived] {
		if used[m.name] || used[m.name+deltaSuffix] {
			metrics = append(metrics, i)
		}
	}
	return metrics
}

func (p *point) factors() []engine.Factor {
	if p.drawn == nil {
		return nil
	}
	return p.drawn.Factors()
}

// redrawing gives the streams of the further runs.
func (p *point) redrawing(streams random.Streams) (job runner.Sensitivity) {
	job.Metrics = p.layout.sensitivity.metrics
	if len(job.Metrics) == 0 {
		return job
	}
	factors, inputs := p.factors(), 0
	for _, f := range factors {
		inputs += len(f.Streams)
	}
	// Steps may take any number of a design's dimensions, and then none is known to be free.
	offset := uint64(inputs)
	if p.description.Dimensions > inputs {
		offset = random.NoDimensions
	}
	job.Redrawn, job.Differences = streams.Redrawn(offset), stats.Differences(p.layout.sensitivity.inputs)
	for _, f := range factors {
		job.Inputs = append(job.Inputs, streams.Redrawn(offset, f.Streams...))
	}
	return job
}

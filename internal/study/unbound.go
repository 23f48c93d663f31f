package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

// foreign says that this binary lacks the study's kind.
func (s *Study) foreign() bool { return s.kind.Build == nil }

func (s *Study) lacksKind() error {
	return fmt.Errorf("this program does not have the kind %q", s.kind.Name)
}

// unbound says that a worker must bind the study before it can be dealt.
func (s *Study) unbound() bool { return s.foreign() || s.kind.Learns && s.source.GetLearnt() == nil }

// open says that the model's metrics are not known: the study is unbound, or no
// replication succeeded when it was bound.
func (s *Study) open() bool {
	return s.foreign() || s.kind.Learns && len(s.source.GetLearnt().GetMetrics()) == 0
}

// supposedMetrics stands in for metrics that are not known: a headline, and each
// name that derive uses and does not define. Its faults are readDerive's to report.
func supposedMetrics(derive *spec.Node, scope *spec.Scope) []engine.Metric {
	metrics := []engine.Metric{{Name: "each metric", Headline: true}}
	entries, _ := derive.Entries()
	taken := map[string]bool{}
	for _, e := range entries {
		taken[e.Name] = true
	}
	for _, e := range entries {
		text, _ := e.Value.Text(scope)
		parsed, err := expr.Parse(text)
		if err != nil {
			continue
		}
		for _, name := range parsed.Names() {
			if !taken[name] {
				taken[name], metrics = true, append(metrics, engine.Metric{Name: name})
			}
		}
	}
	return metrics
}

// An answer is what came of probing one replication.
type answer struct {
	replication uint64
	names       []string
	values      []float64
	// failure is nil when it succeeded.
	failure *engine.ReplicationError
}

// probe returns an error only when ctx ends, or the model cannot be probed.
func probe(ctx context.Context, model engine.Model, streams random.Streams, replication uint64) (answer, error) {
	prober, ok := model.(engine.Prober)
	if !ok {
		return answer{}, errors.New("the kind learns its metrics, but its model has no Probe method")
	}
	names, values, err := runner.Probe(ctx, prober, streams, replication)
	if failure, ok := errors.AsType[*engine.ReplicationError](err); ok {
		return answer{replication: replication, failure: failure}, nil
	}
	return answer{replication: replication, names: names, values: values}, err
}

// A recording is a model that gives again the answers to consecutive probes.
// On other streams than theirs, such as the redrawn ones of sensitivity, it runs the model.
type recording struct {
	engine.Model
	streams random.Streams
	answers []answer
}

// recorded returns p with a model that repeats the answers instead of running them.
func (s *Study) recorded(p *point, answers ...answer) *point {
	c := *p
	c.model = recording{p.model, s.streams(p), answers}
	return &c
}

func (r recording) NewKernel(streams random.Streams) engine.Kernel {
	if streams != r.streams {
		return r.Model.NewKernel(streams)
	}
	return r
}

func (recording) Width() int { return 1 }

func (r recording) Run(_ context.Context, first uint64, out [][]float64) error {
	a := r.answers[first-r.answers[0].replication]
	if a.failure != nil {
		return a.failure
	}
	for m, metric := range r.Describe().Metrics {
		out[m][0] = a.value(metric.Name)
	}
	return nil
}

// value is NaN for a key that the answer lacks.
func (a answer) value(name string) float64 {
	if i := slices.Index(a.names, name); i >= 0 {
		return a.values[i]
	}
	return math.NaN()
}

// emptyModel is the model of a study that was bound with no metrics. Its points have
// failed, so it runs only if a leader was lost before it had recorded that.
type emptyModel struct{ engine.Model }

func (m emptyModel) NewKernel(streams random.Streams) engine.Kernel {
	return emptyKernel{m.Model, streams}
}

type emptyKernel struct {
	model   engine.Model
	streams random.Streams
}

func (emptyKernel) Width() int { return 1 }

func (k emptyKernel) Run(ctx context.Context, first uint64, _ [][]float64) error {
	if _, _, err := k.model.(engine.Prober).Probe(ctx, k.streams, first); err != nil {
		return err
	}
	return errors.New("no replication succeeded when the study began, so it has no metrics; run it again")
}

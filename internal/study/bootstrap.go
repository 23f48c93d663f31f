package study

import (
	"fmt"
	"slices"
	"sync"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/study/runner"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	dataKey = "data_uncertainty"
	// dataCode is the code of every warning about a data interval.
	dataCode = "data_interval"

	// A worker keeps 32 resamples of the values that are drawn from, and a point
	// keeps 64 sets of sums for each metric. These limits bound both.
	mostResampledValues  = 2_000_000
	mostResampledAtPoint = 500
	mostResampledMetrics = 10_000
	// mostChecked is the most values for which planning builds the resampled models too.
	mostChecked = 100_000
)

// samples lists those behind the point's model and its baseline's, once each. A
// sample of one value cannot vary, and is left out.
func (p *point) samples() (samples []*distspec.Sample) {
	seen := map[*distspec.Sample]bool{}
	add := func(sample *distspec.Sample) {
		if sample != nil && len(sample.Values) > 1 && !seen[sample] {
			seen[sample], samples = true, append(samples, sample)
		}
	}
	for side := p; side != nil; side = side.against {
		for _, input := range side.inputs {
			add(input.Sample)
		}
		for _, v := range side.fits {
			add(v.Sample)
		}
	}
	return samples
}

// resampler builds a point's model on each resample when that is first asked for.
func (s *Study) resampler(scope *spec.Scope, fits []distspec.Verdict) runner.Resample {
	var models [stats.Sections]func() engine.Model
	for i := range models {
		models[i] = sync.OnceValue(func() engine.Model {
			model, err := s.kind.Build(s.root.Get("model"), distspec.Bootstrap(scope.Listening(nil), s.seed, i, fits))
			if err != nil {
				return nil
			}
			return model
		})
	}
	return func(i int) engine.Model { return models[i]() }
}

// A resampleTable holds a plan to the limits of data_uncertainty.
type resampleTable struct {
	seen            map[*distspec.Sample]bool
	values, metrics int
}

// add enters a point, and completes its part of the plan.
func (t *resampleTable) add(s *Study, p *point, planned *pb.PlannedPoint) error {
	if !s.dataUncertainty || p.layout.open {
		return nil
	}
	if !p.layout.resampled {
		planned.Warnings = append(planned.Warnings, &pb.Warning{Code: dataCode, Message: "data_uncertainty has no sample to resample, so the data intervals " +
			"are the ordinary ones; it allows only for distributions that are fitted to a file or drawn from one"})
		return nil
	}
	own := 0
	for i, sample := range p.samples() {
		n := len(sample.Values)
		if i == 0 || uint64(n) < planned.GetLeastSample() {
			planned.LeastSample = uint64(n)
		}
		if !t.seen[sample] {
			t.seen[sample], t.values = true, t.values+n
		}
		own += n
	}
	t.metrics += len(p.layout.metrics)
	switch key := s.root.Key(dataKey); {
	case t.values > mostResampledValues:
		return key.Errorf("the study's samples have over %d values, which is too many to resample", mostResampledValues).
			Hint("leave out %s, which adds little to so much data, or sweep over fewer files", dataKey)
	case len(p.layout.metrics) > mostResampledAtPoint:
		return key.Errorf("a point has %d metrics, and at most %d can be given data intervals", len(p.layout.metrics), mostResampledAtPoint).
			Hint("make the model smaller, or leave out %s", dataKey)
	case t.metrics > mostResampledMetrics:
		return key.Errorf("the points have over %d metrics in all, which is too many to give data intervals", mostResampledMetrics).
			Hint("sweep without %s, then add it for the points that matter", dataKey)
	}
	if own <= mostChecked {
		planned.Warnings = append(planned.Warnings, p.warnOfOverload()...)
	}
	return nil
}

// warnOfOverload says when the data leave it open whether a model has a steady state.
func (p *point) warnOfOverload() []*pb.Warning {
	unstable := func(d engine.Description) bool {
		return slices.ContainsFunc(d.Warnings, func(w engine.Warning) bool { return w.Code == engine.Unstable })
	}
	if !p.description.Halves || unstable(p.description) {
		return nil
	}
	count := 0
	for i := range stats.Sections {
		if model := p.resample(i); model != nil && unstable(model.Describe()) {
			count++
		}
	}
	if count == 0 {
		return nil
	}
	return []*pb.Warning{{Code: dataCode, Message: fmt.Sprintf("the model is unstable on %d of %d resamples of its data, so the data cannot rule out "+
		"queues that grow without end; the data intervals hold only for a run of this length, so measure more values", count, stats.Sections)}}
}

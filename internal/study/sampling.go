package study

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	samplingKey = "sampling"
	// mostSampledMetrics bounds a point's sums, which a design keeps for each section.
	mostSampledMetrics = 5_000
)

// samplings names each design, the default first. The others' names are also their parts of a fingerprint.
var samplings = []string{stats.SamplingName(stats.Independent), stats.SamplingName(stats.Sobol), stats.SamplingName(stats.Antithetic)}

var designs = [...]random.Design{stats.Independent: random.Independent, stats.Sobol: random.Sobol, stats.Antithetic: random.Antithetic}

// samplingGuesses gives the remedy for the names that other tools have for a design.
var samplingGuesses = []struct {
	names  []string
	remedy string
}{
	{[]string{"qmc", "rqmc", "quasi", "quasirandom", "quasi_random", "quasi-random", "halton", "lattice"}, "for quasi-random points, write sampling: sobol"},
	{[]string{"lhs", "latin", "latin_hypercube", "latin-hypercube", "stratified"}, "write sampling: sobol, which stratifies each input as a Latin hypercube does, and pairs of inputs too"},
	{[]string{"mc", "iid", "independent", "monte_carlo", "montecarlo", "none", "plain"}, "for independent draws, write sampling: random, or leave the key out"},
}

func (s *Study) readSampling() error {
	n, scope := s.root.Get(samplingKey), s.params.defaults
	if err := s.params.requireFixed(n, n.References(), ""); err != nil {
		return err
	}
	if model := s.root.Get("model"); model.Get(samplingKey) != nil && !s.foreign() && !s.kind.Learns && isSampling(model.Get(samplingKey)) {
		return spec.Fields{Node: model}.Key(samplingKey).Errorf("%q belongs to the study, not to the model", samplingKey).
			Hint("move it to the top level, beside model")
	}
	for _, guess := range samplingGuesses {
		if slices.ContainsFunc(guess.names, n.Is) {
			return n.Errorf("unknown sampling %q", n.Raw()).Hint("%s", guess.remedy)
		}
	}
	name, err := n.Keyword(scope, samplings...)
	if err != nil {
		return err
	}
	s.sampling = pb.Sampling(slices.Index(samplings, name))
	if s.sampling != stats.Independent {
		scope.Require(name)
	}
	return nil
}

// isSampling tells a misplaced design from a key of that name which a kind written in Go may have.
func isSampling(n *spec.Node) bool { return slices.ContainsFunc(samplings[1:], n.Is) }

// applySampling holds a point to the study's design, and rounds its counts up.
func (s *Study) applySampling(p *point) error {
	if s.sampling == stats.Independent {
		return nil
	}
	l, name := &p.layout, samplings[s.sampling]
	if !s.foreign() && p.description.Dimensions == 0 {
		return s.root.Key(samplingKey).Errorf("sampling: %s has nothing to sample, as this %s model has no random inputs that it covers", name, s.Kind()).
			Hint("leave out sampling; it covers a model's inputs, the draws of steps, and a network's rates")
	}
	if key := l.needsIndependence(); key != "" {
		return s.root.Key(samplingKey).Errorf("%s under precision holds only for independent replications, and sampling: %s ties them together", key, name).
			Hint("leave out one of the two")
	}
	if len(l.metrics) > mostSampledMetrics {
		return s.root.Key(samplingKey).Errorf("a point has %d metrics, and a design allows at most %d", len(l.metrics), mostSampledMetrics).
			Hint("make the model smaller, or leave out sampling")
	}
	l.sampling = s.sampling
	for _, count := range []*uint64{&l.replications, &l.min, &l.max} {
		*count = stats.RoundUp(s.sampling, *count)
	}
	return nil
}

// needsIndependence names what makes a target's half-width a proof about independent values, or is "".
func (l *layout) needsIndependence() string {
	switch {
	case l.rule == pb.Rule_RULE_BERNSTEIN:
		return "the rule bernstein"
	case slices.ContainsFunc(l.targets, func(t target) bool { return t.sd > 0 }):
		return `a known "sd"`
	}
	return ""
}

// sobolApplies says that the study has chosen no design, and that the point could have Sobol's.
func (s *Study) sobolApplies(p *point) bool {
	return !s.root.Has(samplingKey) && p.description.Dimensions > 0 && p.layout.needsIndependence() == "" && len(p.layout.metrics) <= mostSampledMetrics
}

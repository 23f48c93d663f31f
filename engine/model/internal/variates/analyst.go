package variates

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// Analyst widens the analyst of a program whose first columns are the draws, so
// that a draw also reaches whatever those that depend on it do. A correlation
// carries nothing, since it leaves each draw its own distribution.
func (s *Set) Analyst(program engine.Analyst) engine.Analyst { return analyst{s, program} }

type analyst struct {
	set     *Set
	program engine.Analyst
}

func (a analyst) Reach(inputs ...int) []bool {
	return a.program.Reach(a.set.Dependents(inputs...)...)
}

func (a analyst) Thresholds(input int) []float64 {
	thresholds := a.program.Thresholds(input)
	for i := range a.set.draws {
		if k := slices.Index(a.set.draws[i].uses, input); k >= 0 {
			thresholds = append(thresholds, a.set.draws[i].compiler.Thresholds(k)...)
		}
	}
	return thresholds
}

// Dependents returns the draws that are among these columns, or depend on one at
// any remove. The outer columns are numbered after the draws.
func (s *Set) Dependents(columns ...int) (draws []int) {
	reached := make([]bool, len(s.draws)+len(s.source.Outer))
	for _, i := range columns {
		reached[i] = true
	}
	for _, i := range s.order {
		var through []int
		for k, j := range s.draws[i].uses {
			if reached[j] {
				through = append(through, k)
			}
		}
		if reached[i] || through != nil && slices.Contains(s.draws[i].compiler.Reach(through...), true) {
			reached[i], draws = true, append(draws, i)
		}
	}
	return draws
}

// probes is how many values of a count's parameters its chance is averaged over.
const probes = 64

// tellRareCounts lets the study warn of a count that is seldom anything but 0,
// although its parameters vary. A coin with that chance stands in for its law.
func (s *Set) tellRareCounts(scope *spec.Scope) {
	isCount := func(i int) bool {
		return s.draws[i].params != nil && slices.ContainsFunc([]string{"bernoulli", "binomial", "poisson"}, s.entries[i].Value.Get("dist").Is)
	}
	if !slices.ContainsFunc(s.order, isCount) {
		return
	}
	p, lanes := s.NewSampler(random.NewStreams(0, ""), isCount), &Lanes{Count: probes}
	dst := slices.Collect(slices.Chunk(make([]float64, probes*len(s.draws)), probes))
	p.begin(lanes)
	for _, i := range p.order {
		if _, err := p.draw(i, dst, nil, lanes); err != nil {
			return // The replications will say so.
		}
		if !isCount(i) {
			continue
		}
		node := s.entries[i].Value
		chance := s.draws[i].chance(node, p.out, scope.Listening(func(any) {}))
		if coin, err := random.Bernoulli(chance); err == nil && (chance < 0.5 || node.Get("dist").Is("bernoulli")) {
			scope.Tell(distspec.Input{Node: node, Law: coin})
		}
	}
}

// chance returns the probability of a value above the least, averaged over lanes of parameters.
func (d *draw) chance(node *spec.Node, params [][]float64, scope *spec.Scope) float64 {
	sum, values := 0.0, make([]float64, len(params))
	for lane := range probes {
		for k, param := range params {
			values[k] = param[lane]
		}
		law, err := distspec.Parse(node.Replacing(d.law.Params, values), scope, spec.Plain)
		if err != nil {
			return math.NaN()
		}
		if !random.IsConstant(law) {
			least, _ := law.Support()
			sum += 1 - law.CDF(least)
		} else if law.Mean() != 0 {
			sum++
		}
	}
	return sum / probes
}

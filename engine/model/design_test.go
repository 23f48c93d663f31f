package model_test

import (
	"math"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/formula"
	"github.com/croupier-sim/croupier/engine/model/network"
	"github.com/croupier-sim/croupier/engine/model/ode"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

const twoHosts = `
hosts: [a, b]
links: [{between: [a, b], capacity: 100}]
messages: {size: 100}
`

// The first metric of each is nearly monotonic in the draws, so that both designs gain.
var designCases = map[string]struct {
	kind       engine.Kind
	dimensions int
	text       string
}{
	"inputs that have no formula for a quantile": {formula.Kind, 3, `
inputs: {g: {dist: gamma, shape: 2.5, scale: 1}, b: {dist: beta, alpha: 2, beta: 3}, n: {dist: poisson, mean: 4}}
outputs: {y: g + 5 * b + n}`},
	"dependent and correlated inputs": {formula.Kind, 3, `
inputs: {a: {dist: uniform, min: 1, max: 3}, b: {dist: gamma, shape: 3, scale: a}, c: {dist: exponential, mean: 2}}
correlation: [{between: [a, c], rank: 0.6}]
outputs: {y: a + b + c}`},
	"steps that stop": {formula.Kind, 2, `
inputs: {start: {dist: uniform, min: 0, max: 1}}
steps: {stop: x > 4, variables: {x: start}, draw: {u: {dist: uniform, min: 0, max: 1}}, set: {x: x + u}}
outputs: {y: steps}`},
	"more steps than dimensions": {formula.Kind, 1100, `
steps: {count: 1100, variables: {x: 0}, draw: {z: {dist: normal, mean: 1, sd: 1}}, set: {x: x + z}}
outputs: {y: x}`},
	"equations": {ode.Kind, 1, `
horizon: 1
inputs: {k: {dist: uniform, min: 0, max: 1}}
stocks: {x: {initial: 1, rate: -k * x}}`},
	"rates that are drawn again": {network.Kind, 2, twoHosts + `rate: {dist: normal, mean: 80, sd: 10}`},
}

func buildKind(t *testing.T, kind engine.Kind, text string) engine.Model {
	t.Helper()
	n, err := spec.Parse("m.yaml", []byte(text), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	m, err := kind.Build(n, spec.NewScope(nil, limit.Default()))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// firstMetric runs n replications in blocks of a width.
func firstMetric(t *testing.T, m engine.Model, d random.Design, n, width int) (values []float64) {
	t.Helper()
	k, out := m.NewKernel(random.NewStreams(3, "").Sampled(d)), make([][]float64, len(m.Describe().Metrics))
	for len(values) < n {
		for i := range out {
			out[i] = make([]float64, min(width, k.Width(), n-len(values)))
		}
		if err := k.Run(t.Context(), uint64(len(values)), out); err != nil {
			t.Fatal(err)
		}
		values = append(values, out[0]...)
	}
	return values
}

// bySections returns the mean, and its variance as the 32 sections tell it.
func bySections(values []float64) (mean, variance float64) {
	var means [32]float64
	for i, x := range values {
		means[i%32] += 32 * x / float64(len(values))
		mean += x / float64(len(values))
	}
	for _, x := range means {
		variance += (x - mean) * (x - mean) / (31 * 32)
	}
	return mean, variance
}

func TestADesignKeepsTheMeanAndLowersItsVariance(t *testing.T) {
	const n = 2048
	for name, c := range designCases {
		t.Run(name, func(t *testing.T) {
			m := buildKind(t, c.kind, c.text)
			if got := m.Describe().Dimensions; got != c.dimensions {
				t.Errorf("it has %d dimensions, want %d", got, c.dimensions)
			}
			plainMean, plainVariance := bySections(firstMetric(t, m, random.Independent, 4*n, n))
			for _, d := range []random.Design{random.Sobol, random.Antithetic} {
				values := firstMetric(t, m, d, n, n)
				mean, variance := bySections(values)
				if math.Abs(mean-plainMean) > 4*math.Sqrt(variance+plainVariance) || variance > 0.7*4*plainVariance {
					t.Errorf("design %d gives %v with variance %.3g, and none %v with %.3g", d, mean, variance, plainMean, 4*plainVariance)
				}
				for _, width := range []int{1, 37} {
					if !slices.Equal(firstMetric(t, m, d, 100, width), values[:100]) {
						t.Errorf("design %d gives other values in blocks of %d", d, width)
					}
				}
			}
		})
	}
}

func TestDimensionsFollowTheNamesWithStepsOutermost(t *testing.T) {
	const steps = `
inputs: {y: &u {dist: uniform, min: 0, max: 1}, x: *u}
steps: {count: 2, variables: {a1: 0, b1: 0, a2: 0, b2: 0}, draw: {b: *u, a: *u}, set: {a1: a2, b1: b2, a2: a, b2: b}}
`
	streams := random.NewStreams(3, "")
	a, b := streams.Named("steps", "draw", "a"), streams.Named("steps", "draw", "b")
	blocks := []random.Block{
		streams.Named("input", "x").Across(0, 0), streams.Named("input", "y").Across(0, 0),
		a.Across(0, 1), b.Across(0, 1), a.Across(0, 2), b.Across(0, 2),
	}
	for dimension, name := range []string{"x", "y", "a1", "b1", "a2", "b2"} {
		want := make([]float64, 1024)
		random.Sobol.Uniforms(want, blocks[dimension], uint64(dimension))
		m := buildKind(t, formula.Kind, steps+"outputs: {out: "+name+"}")
		if !slices.Equal(firstMetric(t, m, random.Sobol, len(want), len(want)), want) {
			t.Errorf("%s is not dimension %d", name, dimension)
		}
	}
}

package stats

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"
)

var tailTrials = flag.Int("tail-trials", 40, "samples of each size on which to try TailIndex; a tenth as many of the largest")

type source func(*rand.Rand) float64

func pareto(index float64) source {
	return func(r *rand.Rand) float64 { return math.Exp(r.ExpFloat64() / index) }
}

func lognormal(sigma float64) source {
	return func(r *rand.Rand) float64 { return math.Exp(sigma * r.NormFloat64()) }
}

func hit(p float64) source {
	return func(r *rand.Rand) float64 { return math.Floor(r.Float64() + p) }
}

func spiked(r *rand.Rand) float64 { return 0.9 + 0.2*r.Float64() + 100*hit(0.002)(r) }

func call(strike float64) source {
	return func(r *rand.Rand) float64 { return max(100*lognormal(0.2)(r)-strike, 0) }
}

func (draw source) scaled(factor, offset float64) source {
	return func(r *rand.Rand) float64 { return factor*draw(r) + offset }
}

func (draw source) sample(r *rand.Rand, n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = draw(r)
	}
	return xs
}

// With -v this prints the rates in docs/reference/precision.md.
func TestTailWarningRates(t *testing.T) {
	for _, c := range []struct {
		name  string
		draw  source
		heavy bool
		from  int // the count from which the verdict must be mostly right
	}{
		{"Pareto 1", pareto(1), true, 1e4},
		{"Cauchy", func(r *rand.Rand) float64 { return r.NormFloat64() / r.NormFloat64() }, true, 1e4},
		{"Pareto 1.5", pareto(1.5), true, 1e4},
		{"100 - Pareto 1.5", pareto(1.5).scaled(-1, 100), true, 1e5},
		{"Pareto 3", pareto(3), false, 0},
		{"Pareto 5", pareto(5), false, 0},
		{"lognormal 1.5", lognormal(1.5), false, 0},
		{"lognormal 1", lognormal(1), false, 0},
		{"exponential", (*rand.Rand).ExpFloat64, false, 0},
		{"normal", (*rand.Rand).NormFloat64, false, 0},
		{"1000 + exponential", source((*rand.Rand).ExpFloat64).scaled(1, 1000), false, 0},
		{"call", call(100), false, 0},
		{"far call", call(160), false, 0},
		{"0/1", hit(0.01), false, 0},
		{"spike", spiked, false, 0},
		{"geometric", func(r *rand.Rand) float64 { return math.Floor(r.ExpFloat64() / 2) }, false, 0},
		{"uniform^200", func(r *rand.Rand) float64 { return math.Exp(-200 * r.ExpFloat64()) }, false, 1e4},
	} {
		r := rand.New(rand.NewPCG(1, 2))
		var rates []float64
		for _, n := range []int{100, 1e3, 1e4, 1e5} {
			trials, warned := *tailTrials, 0.0
			if n == 1e5 {
				trials /= 10
			}
			for range trials {
				if _, heavy := TailIndex(summarise(c.draw.sample(r, n)...).Sketch()); heavy {
					warned++
				}
			}
			rate := warned / float64(trials)
			if n >= c.from && (c.heavy && rate < 0.5 || !c.heavy && rate > 0.08) {
				t.Errorf("%s: %g of the samples of %d warn", c.name, rate, n)
			}
			rates = append(rates, 100*rate)
		}
		t.Logf("%-20s %.1f%%", c.name, rates)
	}
}

func TestTailIndexEstimatesThePower(t *testing.T) {
	for _, want := range []float64{0.5, 1.5} {
		xs := pareto(want).sample(rand.New(rand.NewPCG(3, 4)), 1e6)
		if got, heavy := TailIndex(summarise(xs...).Sketch()); !heavy || !near(got, want, 0.1) {
			t.Errorf("Pareto %g has index %g, heavy %v", want, got, heavy)
		}
	}
}

func TestNoTailHasNoIndex(t *testing.T) {
	for _, k := range []*Sketch{nil, summarise().Sketch(), summarise(1, 1e9).Sketch(), summarise(make([]float64, 5000)...).Sketch()} {
		if index, heavy := TailIndex(k); heavy || !math.IsNaN(index) {
			t.Errorf("index %g, heavy %v", index, heavy)
		}
	}
}

func BenchmarkTailIndex(b *testing.B) {
	k := summarise(lognormal(1).sample(rand.New(rand.NewPCG(1, 2)), 1000)...).Sketch()
	for b.Loop() {
		TailIndex(k)
	}
}

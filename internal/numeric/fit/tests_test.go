package fit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
)

// levels are those of the runs, chi-square and KS tests. The last is the least p
// of four bootstraps, as more would be slow.
var levels = [3]float64{0.05, 0.05, 0.2}

// rejections is how often each test rejects, over 2,000 samples from the family
// that is fitted.
func rejections(t *testing.T, f family) (rates [3]float64) {
	const samples, n, bootstraps = 2000, 60, 4
	truth, err := f.build(point{2.5, 4})
	if err != nil {
		t.Fatal(err)
	}
	stream, values := random.NewStreams(7, "").Named("null", f.name), make([]float64, n)
	for i := range uint64(samples) {
		truth.Fill(values, stream.Along(i, 0))
		s, fitted := NewSample(values), mustEstimate(t, f.name, values)
		for j, test := range []Test{s.Runs(), s.ChiSquare(fitted), s.ks(fitted, grid{}, bootstraps, true)} {
			if test.Why == "" && test.P <= levels[j] {
				rates[j] += 1.0 / samples
			}
		}
	}
	return rates
}

func TestNominalRates(t *testing.T) {
	for _, f := range families[:ranked] {
		rates := rejections(t, f)
		t.Logf("%s: %.4f", f.name, rates)
		for j, level := range levels {
			if math.Abs(rates[j]-level) > 4*math.Sqrt(level*(1-level)/2000) {
				t.Errorf("%s: test %d rejects %.4f of true nulls at level %v", f.name, j, rates[j], level)
			}
		}
	}
}

func TestRejectsWhatIsFalse(t *testing.T) {
	values := sample(2000, Extreme{1, 1, 1})
	slices.Sort(values)
	s, f := NewSample(values), mustEstimate(t, "normal", values)
	for i, test := range []Test{s.Runs(), s.ChiSquare(f), s.ks(f, grid{}, 99, true)} {
		if test.Why != "" || test.P > 0.01 {
			t.Errorf("test %d passes sorted exponentials as random normals: %+v", i, test)
		}
	}
}

func TestTooSmall(t *testing.T) {
	for n, want := range map[int][2]bool{5: {}, 19: {}, 23: {true, false}, 25: {true, true}} {
		s := NewSample(sample(n, Extreme{2, 1, 1}))
		chi := s.ChiSquare(mustEstimate(t, "weibull", s.Values))
		if made := [2]bool{s.Runs().Why == "", chi.Why == ""}; made != want {
			t.Errorf("%d values: runs and chi-square made: %v, want %v", n, made, want)
		}
	}
	lopsided := slices.Concat(slices.Repeat([]float64{1}, 10), slices.Repeat([]float64{2, 2, 3}, 1000))
	if test := NewSample(lopsided).Runs(); test.Why == "" {
		t.Errorf("10 values against 1,000: %+v", test)
	}
}

func TestTiesGiveNumbers(t *testing.T) {
	for _, values := range [][]float64{
		{1, 1, 1, 1, 2},
		slices.Repeat([]float64{1, 2}, 50),
		slices.Repeat([]float64{940, 941, 941, 942}, 1000),
		append(slices.Repeat([]float64{5}, 999), 6),
		append(slices.Repeat([]float64{0}, 99), 1),
	} {
		s := NewSample(values)
		fits, _ := NewSample(values).Rank()
		for _, f := range fits {
			for i, test := range []Test{s.Runs(), s.ChiSquare(f), s.ks(f, grid{}, 9, true)} {
				if !(test.P >= 0 && test.P <= 1 && math.Abs(test.Statistic) < math.Inf(1)) {
					t.Errorf("%s of %d values, test %d: %+v", f.Family, len(values), i, test)
				}
			}
		}
	}
}

func TestHolm(t *testing.T) {
	tests := []Test{{P: 0.04}, {Why: "too small"}, {P: 0.012}, {P: 0.03}, {P: 0.016}}
	if got := Holm(tests, 0.05); !slices.Equal(got, []bool{false, false, true, false, true}) {
		t.Errorf("rejected %v", got)
	}
}

func TestAscending(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for kind, draw := range []func() float64{
		r.NormFloat64,
		func() float64 { return float64(r.IntN(9)) },
		func() float64 { return math.Ldexp(r.Float64()-0.5, r.IntN(2090)-1070) },
	} {
		values := make([]float64, 3*leastRadix)
		for i := range values {
			values[i] = draw()
		}
		if !slices.Equal(ascending(values), slices.Sorted(slices.Values(values))) {
			t.Errorf("values of kind %d are out of order", kind)
		}
	}
}

func BenchmarkAscending(b *testing.B) {
	values := sample(1e6, Extreme{4.5, 24, 1})
	for b.Loop() {
		ascending(values)
	}
}

package random

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func draw(d Distribution, n int, b Block) []float64 {
	x := make([]float64, n)
	d.Fill(x, b)
	return x
}

func near(got, want, relative float64) bool {
	return got == want || math.Abs(got-want) <= relative*math.Abs(want)
}

func TestSamplesAgreeWithTheory(t *testing.T) {
	for _, c := range allCases() {
		t.Run(c.name, func(t *testing.T) {
			x := draw(c.d, 30_000, NewStreams(1, "").Named(c.name).Across(0, 0))
			slices.Sort(x)
			if low, high := c.d.Support(); !(low <= x[0] && x[len(x)-1] <= high) {
				t.Fatalf("values run from %v to %v, outside [%v, %v]", x[0], x[len(x)-1], low, high)
			}
			checkMoments(t, c.d, x)
			checkCDF(t, c, x)
		})
	}
}

// checkMoments allows five standard errors.
func checkMoments(t *testing.T, d Distribution, x []float64) {
	n, mean, variance := float64(len(x)), d.Mean(), d.Variance()
	deviations, squares := make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		deviations[i] = x[i] - mean
		squares[i] = deviations[i] * deviations[i]
	}
	if bias := stat.Mean(deviations, nil); !(math.Abs(bias) <= 5*math.Sqrt(variance/n)) {
		t.Errorf("the sample mean is %v, want %v", mean+bias, mean)
	}
	if got, sd := stat.MeanStdDev(squares, nil); !(math.Abs(got-variance) <= 5*sd/math.Sqrt(n)) {
		t.Errorf("the sample variance is %v, want %v", got, variance)
	}
}

// checkCDF applies Kolmogorov and Smirnov's bound at a level of 1e-5, at 200
// of the sorted values, and compares the CDF method there too.
func checkCDF(t *testing.T, c testCase, x []float64) {
	n := float64(len(x))
	for i := 0; i < len(x); i += len(x) / 200 {
		if low, high := c.d.Support(); x[i] == high || (x[i] == low && c.d.CDF(low) == 0) {
			continue // values that round to an end pile up there
		}
		if x[i] != 0 && math.Abs(x[i]) < 0x1p-1022 {
			continue // the references misread subnormals, through math.Log on amd64
		}
		want := c.cdf(x[i])
		if got := float64(countUpTo(x, x[i])) / n; !(math.Abs(got-want) <= 2.5/math.Sqrt(n)) {
			t.Fatalf("%v of the sample is at most %v, want %v", got, x[i], want)
		}
		if got := c.d.CDF(x[i]); !(math.Abs(got-want) <= 1e-5) {
			t.Fatalf("CDF(%v) = %v, want %v", x[i], got, want)
		}
	}
	if below, above := c.d.CDF(-inf), c.d.CDF(inf); below != 0 || above != 1 {
		t.Errorf("the CDF runs from %v to %v", below, above)
	}
}

// A bound on the CDF is blind to a few wrong counts, which this test sees.
func TestHatsGiveEachCountItsShare(t *testing.T) {
	const n = 1_000_000
	for _, d := range []Distribution{must(Poisson(30)), must(Poisson(412.7)), must(Binomial(61, 0.5)), must(Binomial(3000, 0.01))} {
		var counts [600]float64
		for _, k := range draw(d, n, NewStreams(2, "").Named("count").Along(0, 0)) {
			counts[int(k)]++
		}
		var chiSquare, cells float64
		for k, got := range counts {
			if want := n * (d.CDF(float64(k)) - d.CDF(float64(k-1))); want > 10 {
				chiSquare += (got - want) * (got - want) / want
				cells++
			}
		}
		if !(chiSquare < cells+5*math.Sqrt(2*cells)) {
			t.Errorf("mean %v: chi-square is %v over %v cells", d.Mean(), chiSquare, cells)
		}
	}
}

func TestExactMoments(t *testing.T) {
	standard := must(Normal(0, 1))
	hazard := math.Exp(-0.5) / math.Sqrt(2*math.Pi) / (math.Erfc(1/math.Sqrt2) / 2)
	for name, c := range map[string]struct {
		d              Distribution
		mean, variance float64
	}{
		"half normal":         {must(Truncate(standard, -inf, 0)), -math.Sqrt(2 / math.Pi), 1 - 2/math.Pi},
		"normal past 1":       {must(Truncate(standard, 1, inf)), hazard, 1 + hazard - hazard*hazard},
		"exponential far out": {must(Truncate(must(Exponential(2)), 1000, inf)), 1002, 4},
		"truncated twice":     {must(Truncate(must(Truncate(must(Exponential(2)), 5, inf)), 7, inf)), 9, 4},
		"bounded pareto":      {must(Truncate(must(Pareto(1, 1)), -inf, 2)), 2 * math.Ln2, 2 - 4*math.Ln2*math.Ln2},
		"pareto past 4":       {must(Truncate(must(Pareto(1.5, 1)), 4, inf)), 12, inf},
		"heavy frechet":       {must(Truncate(must(Frechet(1.5, 1)), 1e-3, inf)), math.Gamma(1.0 / 3), inf},
		"frechet, no mean":    {must(Truncate(must(Frechet(1, 1)), 2, inf)), inf, inf},
		"pareto, no mean":     {must(Pareto(1, 1)), inf, inf},
		"rayleigh":            {must(Weibull(2, 10)), 5 * math.Sqrt(math.Pi), 100 - 25*math.Pi},
		"balanced phases":     {must(HyperexponentialMoments(2, 4)), 2, 16},
		"very unequal phases": {must(HyperexponentialMoments(2, 1e18)), 2, 4e18},
	} {
		if !near(c.d.Mean(), c.mean, 1e-9) || !near(c.d.Variance(), c.variance, 1e-9) {
			t.Errorf("%s: mean %v and variance %v, want %v and %v", name, c.d.Mean(), c.d.Variance(), c.mean, c.variance)
		}
	}
}

func TestDegenerateValuesAreConstant(t *testing.T) {
	for value, ds := range map[float64][]Distribution{
		0: {must(Poisson(0)), must(Bernoulli(0)), must(Binomial(0, 0.5)), must(Binomial(9, 0))},
		1: {must(Bernoulli(1)), must(Geometric(1)), must(Lognormal(0, 0))},
		3: {
			must(Normal(3, 0)), must(LognormalMoments(3, 0)), must(Uniform(3, 3)), must(Triangular(3, 3, 3)),
			must(PERT(3, 3, 3)), must(Binomial(3, 1)), must(Empirical([]float64{3, 3})),
			must(Discrete([]float64{3, 4}, []float64{1, 0})), must(Truncate(Constant(3), 3, 4)),
		},
	} {
		for i, d := range ds {
			x := draw(d, 3, Stream{}.Across(0, 0))
			if !IsConstant(d) || d.Mean() != value || d.Variance() != 0 || x[2] != value || d.CDF(value) != 1 || d.CDF(value-1) != 0 {
				t.Errorf("case %d is %#v, want the constant %v", i, d, value)
			}
		}
	}
}

func TestIsExponential(t *testing.T) {
	for _, d := range []Distribution{
		must(Weibull(1, 2)), must(Gamma(1, 2)), must(Erlang(1, 2)), must(HyperexponentialMoments(2, 1)),
		must(Truncate(must(Exponential(2)), 0, inf)),
	} {
		if !IsExponential(d) || d.Mean() != 2 {
			t.Errorf("%#v is not the exponential of mean 2", d)
		}
	}
	if IsExponential(must(Truncate(must(Exponential(2)), 1, inf))) {
		t.Error("a truncated exponential counts as exponential")
	}
}

func TestOrderAtZero(t *testing.T) {
	weibull := must(Weibull(1.5, 3))
	for want, ds := range map[float64][]Distribution{
		0:   {Constant(0), must(Poisson(4)), must(Empirical([]float64{0, 2}))},
		1:   {must(Exponential(2)), must(Uniform(0, 1)), must(Triangular(0, 0, 1)), must(Truncate(must(Normal(5, 1)), 0, inf))},
		1.5: {weibull, must(Truncate(weibull, -inf, 2)), must(Gamma(1.5, 1)), must(Beta(1.5, 9)), must(PERT(0, 1, 8))},
		2:   {must(Triangular(0, 1, 2))},
		inf: {
			Constant(2), must(Uniform(1, 2)), must(Truncate(weibull, 0.1, inf)), must(Lognormal(0, 1)), must(Frechet(2, 1)),
			must(Pareto(1, 1)), must(Geometric(0.5)), must(Empirical([]float64{-1, 2})),
		},
	} {
		for i, d := range ds {
			if got := OrderAtZero(d); got != want {
				t.Errorf("case %d has order %v, want %v", i, got, want)
			}
		}
	}
}

func TestBadParametersAreNamed(t *testing.T) {
	refused := func(_ Distribution, err error) error { return err }
	one, nan := []float64{1}, math.NaN()
	for name, errs := range map[string][]error{
		"mean":    {refused(Exponential(0)), refused(Normal(nan, 1)), refused(Poisson(1e16)), refused(Erlang(2, inf)), refused(LognormalMoments(-1, 1))},
		"rate":    {refused(ExponentialRate(0)), refused(ExponentialRate(1e-320))},
		"sd":      {refused(Normal(0, -1)), refused(LognormalMoments(1e-200, 1))},
		"mu":      {refused(Lognormal(1000, 1))},
		"max":     {refused(Uniform(2, 1)), refused(Uniform(-1e308, 1e308)), refused(Uniform(0, nan))},
		"mode":    {refused(Triangular(0, 2, 1)), refused(PERT(0, nan, 1))},
		"shape":   {refused(Weibull(0, 1)), refused(Gamma(1e-320, 1))},
		"scale":   {refused(Pareto(1, 0)), refused(Frechet(1, -1))},
		"beta":    {refused(Beta(1, 0))},
		"k":       {refused(Erlang(2.5, 1)), refused(Erlang(0, 1))},
		"n":       {refused(Binomial(-1, 0.5))},
		"p":       {refused(Bernoulli(1.1)), refused(Geometric(0)), refused(Binomial(1, nan))},
		"scv":     {refused(HyperexponentialMoments(1, 0.5))},
		"means":   {refused(Hyperexponential(one, []float64{0})), refused(Hyperexponential(nil, nil))},
		"values":  {refused(Empirical(nil)), refused(Discrete([]float64{inf}, one))},
		"weights": {refused(Discrete(one, []float64{1, 1})), refused(Discrete(one, []float64{0})), refused(Discrete(one, []float64{-1}))},
		"high":    {refused(Truncate(must(Exponential(1)), -inf, 0))},
		"low": {
			refused(Truncate(must(Normal(0, 1)), 1, 1)), refused(Truncate(must(Uniform(0, 1)), 1, inf)), refused(Truncate(Constant(1), 2, inf)),
			refused(Truncate(must(Binomial(9, 0.3)), 1, inf)), refused(Truncate(must(Normal(0, 1)), 1e200, inf)),
		},
	} {
		for i, err := range errs {
			if e, ok := errors.AsType[*ParameterError](err); !ok || e.Name != name {
				t.Errorf("case %d of %s: got %v", i, name, err)
			}
		}
	}
}

// Whatever is accepted must be drawn promptly, within its support and never as NaN.
func TestAbsurdParametersStayInRange(t *testing.T) {
	values := []float64{1e-300, 1e-100, 1e-9, 0.5, 3, 1e9, 1e100, 1e300}
	ranges := [][2]float64{{-inf, inf}, {-inf, 1e-200}, {0.25, 0.75}, {2, inf}, {1e200, inf}}
	for name, build := range map[string]func(a, b float64) (Distribution, error){
		"normal": Normal, "lognormal": Lognormal, "weibull": Weibull, "frechet": Frechet, "pareto": Pareto,
		"gamma": Gamma, "beta": Beta, "hyperexponential": HyperexponentialMoments, "binomial": Binomial,
	} {
		for i := range len(values) * len(values) * len(ranges) {
			a, b, r := values[i%len(values)], values[i/len(values)%len(values)], ranges[i/len(values)/len(values)]
			d, err := build(a, b)
			if err == nil {
				d, err = Truncate(d, r[0], r[1])
			}
			if err != nil {
				continue
			}
			low, high := d.Support()
			x := draw(d, 8, Stream{}.Across(0, 0))
			if !(low <= slices.Min(x) && slices.Max(x) <= high) {
				t.Errorf("%s(%v, %v) in %v gave %v", name, a, b, r, x)
			}
		}
	}
}

func BenchmarkFill(b *testing.B) {
	x := make([]float64, 512)
	for _, c := range allCases() {
		b.Run(c.name, func(b *testing.B) {
			first := uint64(0)
			for ; b.Loop(); first += uint64(len(x)) {
				c.d.Fill(x, Stream{}.Across(first, 0))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(first), "ns/variate")
		})
	}
}

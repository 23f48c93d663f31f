package random

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

var inf = math.Inf(1)

func must(d Distribution, err error) Distribution {
	if err != nil {
		panic(err)
	}
	return d
}

// A testCase pairs a distribution with a CDF that owes nothing to this package.
type testCase struct {
	name string
	d    Distribution
	cdf  func(x float64) float64
}

// cut truncates a case, for a range whose probability does not round away.
func cut(c testCase, name string, low, high float64) testCase {
	least, most := c.d.Support()
	from, to := 0.0, 1.0
	if low > least {
		from = c.cdf(low)
	}
	if high < most {
		to = c.cdf(high)
	}
	return testCase{c.name + " " + name, must(Truncate(c.d, low, high)), func(x float64) float64 {
		return (c.cdf(x) - from) / (to - from)
	}}
}

// beyond truncates d from below, given the logarithm of its survival function
// up to a constant.
func beyond(name string, d Distribution, low float64, logSurvival func(x float64) float64) testCase {
	return testCase{name, must(Truncate(d, low, inf)), func(x float64) float64 {
		return -math.Expm1(logSurvival(x) - logSurvival(low))
	}}
}

func steps(values, cumulative []float64) func(float64) float64 {
	return func(x float64) (p float64) {
		for i, v := range values {
			if v <= x {
				p = cumulative[i]
			}
		}
		return p
	}
}

// nearlyNormal is the CDF of a count whose skew is too small to detect.
func nearlyNormal(mean, variance float64) func(float64) float64 {
	return func(x float64) float64 {
		return distuv.UnitNormal.CDF((math.Floor(x) - mean + 0.5) / math.Sqrt(variance))
	}
}

func frechetCDF(shape, scale float64) func(float64) float64 {
	return func(x float64) float64 { return math.Exp(-math.Pow(x/scale, -shape)) }
}

func negativeBinomialCDF(mean, sd float64) func(float64) float64 {
	return func(x float64) float64 {
		return distuv.Beta{Alpha: mean * mean / (sd*sd - mean), Beta: math.Floor(x) + 1}.CDF(mean / sd / sd)
	}
}

func allCases() []testCase {
	cases := continuousCases()
	for _, c := range continuousCases() {
		mean, sd := c.d.Mean(), math.Sqrt(c.d.Variance())
		cases = append(cases, cut(c, "above", mean, inf), cut(c, "below", -inf, mean),
			cut(c, "in a sliver", mean+sd/2, mean+sd/2+sd/1e4))
	}
	return append(append(cases, extremeCases()...), discreteCases()...)
}

func continuousCases() []testCase {
	logVariance := math.Log(1.25)
	return []testCase{
		{"uniform", must(Uniform(2, 5)), distuv.Uniform{Min: 2, Max: 5}.CDF},
		{"exponential", must(ExponentialRate(4)), distuv.Exponential{Rate: 4}.CDF},
		{"normal", must(Normal(5, 2)), distuv.Normal{Mu: 5, Sigma: 2}.CDF},
		{"lognormal", must(Lognormal(1, 0.5)), distuv.LogNormal{Mu: 1, Sigma: 0.5}.CDF},
		{"lognormal by moments", must(LognormalMoments(10, 5)),
			distuv.LogNormal{Mu: math.Log(10) - logVariance/2, Sigma: math.Sqrt(logVariance)}.CDF},
		{"weibull", must(Weibull(4.5, 24)), distuv.Weibull{K: 4.5, Lambda: 24}.CDF},
		{"frechet", must(Frechet(9, 3)), frechetCDF(9, 3)},
		{"pareto", must(Pareto(9, 2)), distuv.Pareto{Xm: 2, Alpha: 9}.CDF},
		{"gamma", must(Gamma(0.4, 2)), distuv.Gamma{Alpha: 0.4, Beta: 0.5}.CDF},
		{"erlang", must(Erlang(3, 6)), distuv.Gamma{Alpha: 3, Beta: 0.5}.CDF},
		{"beta", must(Beta(0.5, 3)), distuv.Beta{Alpha: 0.5, Beta: 3}.CDF},
		{"triangular", must(Triangular(1, 2, 6)), distuv.NewTriangle(1, 6, 2, nil).CDF},
		{"triangular falling", must(Triangular(1, 1, 6)), distuv.NewTriangle(1, 6, 1, nil).CDF},
		{"triangular rising", must(Triangular(1, 6, 6)), distuv.NewTriangle(1, 6, 6, nil).CDF},
		{"pert", must(PERT(1, 2, 6)), func(x float64) float64 { return distuv.Beta{Alpha: 1.8, Beta: 4.2}.CDF((x - 1) / 5) }},
		{"hyperexponential", must(Hyperexponential([]float64{1, 3}, []float64{5, 1})),
			func(x float64) float64 { return 1 - 0.25*math.Exp(-x/5) - 0.75*math.Exp(-x) }},
		{"gumbel", must(Gumbel(10, 2)), distuv.GumbelRight{Mu: 10, Beta: 2}.CDF},
		{"student", must(Student(9, 3, 2)), distuv.StudentsT{Mu: 3, Sigma: 2, Nu: 9}.CDF},
		{"loglogistic", must(Loglogistic(9, 5)), func(x float64) float64 { return 1 / (1 + math.Pow(x/5, -9)) }},
		{"shifted", must(Shift(must(Gamma(2, 1)), 0.7)), func(x float64) float64 { return distuv.Gamma{Alpha: 2, Beta: 1}.CDF(x - 0.7) }},
		{"mixture", must(Mixture([]Distribution{
			must(Shift(must(Mixture([]Distribution{must(Exponential(1)), must(Uniform(0, 9))}, nil)), 1)),
			must(Truncate(must(Normal(12, 1)), 12, inf)),
		}, []float64{30, 1})), func(x float64) float64 {
			return (15*distuv.Exponential{Rate: 1}.CDF(x-1) + 15*distuv.Uniform{Min: 1, Max: 10}.CDF(x) + max(math.Erf((x-12)/math.Sqrt2), 0)) / 31
		}},
	}
}

func extremeCases() []testCase {
	standard := testCase{"standard normal", must(Normal(0, 1)), distuv.UnitNormal.CDF}
	return []testCase{
		{"weibull wide", must(Weibull(0.7, 2)), distuv.Weibull{K: 0.7, Lambda: 2}.CDF},
		{"weibull narrow", must(Weibull(1e6, 2)), distuv.Weibull{K: 1e6, Lambda: 2}.CDF},
		{"gamma tiny", must(Gamma(1e-3, 1)), distuv.Gamma{Alpha: 1e-3, Beta: 1}.CDF},
		{"gamma huge", must(Gamma(1e6, 1)), distuv.Gamma{Alpha: 1e6, Beta: 1}.CDF},
		{"gamma vast", must(Gamma(1e15, 1)), nearlyNormal(1e15, 1e15)},
		{"erlang long", must(Erlang(1000, 2)), distuv.Gamma{Alpha: 1000, Beta: 500}.CDF},
		{"beta tiny", must(Beta(1e-3, 2e-3)), distuv.Beta{Alpha: 1e-3, Beta: 2e-3}.CDF},
		{"beta huge", must(Beta(1e4, 3e4)), distuv.Beta{Alpha: 1e4, Beta: 3e4}.CDF},
		{"student huge", must(Student(1e12, 0, 1)), distuv.UnitNormal.CDF},
		cut(testCase{"student", must(Student(0.5, 0, 1)), distuv.StudentsT{Sigma: 1, Nu: 0.5}.CDF}, "with no mean, bounded", -20, 50),
		beyond("student past 1e110", must(Student(9, 0, 1e-60)), 1e50, func(x float64) float64 { return -9 * math.Log(x) }),
		beyond("gumbel past 1000", must(Gumbel(0, 1)), 1000, func(x float64) float64 { return -x }),
		beyond("loglogistic past 1e9", must(Loglogistic(9, 1)), 1e9, func(x float64) float64 { return -9 * math.Log(x) }),
		beyond("mixture past 1e4", must(Mixture([]Distribution{must(Exponential(2)), must(Normal(0, 1)), Constant(3)}, nil)), 1e4,
			func(x float64) float64 { return -x / 2 }),
		{"pert at an end", must(PERT(0, 0, 1)), distuv.Beta{Alpha: 1, Beta: 5}.CDF},
		cut(standard, "far below", -inf, -30),
		cut(testCase{"frechet", must(Frechet(0.5, 1)), frechetCDF(0.5, 1)}, "with no mean, bounded", 2, 50),
		cut(testCase{"gamma", must(Gamma(50, 1)), distuv.Gamma{Alpha: 50, Beta: 1}.CDF}, "far below", -inf, 0.01),
		cut(testCase{"beta", must(Beta(30, 4)), distuv.Beta{Alpha: 30, Beta: 4}.CDF}, "far below", -inf, 0.01),
		{"weibull far below", must(Truncate(must(Weibull(100, 1)), -inf, 1e-5)), func(x float64) float64 { return math.Pow(x/1e-5, 100) }},
		beyond("normal past 10", standard.d, 10, func(x float64) float64 { return math.Log(math.Erfc(x / math.Sqrt2)) }),
		beyond("normal past 100", standard.d, 100, func(x float64) float64 { return -x*x/2 - math.Log(x+1/x) }),
		beyond("exponential past 1000", must(Exponential(1)), 1000, func(x float64) float64 { return -x }),
		beyond("erlang past 2000", must(Erlang(2, 2)), 2000, func(x float64) float64 { return math.Log1p(x) - x }),
		beyond("frechet past 1e9", must(Frechet(9, 1)), 1e9, func(x float64) float64 { return -9 * math.Log(x) }),
		beyond("beta near 1", must(Beta(1, 200)), 0.999, func(x float64) float64 { return 200 * math.Log1p(-x) }),
		beyond("hyperexponential past 1e4", must(Hyperexponential([]float64{1, 1}, []float64{1, 2})), 1e4,
			func(x float64) float64 { return -x / 2 }),
	}
}

func discreteCases() []testCase {
	return []testCase{
		{"bernoulli", must(Bernoulli(0.3)), distuv.Bernoulli{P: 0.3}.CDF},
		{"geometric", must(Geometric(0.2)), func(x float64) float64 { return 1 - math.Pow(0.8, math.Floor(x)) }},
		{"geometric rare", must(Geometric(1e-18)), distuv.Exponential{Rate: 1e-18}.CDF},
		{"poisson", must(Poisson(3.5)), distuv.Poisson{Lambda: 3.5}.CDF},
		{"poisson largest table", must(Poisson(29.9)), distuv.Poisson{Lambda: 29.9}.CDF},
		{"poisson least hat", must(Poisson(30)), distuv.Poisson{Lambda: 30}.CDF},
		{"poisson huge", must(Poisson(1e9)), nearlyNormal(1e9, 1e9)},
		{"poisson vast", must(Poisson(1e15)), nearlyNormal(1e15, 1e15)},
		{"binomial", must(Binomial(40, 0.3)), distuv.Binomial{N: 40, P: 0.3}.CDF},
		{"binomial single", must(Binomial(1, 0.9)), distuv.Bernoulli{P: 0.9}.CDF},
		{"binomial least hat", must(Binomial(60, 0.5)), distuv.Binomial{N: 60, P: 0.5}.CDF},
		{"binomial likely", must(Binomial(500, 0.9)), distuv.Binomial{N: 500, P: 0.9}.CDF},
		{"binomial rare", must(Binomial(1e9, 2e-9)), distuv.Poisson{Lambda: 2}.CDF},
		{"binomial huge", must(Binomial(1e9, 0.25)), nearlyNormal(2.5e8, 1.875e8)},
		{"negative binomial", must(NegativeBinomial(3, 3)), negativeBinomialCDF(3, 3)},
		{"negative binomial wide", must(NegativeBinomial(20, 40)), negativeBinomialCDF(20, 40)},
		{"negative binomial large", must(NegativeBinomial(400, 25)), negativeBinomialCDF(400, 25)},
		{"shifted count", must(Shift(must(Poisson(3.5)), 0.1)), func(x float64) float64 { return distuv.Poisson{Lambda: 3.5}.CDF(math.Round(x)) }},
		{"mixture with an atom", must(Mixture([]Distribution{Constant(0), must(Exponential(2))}, []float64{1, 3})),
			func(x float64) float64 { return 1 - 0.75*math.Exp(-x/2) }},
		{"discrete", must(Discrete([]float64{10, 1, 7, 2}, []float64{2, 5, 0, 3})), steps([]float64{1, 2, 10}, []float64{0.5, 0.8, 1})},
		{"empirical", must(Empirical([]float64{4, -1, 4, 9})), steps([]float64{-1, 4, 9}, []float64{0.25, 0.75, 1})},
	}
}

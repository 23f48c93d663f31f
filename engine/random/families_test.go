package random

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/internal/numeric/special"
)

// The figures are those of scipy.stats' gumbel_r, t, fisk and nbinom.
func TestFamiliesAgreeWithSciPy(t *testing.T) {
	for _, c := range []struct {
		d              Distribution
		mean, variance float64
		cdf            map[float64]float64
	}{
		{must(Gumbel(10, 2)), 11.1544313298, 6.57973626739, map[float64]float64{2: 1.94233760496e-24, 11: 0.545239211893, 40: 0.999999694098}},
		{must(Student(4, 1, 2)), 1, 8, map[float64]float64{-10000: 4.79807920067e-15, 0.999: 0.49981250001, 5: 0.941941738242}},
		{must(Student(2.5, 0, 1)), 0, 5, map[float64]float64{-1e+30: 7.19339719083e-76, -1: 0.202030513639, 3: 0.963711952225}},
		{must(Student(5e5, 0, 1)), 0, 1.00000400002, map[float64]float64{-20: 2.98402963675e-89, -1: 0.158655495902, 2: 0.977249598097}},
		{must(Student(2e6, 0, 1)), 0, 1.000001, map[float64]float64{-20: 2.80952409153e-89, -1: 0.158655314424, 2: 0.977249800563}},
		{must(Loglogistic(2.5, 5)), 6.60653199839, 63.2496681658, map[float64]float64{1e-09: 5.65685424949e-25, 7: 0.698713803954, 100: 0.999441295331}},
		{must(Loglogistic(400, 5)), 5.00005140456, 0.000514065149643, map[float64]float64{4: 1.72184794564e-39, 5: 0.5, 5.01: 0.689803555265}},
		{must(NegativeBinomial(3, 3)), 3, 9, map[float64]float64{0: 0.19245008973, 2: 0.545275254235, 20: 0.999364242036}},
		{must(NegativeBinomial(1e6, 1100)), 1000000, 1210000, map[float64]float64{990000: 4.19214682179e-20, 1e+06: 0.500267170402, 1.001e+06: 0.818478677898}},
	} {
		if !near(c.d.Mean(), c.mean, 1e-9) || !near(c.d.Variance(), c.variance, 1e-9) {
			t.Errorf("%#v has mean %v and variance %v, want %v and %v", c.d, c.d.Mean(), c.d.Variance(), c.mean, c.variance)
		}
		for x, p := range c.cdf {
			if got := c.d.CDF(x); !near(got, p, 1e-8) {
				t.Errorf("%#v: CDF(%v) = %v, want %v", c.d, x, got, p)
			}
			if d, ok := c.d.(invertible); ok && p < 0.999 {
				if got := d.invert(special.FromLower(math.Log(p))); !near(got, x, 1e-8) {
					t.Errorf("%#v: the quantile of %v is %v, want %v", c.d, p, got, x)
				}
			}
		}
	}
}

func TestHeavyTailsLackMoments(t *testing.T) {
	cauchy, light := must(Student(1, 0, 1)), must(Normal(0, 1))
	left, right := must(Truncate(cauchy, -inf, 0)), must(Truncate(cauchy, 0, inf))
	for mean, ds := range map[float64][]Distribution{
		inf:  {cauchy, right, must(Loglogistic(1, 1)), must(Shift(cauchy, 1)), must(Mixture([]Distribution{left, right}, nil))},
		-inf: {left, must(Mixture([]Distribution{left, light}, nil))},
		-1:   {must(Student(2, -1, 1)), must(Truncate(must(Student(2, 0, math.Sqrt2/2)), -inf, 0))},
	} {
		for i, d := range ds {
			if got := d.Mean(); math.IsInf(mean, 0) && got != mean || !near(got, mean, 1e-9) || d.Variance() != inf {
				t.Errorf("case %d has mean %v and variance %v, want %v and none", i, got, d.Variance(), mean)
			}
		}
	}
	// The median of |T| is 1, and these draws take the path of a gamma whose shape is under 1.
	x := draw(cauchy, 10_000, NewStreams(1, "").Named("cauchy").Along(0, 0))
	if within := len(slices.DeleteFunc(x, func(x float64) bool { return math.Abs(x) > 1 })); within < 4800 || within > 5200 {
		t.Errorf("%d of 10,000 lie within 1", within)
	}
}

func TestShiftsAndMixturesAreAnalysed(t *testing.T) {
	unit := must(Exponential(1))
	mix := func(weight float64, a, b Distribution) Distribution {
		return must(Mixture([]Distribution{a, b}, []float64{weight, 1 - weight}))
	}
	if IsExponential(must(Shift(unit, 1))) || !IsExponential(must(Shift(must(Shift(unit, 1)), -1))) || !IsExponential(mix(1, unit, Constant(1))) {
		t.Error("only an exponential in its own place is one")
	}
	if d := must(Shift(Constant(inf), 2)); !IsConstant(d) || d.Mean() != inf {
		t.Errorf("an endless duration, shifted, is %#v", d)
	}
	for i, c := range []struct {
		d           Distribution
		order, rare float64
		atoms       []float64
	}{
		{must(Shift(unit, 1)), inf, 1, nil},
		{must(Shift(unit, -1)), 1, 1, nil},
		{must(Shift(must(Pareto(3, 2)), -2)), 1, 1, nil},
		{must(Shift(must(PERT(1, 2, 9)), -1)), 1.5, 1, nil},
		{must(Shift(must(Geometric(0.75)), -1)), 0, 0.25, []float64{1, 2}},
		{must(Shift(must(Bernoulli(0.25)), 0.5)), inf, 0.25, []float64{0.5, 1, 2}},
		{must(NegativeBinomial(1, math.Sqrt2)), 0, 0.5, []float64{1, 2}},
		{must(Shift(mix(0.5, Constant(1), Constant(3)), 0.5)), inf, 1, []float64{1.5, 3.5}},
		{mix(0.5, Constant(0), unit), 1, 0.5, []float64{0}},
		{mix(1e-6, must(Loglogistic(0.5, 1)), unit), 0.5, 1e-6, nil},
	} {
		if order, rare, atoms := OrderAtZero(c.d), RareOutcome(c.d), Atoms(c.d); order != c.order || !near(rare, c.rare, 1e-9) || !slices.Equal(atoms, c.atoms) {
			t.Errorf("case %d has order %v, rare outcome %v and atoms %v, want %v", i, order, rare, atoms, c)
		}
	}
}

func TestBadFamiliesAreNamed(t *testing.T) {
	refused := func(_ Distribution, err error) error { return err }
	parts := []Distribution{must(Poisson(3)), must(Uniform(0, 1))}
	for name, errs := range map[string][]error{
		"df":       {refused(Student(0, 0, 1))},
		"location": {refused(Gumbel(inf, 1))},
		"sd":       {refused(NegativeBinomial(4, 1.9)), refused(NegativeBinomial(0, 1))},
		"shift":    {refused(Shift(parts[0], math.NaN()))},
		"of":       {refused(Mixture(nil, nil))},
		"weights":  {refused(Mixture(parts, []float64{1})), refused(Mixture(parts, []float64{0, 0}))},
		"low": {
			refused(Truncate(must(Mixture([]Distribution{parts[1], must(Binomial(9, 0.3))}, nil)), 0.5, inf)),
			refused(Truncate(must(Mixture([]Distribution{parts[1], Constant(5)}, nil)), 2, 3)),
		},
	} {
		for i, err := range errs {
			if e, ok := errors.AsType[*ParameterError](err); !ok || e.Name != name {
				t.Errorf("case %d of %s: got %v", i, name, err)
			}
		}
	}
}

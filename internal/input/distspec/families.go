package distspec

import (
	"cmp"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/fit"
)

// A family is what `dist` names.
type family struct {
	name      string
	boundable bool // it takes low and high
	forms     []form
}

// A form is one way to give a family's parameters.
type form struct {
	required []string
	optional []string
	build    func(a arguments) (random.Distribution, error)
	// truncates means that build applies low, high and shift itself.
	truncates bool
}

var families = withFits([]family{
	{"uniform", true, []form{two("min", "max", random.Uniform)}},
	{"exponential", true, []form{one("rate", exponentialRate), one("mean", random.Exponential)}},
	{"normal", true, []form{two("mean", "sd", random.Normal)}},
	{"lognormal", true, []form{two("mean", "sd", random.LognormalMoments), two("mu", "sigma", random.Lognormal)}},
	{"weibull", true, []form{two("shape", "scale", random.Weibull)}},
	{"frechet", true, []form{two("shape", "scale", random.Frechet)}},
	{"gamma", true, []form{two("shape", "scale", random.Gamma)}},
	{"pareto", true, []form{two("shape", "scale", random.Pareto)}},
	{"erlang", true, []form{two("k", "mean", random.Erlang)}},
	{"hyperexponential", true, []form{
		{required: []string{"weights", "means"}, build: lists("weights", "means", random.Hyperexponential)},
		two("mean", "scv", random.HyperexponentialMoments),
	}},
	{"triangular", true, []form{three("min", "mode", "max", random.Triangular)}},
	{"pert", true, []form{three("min", "mode", "max", random.PERT)}},
	{"beta", true, []form{two("alpha", "beta", random.Beta)}},
	{"gumbel", true, []form{two("location", "scale", random.Gumbel)}},
	{"student", true, []form{{required: []string{"df"}, optional: []string{"location", "scale"}, build: student}}},
	{"loglogistic", true, []form{two("shape", "scale", random.Loglogistic)}},
	{"bernoulli", false, []form{one("p", random.Bernoulli)}},
	{"geometric", false, []form{one("p", random.Geometric)}},
	{"binomial", false, []form{two("n", "p", random.Binomial)}},
	{"poisson", false, []form{one("mean", random.Poisson)}},
	{"negative_binomial", true, []form{two("mean", "sd", random.NegativeBinomial)}},
	{"discrete", false, []form{
		{required: []string{"values"}, optional: []string{"weights"}, build: lists("values", "weights", random.Discrete)},
	}},
	{"empirical", false, []form{fromFile(empirical)}},
	{"mixture", true, []form{{required: []string{"of"}, optional: []string{"weights"}}}},
	{auto, true, nil},
})

// A mixture reads its parts through families, so the table cannot name it.
func init() { families[slices.Index(familyNames, "mixture")].forms[0].build = mixture }

// laterFamilies are those that the first release lacks.
var laterFamilies = []string{"gumbel", "student", "loglogistic", "negative_binomial", "mixture"}

func student(a arguments) (random.Distribution, error) {
	df, dfErr := a.number("df")
	location, locationErr := a.numberOr("location", 0)
	scale, scaleErr := a.numberOr("scale", 1)
	if err := cmp.Or(dfErr, locationErr, scaleErr); err != nil {
		return nil, err
	}
	return random.Student(df, location, scale)
}

// errZeroRate is no fault in a duration that has no upper bound.
var errZeroRate = &random.ParameterError{
	Name:   "rate",
	Cause:  "rate cannot be 0 here, since every value would be infinite",
	Remedy: `give a finite number above 0; only a duration with no "high", and in no mixture, may have a rate of 0, and it then never ends`,
}

func exponentialRate(rate float64) (random.Distribution, error) {
	if rate == 0 {
		return nil, errZeroRate
	}
	return random.ExponentialRate(rate)
}

// withFits gives one more form to each family that can be fitted to a file.
func withFits(all []family) []family {
	for i, f := range all {
		if f.name == auto || slices.Contains(fit.Families(), f.name) {
			form := fromFile(func(a arguments, s *Sample) (random.Distribution, error) { return a.fit(s, f.name) })
			form.truncates = true
			all[i].forms = append(f.forms, form)
		}
	}
	return all
}

// dimensioned lists the parameters that have the variable's own dimension, and
// so may carry a unit.
var dimensioned = []string{"min", "max", "mode", "mean", "means", "sd", "scale", "location", "values", "low", "high", "shift"}

// leastCount holds the parameters that are whole numbers, with their least values.
var leastCount = map[string]int64{"k": 1, "n": 0}

// Derived from families once, because Parse runs for every point and link.
var familyNames, familyKeys = index()

func index() (names []string, keys [][]string) {
	for _, f := range families {
		var known []string
		for _, form := range f.forms {
			known = slices.Concat(known, form.required, form.optional)
		}
		if f.boundable {
			known = append(known, "low", "high")
		}
		names, keys = append(names, f.name), append(keys, append(known, "shift", "dist"))
	}
	return names, keys
}

func one(x string, build func(x float64) (random.Distribution, error)) form {
	return numbers(func(v [3]float64) (random.Distribution, error) { return build(v[0]) }, x)
}

func two(x, y string, build func(x, y float64) (random.Distribution, error)) form {
	return numbers(func(v [3]float64) (random.Distribution, error) { return build(v[0], v[1]) }, x, y)
}

func three(x, y, z string, build func(x, y, z float64) (random.Distribution, error)) form {
	return numbers(func(v [3]float64) (random.Distribution, error) { return build(v[0], v[1], v[2]) }, x, y, z)
}

// numbers is the form whose parameters are each one number.
func numbers(build func(values [3]float64) (random.Distribution, error), names ...string) form {
	return form{required: names, build: func(a arguments) (d random.Distribution, err error) {
		var values [3]float64
		for i, name := range names {
			if values[i], err = a.number(name); err != nil {
				return nil, err
			}
		}
		return build(values)
	}}
}

// lists builds from two parameters that are lists of numbers.
func lists(x, y string, build func(x, y []float64) (random.Distribution, error)) func(arguments) (random.Distribution, error) {
	return func(a arguments) (random.Distribution, error) {
		xs, err := a.list(x)
		if err != nil {
			return nil, err
		}
		ys, err := a.list(y)
		if err != nil {
			return nil, err
		}
		return build(xs, ys)
	}
}

package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
	"github.com/croupier-sim/croupier/internal/text/words"
)

// FewestValues is the smallest sample that is fitted.
const FewestValues = 5

// A Fit is one family's maximum-likelihood estimate.
type Fit struct {
	Family string
	// Names and Values are its parameters, as a study spells them.
	Names         []string
	Values        []float64
	LogLikelihood float64
	// Shift is part of the Distribution, and unless it is none, the last parameter.
	Shift Shift
	random.Distribution
}

// AIC is Akaike's criterion. The lower, the better the fit.
func (f *Fit) AIC() float64 { return float64(2*float64(f.fitted())) - float64(2*f.LogLikelihood) }

func (f *Fit) family() *family { return f.Shift.family(f.Family) }

// fitted counts the parameters that were not given.
func (f *Fit) fitted() int { return len(f.family().params) }

// A support is the values that a family can hold.
type support uint8

const (
	anyValue support = iota
	notNegative
	positive
	counts
)

type family struct {
	name   string
	params []string
	support
	// ends counts the parameters that are an end of the range. They are known so
	// much better than the rest that they cost a chi-square test no freedom.
	ends int
	method
	shift Shift
}

// A method is how a family is estimated and made.
type method struct {
	// estimate returns the parameters and the log-likelihood.
	estimate func(values []float64) (p point, logLikelihood float64, err error)
	build    func(p point) (random.Distribution, error)
}

// pair is the method of a family with at most two parameters.
func pair(estimate func([]float64) (a, b, logLikelihood float64, err error), build func(a, b float64) (random.Distribution, error)) method {
	return method{
		func(values []float64) (point, float64, error) {
			a, b, logLikelihood, err := estimate(values)
			return point{a, b}, logLikelihood, err
		},
		func(p point) (random.Distribution, error) { return build(p[0], p[1]) },
	}
}

// ranked counts the leading families, among which Rank chooses. One more would
// change what a study with dist: auto draws.
const ranked = 8

var families = []family{
	{name: "exponential", params: []string{"rate"}, support: notNegative,
		method: pair(exponential, func(rate, _ float64) (random.Distribution, error) { return random.ExponentialRate(rate) })},
	{name: "weibull", params: []string{"shape", "scale"}, support: positive, method: pair(weibull, random.Weibull)},
	{name: "gamma", params: []string{"shape", "scale"}, support: positive, method: pair(gamma, random.Gamma)},
	{name: "lognormal", params: []string{"mu", "sigma"}, support: positive, method: pair(lognormal, random.Lognormal)},
	{name: "normal", params: []string{"mean", "sd"}, method: pair(normal, random.Normal)},
	{name: "uniform", params: []string{"min", "max"}, ends: 2, method: pair(uniform, random.Uniform)},
	{name: "pareto", params: []string{"shape", "scale"}, support: positive, ends: 1, method: pair(pareto, random.Pareto)},
	{name: "frechet", params: []string{"shape", "scale"}, support: positive, method: pair(frechet, random.Frechet)},

	{name: "gumbel", params: []string{"location", "scale"}, method: pair(gumbel, random.Gumbel)},
	{name: "loglogistic", params: []string{"shape", "scale"}, support: positive, method: pair(loglogistic, random.Loglogistic)},
	{name: "student", params: []string{"df", "location", "scale"},
		method: method{student, func(p point) (random.Distribution, error) { return random.Student(p[0], p[1], p[2]) }}},
	{name: "negative_binomial", params: []string{"mean", "sd"}, support: counts, method: pair(negativeBinomial, random.NegativeBinomial)},
}

// Families names those that can be fitted.
func Families() []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

func familyNamed(name string) *family {
	if i := slices.IndexFunc(families, func(f family) bool { return f.name == name }); i >= 0 {
		return &families[i]
	}
	return nil
}

// A SampleError says why a sample cannot be fitted.
type SampleError struct {
	// First is the index of the first value at fault.
	First         int
	Cause, Remedy string
}

func (e *SampleError) Error() string { return e.Cause + "; " + e.Remedy }

// CheckSample returns why no family at all can be fitted to some finite values, or nil.
func CheckSample(values []float64) *SampleError {
	if len(values) < FewestValues {
		return &SampleError{0, fmt.Sprintf("too few values to fit: %d, and it takes %d", len(values), FewestValues), "measure more, or draw from them with dist: empirical"}
	}
	switch low, high, _ := vec.Extent(values); {
	case low == high:
		return &SampleError{0, fmt.Sprintf("the sample is constant: all %d values are %v", len(values), low), "use that number in place of a distribution"}
	case high-low < 1e-13*max(high, -low):
		return &SampleError{0, fmt.Sprintf("the sample is constant but for rounding: all %d values are about %.12g", len(values), low), "use that number in place of a distribution"}
	}
	return nil
}

func (f *family) check(values []float64) *SampleError {
	if f.support == anyValue {
		return nil
	}
	if f.support == counts {
		if i := slices.IndexFunc(values, func(x float64) bool { return x != math.Floor(x) }); i >= 0 {
			return &SampleError{i, fmt.Sprintf("%s holds only whole numbers, and the sample has %v", f.name, values[i]), "choose a continuous family"}
		}
	}
	if least, _, _ := vec.Extent(values); least > 0 {
		return nil
	}
	zeros, negatives, first := 0, 0, -1
	for i, x := range values {
		if x < 0 {
			negatives++
		} else if x == 0 && f.support == positive {
			zeros++
		} else {
			continue
		}
		if first < 0 {
			first = i
		}
	}
	if first < 0 {
		return nil
	}
	found := words.Count(zeros, "zero")
	if zeros == 0 {
		found = words.Count(negatives, "negative value")
	} else if negatives > 0 {
		found += " and " + words.Count(negatives, "negative value")
	}
	return &SampleError{first, fmt.Sprintf("%s cannot hold the sample's %s", f.name, found), "remove what is not a measurement, choose another family, or draw from the values with dist: empirical"}
}

// Estimate fits one of Families to finite values.
func Estimate(name string, values []float64) (*Fit, *SampleError) {
	return Shift{}.Estimate(name, values)
}

// Estimate is the package's Estimate, for values that hold this shift.
func (s Shift) Estimate(name string, values []float64) (*Fit, *SampleError) {
	f := s.family(name)
	if f == nil {
		return nil, &SampleError{0, fmt.Sprintf("%q is not a family that can be fitted", name), "choose one of " + strings.Join(Families(), ", ")}
	}
	if err := cmp.Or(CheckSample(values), f.checkValues(values)); err != nil {
		return nil, err
	}
	p, logLikelihood, err := f.estimate(values)
	if errors.Is(err, errTies) {
		return nil, &SampleError{0, fmt.Sprintf("%s cannot be fitted: %v", name, err), "choose another family, or draw from the values with dist: empirical"}
	}
	var fit *Fit
	if err == nil {
		fit, err = f.at(p)
	}
	if err != nil || math.IsNaN(logLikelihood) || math.IsInf(logLikelihood, 0) {
		return nil, &SampleError{0, fmt.Sprintf("%s cannot be fitted to values of this size or spread", name), "change their unit, or choose another family"}
	}
	fit.LogLikelihood = logLikelihood
	return fit, nil
}

// at returns a member of the family, with no likelihood yet.
func (f *family) at(p point) (*Fit, error) {
	d, err := f.build(p)
	fit := &Fit{Family: f.name, Names: f.params, Values: p[:len(f.params)], Shift: f.shift, Distribution: d}
	if f.shift.By != 0 {
		fit.Names, fit.Values = append(slices.Clone(f.params), "shift"), append(fit.Values, f.shift.By)
	}
	return fit, err
}

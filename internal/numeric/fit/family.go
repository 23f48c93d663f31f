package fit

import (
	"cmp"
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
	random.Distribution
}

// AIC is Akaike's criterion. The lower, the better the fit.
func (f *Fit) AIC() float64 { return float64(2*float64(len(f.Values))) - float64(2*f.LogLikelihood) }

// A support is the values that a family can hold.
type support uint8

const (
	anyValue support = iota
	notNegative
	positive
)

type family struct {
	name   string
	params []string
	support
	// ends counts the parameters that are an end of the range. They are known so
	// much better than the rest that they cost a chi-square test no freedom.
	ends int
	// estimate returns the parameters and the log-likelihood.
	estimate func(values []float64) (a, b, logLikelihood float64, err error)
	build    func(a, b float64) (random.Distribution, error)
}

var families = []family{
	{"exponential", []string{"rate"}, notNegative, 0, exponential, func(rate, _ float64) (random.Distribution, error) { return random.ExponentialRate(rate) }},
	{"weibull", []string{"shape", "scale"}, positive, 0, weibull, random.Weibull},
	{"gamma", []string{"shape", "scale"}, positive, 0, gamma, random.Gamma},
	{"lognormal", []string{"mu", "sigma"}, positive, 0, lognormal, random.Lognormal},
	{"normal", []string{"mean", "sd"}, anyValue, 0, normal, random.Normal},
	{"uniform", []string{"min", "max"}, anyValue, 2, uniform, random.Uniform},
	{"pareto", []string{"shape", "scale"}, positive, 1, pareto, random.Pareto},
	{"frechet", []string{"shape", "scale"}, positive, 0, frechet, random.Frechet},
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
	f := familyNamed(name)
	if f == nil {
		return nil, &SampleError{0, fmt.Sprintf("%q is not a family that can be fitted", name), "choose one of " + strings.Join(Families(), ", ")}
	}
	if err := cmp.Or(CheckSample(values), f.check(values)); err != nil {
		return nil, err
	}
	a, b, logLikelihood, err := f.estimate(values)
	fit := &Fit{Family: name, Names: f.params, Values: []float64{a, b}[:len(f.params)], LogLikelihood: logLikelihood}
	if err == nil {
		fit.Distribution, err = f.build(a, b)
	}
	if err != nil || math.IsNaN(logLikelihood) || math.IsInf(logLikelihood, 0) {
		return nil, &SampleError{0, fmt.Sprintf("%s cannot be fitted to values of this size or spread", name), "change their unit, or choose another family"}
	}
	return fit, nil
}

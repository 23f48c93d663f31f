package fit

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// An answer is one sample of testdata/scipy.json.
type answer struct {
	Values []float64
	Z, P   float64
	Fits   map[string]struct {
		Params                          []float64
		LogLikelihood, ChiSquare, P, KS float64
	}
}

func answers(t *testing.T) (all []answer) {
	t.Helper()
	data, err := os.ReadFile("testdata/scipy.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &all); err != nil || len(all) == 0 {
		t.Fatal("no answers: ", err)
	}
	return all
}

func mustEstimate(t *testing.T, family string, values []float64) *Fit {
	t.Helper()
	f, err := Estimate(family, values)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func moved(values []float64, unit, offset float64) []float64 {
	out := make([]float64, len(values))
	for i, x := range values {
		out[i] = math.FMA(x, unit, offset)
	}
	return out
}

// inUnit is a parameter's value once the sample has been multiplied by unit.
func inUnit(name string, value, unit float64) float64 {
	switch name {
	case "shape", "sigma":
		return value
	case "mu":
		return value + math.Log(unit)
	case "rate":
		return value / unit
	}
	return value * unit
}

func TestAgreesWithSciPy(t *testing.T) {
	for i, a := range answers(t) {
		// Powers of two, about 1e±200, leave a value on a cell's edge where it is.
		for _, unit := range []float64{1, 0x1p-665, 0x1p665} {
			s := NewSample(moved(a.Values, unit, 0))
			near(t, "z of runs", s.Runs().Statistic, a.Z, 1e-12)
			near(t, "p of runs", s.Runs().P, a.P, 1e-10)
			for _, family := range Families()[:ranked] {
				what := fmt.Sprintf("sample %d × %g, %s: ", i, unit, family)
				f, want := mustEstimate(t, family, s.Values), a.Fits[family]
				for j, name := range f.Names {
					near(t, what+name, f.Values[j], inUnit(name, want.Params[j], unit), 1e-9)
				}
				near(t, what+"log-likelihood", f.LogLikelihood, want.LogLikelihood-times(s.Values, math.Log(unit)), 1e-9)
				near(t, what+"chi-square", s.ChiSquare(f).Statistic, want.ChiSquare, 1e-12)
				near(t, what+"p", s.ChiSquare(f).P, want.P, 1e-9)
				near(t, what+"distance", s.ks(f, grid{}, 1, true).Statistic, want.KS, 1e-8)
			}
		}
	}
}

// Far from zero, the gamma and the lognormal are the normal.
func TestLargeOffset(t *testing.T) {
	a := answers(t)[0]
	for _, offset := range []float64{1e7, 1e9, 1e11} {
		s := NewSample(moved(a.Values, 1, offset))
		for _, family := range []string{"normal", "gamma", "lognormal"} {
			what, f := fmt.Sprintf("%s at %g: ", family, offset), mustEstimate(t, family, s.Values)
			near(t, what+"log-likelihood", f.LogLikelihood, a.Fits["normal"].LogLikelihood, 1e-5)
			near(t, what+"distance", s.ks(f, grid{}, 19, true).Statistic, a.Fits["normal"].KS, 1e-3)
		}
	}
}

func TestQuotientsPastTheRangeOfFloats(t *testing.T) {
	values := []float64{1e-200, 1e-100, 1, 1e100, 1e200}
	near(t, "sigma", mustEstimate(t, "lognormal", values).Values[1], 100*math.Ln10*math.Sqrt2, 1e-12)
	near(t, "Pareto shape", mustEstimate(t, "pareto", values).Values[0], 1/(200*math.Ln10), 1e-12)
	near(t, "gamma's equation", logLessDigamma(mustEstimate(t, "gamma", values).Values[0]), math.Log(2e199), 1e-12)
	near(t, "median", NewSample([]float64{-1e308, 1.5e308}).Quantile(0.5), 0.25e308, 1e-12)
}

func TestSampleErrors(t *testing.T) {
	for _, c := range []struct {
		family string
		values []float64
		first  int
		want   string
	}{
		{"normal", []float64{1, 2}, 0, "too few"},
		{"normal", []float64{2, 2, 2, 2, 2}, 0, "constant"},
		{"gamma", []float64{1, 1, 1, 1, 1 + 1e-15}, 0, "but for rounding"},
		{"weibull", []float64{1, 0, -2, -3, 4}, 1, "1 zero and 2 negative values"},
		{"exponential", []float64{1, 0, -2, 3, 4}, 2, "1 negative value"},
		{"uniform", []float64{-1e308, 0, 1, 2, 1e308}, 0, "size or spread"},
		{"cauchy", []float64{1, 2, 3, 4, 5}, 0, "choose one of"},
	} {
		if _, err := Estimate(c.family, c.values); err == nil || err.First != c.first || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s of %v: %#v, want %q at %d", c.family, c.values, err, c.want, c.first)
		}
	}
}

func TestRank(t *testing.T) {
	fits, leftOut := NewSample([]float64{0, 0.2, 0.5, 1, 2, 9}).Rank()
	var names []string
	for _, f := range fits {
		names = append(names, f.Family)
	}
	if !slices.Equal(names, []string{"exponential", "uniform", "normal"}) || len(leftOut) != 5 {
		t.Errorf("ranked %v, and left out %v", names, leftOut)
	}
}

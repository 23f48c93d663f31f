package fit

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func mustFit(t *testing.T, values, weights []float64, sign float64) Extreme {
	t.Helper()
	e, err := fitExtreme(values, weights, sign)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func sample(n int, e Extreme) []float64 {
	r := rand.New(rand.NewPCG(1, 2))
	values := make([]float64, n)
	for i := range values {
		values[i] = e.Scale * math.Pow(r.ExpFloat64(), e.sign/e.Shape)
	}
	return values
}

func TestRecoversParameters(t *testing.T) {
	for sign, fit := range map[float64]func(_, _ []float64) (Extreme, error){1: Weibull, -1: Frechet} {
		for _, want := range []Extreme{{0.5, 3, sign}, {4.5, 24, sign}, {2, 1e-250, sign}, {1e7, 1e250, sign}} {
			got, err := fit(sample(20000, want), nil)
			if err != nil {
				t.Fatal(err)
			}
			near(t, "shape", got.Shape, want.Shape, 0.025)
			near(t, "scale", got.Scale, want.Scale, 0.035/want.Shape)
		}
	}
}

func TestMaximisesLikelihood(t *testing.T) {
	for _, values := range [][]float64{
		{1, 2},
		{1, 1, 1, 1, 1e9},
		{1e-100, 1, 1e100},
		append(slices.Repeat([]float64{5}, 5000), 5.1),
		append(slices.Repeat([]float64{5}, 5000), 1e-3),
	} {
		likelihood := func(shape, scale float64) (sum float64) {
			for _, x := range values {
				sum += distuv.Weibull{K: shape, Lambda: scale}.LogProb(x)
			}
			return sum
		}
		e := mustFit(t, values, nil, 1)
		for _, step := range []float64{0.9999, 1.0001} {
			best := likelihood(e.Shape, e.Scale)
			if !(best > likelihood(e.Shape*step, e.Scale) && best > likelihood(e.Shape, e.Scale*step)) {
				t.Errorf("%+v is no maximum for %d values ending in %v", e, len(values), values[len(values)-1])
			}
		}
	}
}

func TestWeightsCountAsRepeats(t *testing.T) {
	weighted := mustFit(t, []float64{1, 2, 7}, []float64{3, 1, 2}, -1)
	repeated := mustFit(t, []float64{1, 1, 1, 2, 7, 7}, nil, -1)
	near(t, "shape", weighted.Shape, repeated.Shape, 1e-12)
	near(t, "scale", weighted.Scale, repeated.Scale, 1e-12)
}

func TestWholeRangeOfFloats(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		e := mustFit(t, []float64{5e-324, math.MaxFloat64}, nil, sign)
		// For two values the shape is 2u/ln(ratio), where u·tanh(u) = 1.
		near(t, "shape", e.Shape, 2*1.1996786402577338/(2098*math.Ln2), 1e-9)
		if !allPositive([]float64{e.Scale}) {
			t.Errorf("scale = %v", e.Scale)
		}
	}
}

func TestMomentsAndCDF(t *testing.T) {
	weibull, reference := Extreme{4.5, 24, 1}, distuv.Weibull{K: 4.5, Lambda: 24}
	near(t, "Weibull mean", weibull.Mean(), reference.Mean(), 1e-12)
	near(t, "Weibull variance", weibull.Variance(), reference.Variance(), 1e-11)
	near(t, "Weibull CDF", weibull.CDF(20), reference.CDF(20), 1e-12)

	frechet := Extreme{4, 3, -1}
	near(t, "Fréchet mean", frechet.Mean(), 3*math.Gamma(0.75), 1e-12)
	near(t, "Fréchet variance", frechet.Variance(), 9*(math.Gamma(0.5)-math.Pow(math.Gamma(0.75), 2)), 1e-11)
	near(t, "Fréchet CDF", frechet.CDF(6), math.Exp(-1.0/16), 1e-12)
	near(t, "CDF below zero", frechet.CDF(-1), 0, 0)

	near(t, "narrow variance", Extreme{1e9, 1e9, 1}.Variance(), math.Pi*math.Pi/6, 1e-8)
	if !math.IsInf(Extreme{2, 1, -1}.Variance(), 1) || !math.IsInf(Extreme{1, 1, -1}.Mean(), 1) {
		t.Error("a heavy Fréchet tail has a finite moment")
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		values, weights []float64
		want            error
	}{
		{nil, nil, ErrConstant},
		{[]float64{2, 2}, nil, ErrConstant},
		{[]float64{0, 2}, nil, ErrNotPositive},
		{[]float64{math.NaN(), 2}, nil, ErrNotPositive},
		{[]float64{math.Inf(1), 2}, nil, ErrNotPositive},
		{[]float64{1, 2}, []float64{1}, errWeights},
		{[]float64{1, 2}, []float64{1, 0}, errWeights},
	} {
		if _, err := Weibull(c.values, c.weights); !errors.Is(err, c.want) {
			t.Errorf("Weibull(%v, %v): %v, want %v", c.values, c.weights, err, c.want)
		}
	}
}

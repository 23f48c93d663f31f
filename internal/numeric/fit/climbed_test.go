package fit

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
)

// The file has samples of scipy.stats' families, with the maxima that scipy.optimize finds of their log densities.
func TestSearchesAgreeWithSciPy(t *testing.T) {
	var cases []struct {
		Family         string
		Auto           bool
		Params, Values []float64
		LogLikelihood  float64
	}
	text, err := os.ReadFile("testdata/searched.json")
	if err == nil {
		err = json.Unmarshal(text, &cases)
	}
	if err != nil || len(cases) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, c := range cases {
		s := NewSample(c.Values)
		s.Shift.Auto = c.Auto
		f, fault := s.Estimate(c.Family)
		if fault != nil {
			t.Fatal(fault)
		}
		for i, name := range f.Names {
			near(t, c.Family+": "+name, f.Values[i], c.Params[i], 1e-3)
		}
		near(t, c.Family+": log-likelihood", f.LogLikelihood, c.LogLikelihood, 1e-8)
		if j := s.Judge(f, false); j.ChiSquare.Why != "" || j.ChiSquare.P < 0.001 || j.KS.P < 0.001 {
			t.Errorf("the true %s is judged %+v", c.Family, j)
		}
	}
}

func TestShifts(t *testing.T) {
	truth, _ := random.Exponential(2)
	values := make([]float64, 400)
	truth.Fill(values, random.NewStreams(1, "").Named("shift").Along(0, 0))
	plain, s := mustEstimate(t, "gamma", values), NewSample(moved(values, 1, 5))
	s.Shift.By = 5
	f, _ := s.Estimate("gamma")
	near(t, "AIC under a given shift", f.AIC(), plain.AIC(), 1e-9)
	near(t, "mean under a given shift", f.Mean(), plain.Mean()+5, 1e-9)
	if !slices.Equal(f.Names, []string{"shape", "scale", "shift"}) || f.Values[2] != 5 {
		t.Errorf("the parameters are %v: %v", f.Names, f.Values)
	}
	s.Shift.By = 6
	if _, fault := s.Estimate("gamma"); fault == nil || !strings.Contains(fault.Cause, "shift of 6") {
		t.Errorf("values below the shift give %v", fault)
	}
	s.Shift = Shift{Auto: true}
	f, _ = s.Estimate("exponential")
	near(t, "the fitted shift", f.Values[1], slices.Min(s.Values), 0)
	near(t, "mean under a fitted shift", f.Mean(), plain.Mean()+5, 1e-9)
}

func TestCountsAndTies(t *testing.T) {
	if f := mustEstimate(t, "negative_binomial", []float64{3, 4, 4, 4, 5}); f.Values[1] != 2 || math.Abs(f.Variance()-4) > 1e-9 {
		t.Errorf("counts that vary little give %v, not the Poisson", f.Values)
	}
	for family, says := range map[string]string{"negative_binomial": "whole numbers", "student": "are equal"} {
		if _, fault := Estimate(family, []float64{1, 1, 1, 1, 1, 1, 1, 2.5}); fault == nil || !strings.Contains(fault.Cause, says) {
			t.Errorf("%s: got %v", family, fault)
		}
	}
}

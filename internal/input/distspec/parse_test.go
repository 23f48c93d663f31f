package distspec

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/input/spec/spectest"
)

func newScope() *spec.Scope {
	return spec.NewScope(spectest.Files{
		"one.txt": "1\n2\n6\n",
		"two.csv": "t,Speed\n1,1000\n2,3000\n",
	}, limit.Default()).With("load", 4)
}

// node returns text as the value of a key on line 2, from column 4.
func node(t testing.TB, text string) *spec.Node {
	t.Helper()
	root, err := spec.Parse("study.yaml", []byte("\nx: "+text), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	return root.Get("x")
}

func TestParse(t *testing.T) {
	for text, want := range map[string][2]float64{ // mean, variance
		"2 * load":                                                 {8, 0},
		"1 Gbps":                                                   {1000, 0},
		"{dist: uniform, min: 2, max: 5}":                          {3.5, 0.75},
		"{DIST: Exponential, Rate: load}":                          {0.25, 0.0625},
		"{dist: exponential, mean: 2 Gbps}":                        {2000, 4e6},
		"{dist: exponential, mean: 1, low: 1 Gbps}":                {1001, 1},
		"{dist: uniform, min: 0, max: 9, low: 2, high: 5}":         {3.5, 0.75},
		"{dist: normal, mean: 5, sd: 500 kbps}":                    {5, 0.25},
		"{dist: lognormal, mean: 100, sd: 10}":                     {100, 100},
		"{dist: lognormal, mu: 1, sigma: 0.5}":                     {3.0802168, 2.6947581},
		"{dist: weibull, shape: 2, scale: 10 Mbps}":                {8.8622693, 21.460184},
		"{dist: frechet, shape: 9, scale: 3}":                      {3.2332765, 0.25728376},
		"{dist: gamma, shape: 0.4, scale: 2}":                      {0.8, 1.6},
		"{dist: pareto, shape: 3, scale: 2}":                       {3, 3},
		"{dist: erlang, k: 3, mean: 6}":                            {6, 12},
		"{dist: hyperexponential, mean: 2, scv: 4}":                {2, 16},
		"{dist: hyperexponential, weights: [3, 1], means: [1, 5]}": {2, 10},
		"{dist: triangular, min: 1, mode: 2, max: 6}":              {3, 7.0 / 6},
		"{dist: pert, min: 1, mode: 2, max: 6}":                    {2.5, 0.75},
		"{dist: beta, alpha: 1, beta: 3}":                          {0.25, 0.0375},
		"{dist: gumbel, location: 1 Gbps, scale: 2}":               {1001.1544313, 6.5797363},
		"{dist: student, df: 4}":                                   {0, 2},
		"{dist: student, df: 3, location: 1 Gbps, scale: 2}":       {1000, 12},
		"{dist: loglogistic, shape: 4, scale: 2}":                  {2.2214415, 1.3483831},
		"{dist: negative_binomial, mean: 4, sd: 3}":                {4, 9},
		"{dist: negative_binomial, mean: 2, sd: sqrt(2)}":          {2, 2},
		"{dist: exponential, mean: 1, low: 2, shift: 1 Gbps}":      {1003, 1},
		"{dist: empirical, file: one.txt, shift: load}":            {7, 14.0 / 3},
		"{dist: mixture, of: [1 Gbps, 3 Gbps], shift: 1}":          {2001, 1e6},
		"{dist: mixture, of: [0, {dist: mixture, of: [{dist: poisson, mean: 4}, 4]}], weights: [1, 3]}":             {3, 4.5},
		"{dist: mixture, of: [{dist: uniform, min: 0, max: 2}, {dist: uniform, min: 0, max: 2, shift: 2}], low: 1}": {2.5, 0.75},
		"{dist: bernoulli, p: 25%}":                                   {0.25, 0.1875},
		"{dist: geometric, p: 0.2}":                                   {5, 20},
		"{dist: binomial, n: 0.07 * 100, p: 0.5}":                     {3.5, 1.75},
		"{dist: poisson, mean: load}":                                 {4, 4},
		"{dist: discrete, values: [1 Gbps, 3 Gbps]}":                  {2000, 1e6},
		"{dist: discrete, values: [1, 2, 10], weights: [5, 3, 2]}":    {3.1, 12.09},
		"{dist: empirical, file: one.txt}":                            {3, 14.0 / 3},
		"{dist: empirical, file: two.csv, column: 2}":                 {2000, 1e6},
		"{dist: empirical, file: two.csv, column: speed, unit: kbps}": {2, 1},
	} {
		d, err := Parse(node(t, text), newScope(), spec.Rate)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if !(math.Abs(d.Mean()-want[0]) <= 1e-7*want[0] && math.Abs(d.Variance()-want[1]) <= 1e-7*want[1]) {
			t.Errorf("%s has mean %v and variance %v, want %v", text, d.Mean(), d.Variance(), want)
		}
	}
}

func TestErrorsGivePlaceCauseAndRemedy(t *testing.T) {
	for _, c := range []struct{ text, at, says string }{
		{"[1, 2]", "[", "discrete"},
		{"Normal(0, 1)", "Normal", "mean and sd"},
		{"lod", "lod", "load"},
		{"{mean: 1}", "{", "dist"},
		{"{dist: weibul, shape: 1}", "weibul", "weibull"},
		{"{dist: exponential, rate: 4, mean: 0.25}", "mean", `"rate" and "mean"`},
		{"{dist: lognormal, mean: 4, sigma: 1}", "sigma", "mean and sd, or mu and sigma"},
		{"{dist: lognormal, mu: 4}", "{", `"sigma" is missing`},
		{"{dist: exponential}", "{", "rate, or mean"},
		{"{dist: gamma, shap: 1, scale: 1}", "shap", "shape"},
		{"{dist: normal, mean: 0, sd: 3 - load}", "3 -", "sd cannot be -1"},
		{"{dist: gamma, shape: 2 Mbps, scale: 1}", "2 M", "Mbps"},
		{"{dist: erlang, k: 2.5, mean: 1}", "2.5", "whole"},
		{"{dist: discrete, values: [1], weights: []}", "[]", "one weight for each"},
		{"{dist: normal, mean: 0, sd: 1, low: 3, high: 2}", "3", "empty"},
		{"{dist: exponential, mean: 1, high: -2}", "-2", "empty"},
		{"{dist: poisson, mean: 1, low: 2}", "2", "continuous"},
		{"{dist: normal, mean: 5, sd: 1, min: 2}", "2", `"low" and "high"`},
		{"{dist: negative_binomial, mean: 4, sd: 1.5}", "1.5", "at least 2"},
		{"{dist: gamma, shape: 2, scale: 1, shift: auto}", "auto", "fitted to a file"},
		{"{dist: normal, file: one.txt, shift: auto}", "auto", "location already"},
		{"{dist: mixture, of: []}", "[]", "at least one"},
		{"{dist: mixture, of: [1, 2], weights: [3]}", "[3]", "one weight for each"},
		{"{dist: mixture, of: [1, {dist: normal, mean: 0, sd: -2}]}", "-2", "normal: sd"},
		{strings.Repeat("{dist: mixture, of: [", 9) + "7" + strings.Repeat("]}", 9), "[7", "8 deep"},
		{"{dist: beta, file: one.txt}", "one.txt", "empirical"},
		{"{dist: empirical, column: 1}", "{", `"file" is missing`},
	} {
		_, err := Parse(node(t, c.text), newScope(), spec.Rate)
		e, ok := errors.AsType[*spec.Error](err)
		if !ok || e.Line != 2 || e.Column != 4+strings.Index(c.text, c.at) || e.Remedy == "" || !strings.Contains(e.Error(), c.says) {
			t.Errorf("%s: got %v, want an error at %q that says %q", c.text, err, c.at, c.says)
		}
	}
}

func TestDataErrorsNameBothFiles(t *testing.T) {
	for text, file := range map[string]string{
		"{dist: empirical, file: absent.csv}":            "absent.csv",
		"{dist: empirical, file: two.csv}":               "two.csv",
		"{dist: empirical, file: two.csv, column: sped}": "two.csv",
	} {
		_, err := Parse(node(t, text), newScope(), spec.Plain)
		if err == nil || !strings.HasPrefix(err.Error(), "study.yaml:2:") || !strings.Contains(err.Error(), file) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestEmpiricalIsShared(t *testing.T) {
	const text = "{dist: empirical, file: one.txt}"
	s := newScope()
	first, err := Parse(node(t, text), s, spec.Plain)
	if err != nil {
		t.Fatal(err)
	}
	if second, _ := Parse(node(t, text), s.With("capacity", 1), spec.Plain); second != first {
		t.Error("the file was read into a second distribution")
	}
}

func TestParseDuration(t *testing.T) {
	for text, negative := range map[string]bool{
		"-1": true, "{dist: uniform, min: -1, max: 0}": true, "{dist: normal, mean: 1, sd: 1, high: 0}": true,
		"0": false, "{dist: normal, mean: -1, sd: 1}": false, "{dist: discrete, values: [-1, 0]}": false,
	} {
		_, err := ParseDuration(node(t, text), newScope())
		if (err != nil) != negative || (negative && !strings.HasPrefix(err.Error(), "study.yaml:2:4: a duration cannot be negative")) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func BenchmarkParse(b *testing.B) {
	n, s := node(b, "{dist: weibull, shape: 4.5, scale: 6 * load, low: 1}"), newScope()
	for b.Loop() {
		if _, err := Parse(n, s, spec.Rate); err != nil {
			b.Fatal(err)
		}
	}
}

func TestOnlyADurationMayHaveARateOfZero(t *testing.T) {
	for _, text := range []string{"{dist: exponential, rate: 0}", "{dist: exponential, rate: -0, low: 5}"} {
		d, err := ParseDuration(node(t, text), newScope())
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		if low, _ := d.Support(); !math.IsInf(low, 1) || d.CDF(math.MaxFloat64) != 0 {
			t.Errorf("%s can end at %v", text, low)
		}
		if _, err := Parse(node(t, text), newScope(), spec.Plain); err == nil || !strings.Contains(err.Error(), "only a duration") {
			t.Errorf("%s as a plain value: %v", text, err)
		}
	}
	for _, text := range []string{"{dist: exponential, rate: 0, high: 5}", "{dist: exponential, rate: -1}", "{dist: exponential, rate: 0, mean: 1}"} {
		if _, err := ParseDuration(node(t, text), newScope()); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}

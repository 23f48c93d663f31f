// Package fitreport analyses one column of measurements: its statistics, whether
// it is random, and how well each family fits it. It writes the analysis as a
// table for people, or as JSON or CSV for programs.
//
// The mathematics is package fit's. Nothing here reads a file.
package fitreport

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/numeric/fit"
	"github.com/croupier-sim/croupier/internal/result"
)

const (
	// Auto stands for every family that can hold the sample.
	Auto = "auto"
	// alpha is the chance of calling a random sample not random.
	alpha = 0.05
)

// A Source says where a sample came from, so that a study can name it again.
type Source struct {
	// File is as the user gave it. Stream is set if it cannot be read twice.
	File   string
	Stream bool
	// Column is as the user gave it, and may be empty.
	Column  string
	Options datafile.Options
	// Shift is a constant that the values hold, on top of each family's.
	Shift fit.Shift
}

// An Analysis is all that is said of a sample. Its JSON is that of the fit command.
type Analysis struct {
	File string `json:"file"`
	// Column is as the user gave it, or else its name in the file. Number counts from 1.
	Column string `json:"column,omitempty"`
	Number int    `json:"column_number"`
	Unit   string `json:"unit,omitempty"`
	N      int    `json:"n"`
	// Skipped counts the rows passed over, and SkippedLines has the first few.
	Skipped      int   `json:"skipped"`
	SkippedLines []int `json:"skipped_lines"`

	Mean   result.Number `json:"mean"`
	SD     result.Number `json:"sd"`
	Min    result.Number `json:"min"`
	Median result.Number `json:"median"`
	Max    result.Number `json:"max"`
	// Step is what the tests take the values to be rounded to, or 0.
	Step float64 `json:"step,omitempty"`

	// A test is nil exactly when its reason is set, here and in a Fit.
	Runs       *Runs  `json:"runs_test"`
	RunsReason string `json:"runs_test_reason,omitempty"`
	// Fits has at least one entry, and the lowest AIC first.
	Fits    []Fit     `json:"fits"`
	LeftOut []LeftOut `json:"left_out"`

	Warnings []Warning `json:"warnings"`
	// Paste is the distribution to use, as one line of a study.
	Paste string `json:"paste"`

	// Sample holds the values themselves.
	Sample fit.Sample `json:"-"`
	// verdict introduces Paste in the table.
	verdict string
}

// Runs is the outcome of the runs test.
type Runs struct {
	Z float64 `json:"z"`
	P float64 `json:"p"`
}

// ChiSquare is the outcome of Pearson's test.
type ChiSquare struct {
	Statistic float64 `json:"statistic"`
	DF        int     `json:"df"`
	P         float64 `json:"p"`
}

// KS is the outcome of the Kolmogorov–Smirnov test.
type KS struct {
	Statistic float64 `json:"statistic"`
	P         float64 `json:"p"`
}

// A Fit is one family's estimate and its tests.
type Fit struct {
	Dist            string                 `json:"dist"`
	Params          result.Object[float64] `json:"params"`
	LogLikelihood   float64                `json:"log_likelihood"`
	AIC             float64                `json:"aic"`
	ChiSquare       *ChiSquare             `json:"chi_square"`
	ChiSquareReason string                 `json:"chi_square_reason,omitempty"`
	KS              *KS                    `json:"ks"`
	KSReason        string                 `json:"ks_reason,omitempty"`
	// Rejected is set if either test rejects the fit, each at its own level.
	Rejected bool `json:"rejected"`

	// Estimate is the distribution itself.
	Estimate *fit.Fit `json:"-"`
}

// LeftOut is a family that cannot hold the sample.
type LeftOut struct {
	Dist   string `json:"dist"`
	Reason string `json:"reason"`
}

// A Warning is a doubt about the sample or its fits, and what to do about it.
type Warning struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// Analyse fits a family, one of fit.Families or Auto, to the first column of
// rows. An error is the sample's fault, and names the file and a line.
func Analyse(source Source, rows *datafile.Selection, family string) (*Analysis, error) {
	values, origin := rows.Numbers[0], rows.Columns[0]
	sample, estimates, leftOut, err := estimate(rows, family, source.Shift)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source.File, err)
	}
	sums := sample.Sums
	a := &Analysis{
		File: source.File, Column: cmp.Or(source.Column, origin.Name), Number: origin.Number, Unit: origin.Unit, N: len(values),
		Skipped: rows.Skipped.Count, SkippedLines: append([]int{}, rows.Skipped.Lines...),
		Mean: result.Number(sums.Mean()), SD: result.Number(sums.SD()),
		Min: result.Number(sums.Min()), Median: result.Number(sample.Quantile(0.5)), Max: result.Number(sums.Max()),
		Fits: make([]Fit, len(estimates)), LeftOut: leftOut, Sample: sample, Step: sample.Step(),
	}
	if family == "negative_binomial" {
		a.Step = 0 // Counts are whole by nature, not by rounding.
	}
	// Each family has a stream of its own, so the order of work changes nothing.
	var tests sync.WaitGroup
	judged := make([]fit.Judgement, len(estimates))
	for i, e := range estimates {
		tests.Go(func() {
			judged[i] = sample.Judge(e, true)
			a.Fits[i] = tested(judged[i])
		})
	}
	runs := sample.Runs()
	if a.RunsReason = runs.Why; runs.Why == "" {
		a.Runs = &Runs{runs.Statistic, runs.P}
	}
	tests.Wait()
	best := judged[0]
	if family == Auto {
		best = sample.Choose(estimates, func(f *fit.Fit) fit.Judgement { return judged[slices.Index(estimates, f)] })
	}
	a.Warnings = []Warning{}
	for _, message := range rows.Warnings {
		a.Warnings = append(a.Warnings, Warning{"reading", message})
	}
	a.advise(source, family, slices.Index(estimates, best.Fit), best.Doubt)
	return a, nil
}

func estimate(rows *datafile.Selection, family string, shift fit.Shift) (sample fit.Sample, _ []*fit.Fit, _ []LeftOut, _ error) {
	values, leftOut := rows.Numbers[0], []LeftOut{}
	cause := func(e *fit.SampleError) string {
		return fmt.Sprintf("%s (first at line %d)", e.Cause, rows.Lines[e.First])
	}
	refusal := func(e *fit.SampleError) error { return fmt.Errorf("%s; %s", cause(e), e.Remedy) }
	if err := fit.CheckSample(values); err != nil {
		return sample, nil, nil, refusal(err)
	}
	if err := shift.Check(family); err != nil {
		return sample, nil, nil, err
	}
	sample = fit.NewSample(values)
	sample.Shift = shift
	if family != Auto {
		one, err := sample.Estimate(family)
		if err != nil {
			return sample, nil, nil, refusal(err)
		}
		return sample, []*fit.Fit{one}, leftOut, nil
	}
	ranked, faults := sample.Rank()
	if len(ranked) == 0 {
		return sample, nil, nil, errors.New("no family can be fitted to values of this size or spread; change their unit")
	}
	for _, name := range fit.Families() {
		if fault := faults[name]; fault != nil {
			leftOut = append(leftOut, LeftOut{name, cause(fault)})
		}
	}
	return sample, ranked, leftOut, nil
}

func tested(j fit.Judgement) Fit {
	e, chi, ks := j.Fit, j.ChiSquare, j.KS
	f := Fit{
		Dist: e.Family, LogLikelihood: e.LogLikelihood, AIC: e.AIC(), Estimate: e,
		ChiSquareReason: chi.Why, KSReason: ks.Why, Rejected: j.Rejected(),
	}
	for i, name := range e.Names {
		f.Params = append(f.Params, result.Member[float64]{Name: name, Value: e.Values[i]})
	}
	if chi.Why == "" {
		f.ChiSquare = &ChiSquare{chi.Statistic, chi.DF, chi.P}
	}
	if ks.Why == "" {
		f.KS = &KS{ks.Statistic, ks.P}
	}
	return f
}

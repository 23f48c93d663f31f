package distspec

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/fit"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// auto stands for whichever family fits a sample best.
const auto = "auto"

// A Sample is measured values, in the order and unit of their file. Its address
// is its identity, so make each one once a study, with spec.Memo.
type Sample struct {
	// Label tells it from others in the file, as in `column "rate"`. It may be empty.
	File, Label string
	// Unit is set when the file's format fixes it.
	Unit   string
	Values []float64
	Lines  []int
}

func (s *Sample) String() string {
	if s.Label == "" {
		return s.File
	}
	return s.File + ", " + s.Label
}

// A scaled is a sample, or a resample of it, in its variable's unit.
type scaled struct {
	*Sample
	factor   float64
	resample resample
}

func (s scaled) values() []float64 {
	measured := s.Values
	if s.resample.number > 0 {
		measured = s.resample.of(s.Sample)
	}
	values := make([]float64, len(measured))
	vec.MulScalar(values, measured, s.factor)
	return values
}

// FitSample fits a family to a sample, as Parse does for a family with a file.
// The map f gives the unit, low and high, and its file is the place of errors.
func FitSample(f spec.Fields, s *spec.Scope, q spec.Quantity, sample *Sample, family string) (random.Distribution, error) {
	a := arguments{Fields: f, scope: s, quantity: q}
	d, err := a.fit(sample, family)
	return d, a.placed(family, err)
}

// fromFile is the form that takes its values from a column of a file.
func fromFile(build func(arguments, *Sample) (random.Distribution, error)) form {
	return form{
		required: []string{"file"},
		optional: slices.Concat([]string{"column", "unit"}, dataspec.Keys[1:]),
		build: func(a arguments) (random.Distribution, error) {
			sample, err := a.column()
			if err != nil {
				return nil, err
			}
			return build(a, sample)
		},
	}
}

// column returns the same sample however its column is named.
func (a arguments) column() (*Sample, error) {
	type key[T any] struct {
		table  *datafile.Table
		column T
	}
	path, table, err := dataspec.Open(a.Node, a.scope)
	if err != nil {
		return nil, err
	}
	name, place := "", a.Get("file")
	if a.Has("column") {
		place = a.Get("column")
		if name, err = place.Text(a.scope); err != nil {
			return nil, err
		}
	}
	table = table.Having(name)
	index, err := spec.Memo(a.scope, key[string]{table, name}, func() (int, error) { return table.Find(name) })
	if err != nil {
		return nil, place.Wrap(err)
	}
	sample, err := spec.Memo(a.scope, key[int]{table, index}, func() (*Sample, error) {
		rows, err := table.Numbers(name)
		if err != nil {
			return nil, err
		}
		dataspec.Tell(a.scope, path, rows)
		return &Sample{File: path, Label: columnLabel(table.Names(), index), Unit: table.Unit, Values: rows.Numbers[0], Lines: rows.Lines}, nil
	})
	return sample, a.Get("file").Wrap(err)
}

func columnLabel(names []string, index int) string {
	switch {
	case len(names) < 2:
		return ""
	case names[index] == "":
		return fmt.Sprintf("column %d", index+1)
	}
	return fmt.Sprintf("column %q", names[index])
}

func (a arguments) scale(sample *Sample) (scaled, error) {
	unit := a.Get("unit")
	factor, err := unit.Unit(a.scope, a.quantity)
	if err == nil && factor != 1 && sample.Unit != "" {
		err = unit.Errorf("the values of %s are in %s already", sample.File, sample.Unit).Hint(`remove "unit"`)
	}
	return scaled{Sample: sample, factor: factor}, err
}

func empirical(a arguments, sample *Sample) (random.Distribution, error) {
	s, err := a.scale(sample)
	if err != nil {
		return nil, err
	}
	if b, ok := a.scope.Carried().(*bootstrap); ok {
		s.resample = b.resample
	}
	return a.drawFrom(s, math.Inf(-1), math.Inf(1))
}

// drawFrom draws from the values between low and high. All the points and links
// that take a whole sample share one copy of it.
func (a arguments) drawFrom(s scaled, low, high float64) (random.Distribution, error) {
	whole, err := spec.Memo(a.scope, s, func() (random.Distribution, error) { return random.Empirical(s.values()) })
	if err != nil {
		return nil, a.Get("file").Wrap(err)
	}
	if least, most := whole.Support(); low <= least && most <= high {
		return whole, nil
	}
	kept := slices.DeleteFunc(s.values(), func(x float64) bool { return x < low || x > high })
	if len(kept) == 0 {
		return nil, a.Errorf("%s is to be resampled, but has no value between low and high", s).Hint("widen the range")
	}
	return random.Empirical(kept)
}

// fit returns the fitted distribution, truncated, or else the sample's own
// values if the point's trial has said so.
func (a arguments) fit(sample *Sample, family string) (random.Distribution, error) {
	type key struct {
		scaled
		family string
		shift  fit.Shift
	}
	s, err := a.scale(sample)
	if err != nil {
		return nil, err
	}
	low, high, err := a.bounds()
	if err != nil {
		return nil, err
	}
	shift, err := a.fittedShift(family)
	if err != nil {
		return nil, err
	}
	low, high = low+shift.By, high+shift.By // They bound the values before a shift that is given.
	fitted, err := spec.Memo(a.scope, key{s, family, shift}, func() (*Fitted, error) { return s.estimate(family, shift) })
	if err != nil {
		return nil, a.Get("file").Wrap(err)
	}
	if trial, ok := a.scope.Carried().(*Trial); ok && trial.enter(fitted, a.Get("file")) {
		return a.drawFrom(s, low, high)
	}
	if b, ok := a.scope.Carried().(*bootstrap); ok {
		s.resample = b.resample
		if b.drawnFrom[fitted] {
			return a.drawFrom(s, low, high)
		}
		return a.refit(s, fitted.Fit, low, high)
	}
	return random.Truncate(fitted.Fit.Distribution, low, high)
}

// fittedShift reads the shift that a sample's values hold.
func (a arguments) fittedShift(family string) (shift fit.Shift, err error) {
	n := a.Get("shift")
	shift.Auto = n.Is(auto)
	if fault := shift.Check(family); fault != nil {
		return shift, n.Errorf("%s", fault.Cause).Hint("%s", fault.Remedy)
	}
	if !shift.Auto {
		shift.By, err = a.numberOr("shift", 0)
	}
	return shift, err
}

func (s scaled) estimate(family string, shift fit.Shift) (*Fitted, error) {
	sample, judged, fault := bestFit(family, shift, s.values())
	if fault != nil {
		return nil, &spec.Error{Cause: fmt.Sprintf("%s: %s (the first is on line %d)", s, fault.Cause, s.Lines[fault.First]), Remedy: fault.Remedy}
	}
	f := &Fitted{Sample: s.Sample, Fit: judged.Fit, Runs: sample.Runs(), ChiSquare: judged.ChiSquare, KS: judged.KS, Doubt: judged.Doubt}
	f.decisive = f.ChiSquare
	if sample.Step() > 0 {
		f.decisive.P = max(f.decisive.P, sample.ChiSquare(f.Fit).P)
	}
	return f, nil
}

func bestFit(family string, shift fit.Shift, values []float64) (sample fit.Sample, _ fit.Judgement, _ *fit.SampleError) {
	if fault := fit.CheckSample(values); fault != nil {
		return sample, fit.Judgement{}, fault
	}
	sample = fit.NewSample(values)
	sample.Shift = shift
	judge := func(f *fit.Fit) fit.Judgement { return sample.Judge(f, false) }
	if family != auto {
		f, fault := sample.Estimate(family)
		if fault != nil {
			return sample, fit.Judgement{}, fault
		}
		return sample, judge(f), nil
	}
	fits, leftOut := sample.Rank()
	if len(fits) == 0 {
		// The normal holds any value, so its reason is one that all share.
		return sample, fit.Judgement{}, leftOut["normal"]
	}
	return sample, sample.Choose(fits, judge), nil
}

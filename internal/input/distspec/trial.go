package distspec

import (
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/fit"
)

// level bounds the chance that a point's tests reject any sample wrongly.
const level = 0.05

// A Fitted is a sample with one family's fit and its tests. Points share it.
type Fitted struct {
	Sample              *Sample
	Fit                 *fit.Fit
	Runs, ChiSquare, KS fit.Test
	// Doubt, if set, says how the fit misstates the sample.
	Doubt string
	// decisive is the chi-square test that on_reject acts on. Rounding is inferred,
	// so a fit must fail both with it and without.
	decisive fit.Test
}

// A Verdict is what one point makes of a fit.
type Verdict struct {
	*Fitted
	NotRandom, PoorFit bool
	// FailsChiSquare and FailsKS are the fit command's verdicts, with its levels
	// shared among the point's fits. Without PoorFit they only warn.
	FailsChiSquare, FailsKS bool
	// Resampled means that the model draws the sample's own values instead.
	Resampled bool
}

// Rejected reports whether on_reject applies.
func (v Verdict) Rejected() bool { return v.NotRandom || v.PoorFit }

// A Trial judges together all the fits of one point's model, and so needs to
// know nothing of other points. The zero value is ready, for one thread.
type Trial struct {
	// Verdicts are in order of first use, and Places says where that was.
	Verdicts []Verdict
	Places   []*spec.Node
	index    map[*Fitted]int
}

// Run calls build, and judges the fits that it read through its scope. With
// resample, it builds again with the rejected samples' values for their fits.
// A rejected fit may be why a build failed, so that too is tried again.
func (t *Trial) Run(s *spec.Scope, resample bool, build func(*spec.Scope) error) error {
	s = s.Carrying(t)
	for {
		err := build(s)
		t.judge()
		// Verdicts change only when a build meets a new fit, so this ends.
		settled := true
		for i := range t.Verdicts {
			if v := &t.Verdicts[i]; resample && v.Resampled != v.Rejected() {
				v.Resampled, settled = v.Rejected(), false
			}
		}
		if settled {
			return err
		}
	}
}

// enter adds a fit, and reports whether its sample is to be resampled.
func (t *Trial) enter(f *Fitted, place *spec.Node) bool {
	if i, ok := t.index[f]; ok {
		return t.Verdicts[i].Resampled
	}
	if t.index == nil {
		t.index = map[*Fitted]int{}
	}
	t.index[f] = len(t.Verdicts)
	t.Verdicts, t.Places = append(t.Verdicts, Verdict{Fitted: f}), append(t.Places, place)
	return false
}

// judge applies Holm's method to a runs test for each sample, and a chi-square
// test for each family fitted to it.
func (t *Trial) judge() {
	if len(t.Verdicts) == 0 {
		return
	}
	type key struct {
		sample *Sample
		family string // empty for the runs test
		shift  fit.Shift
	}
	var tests []fit.Test
	index := map[key]int{}
	add := func(k key, test fit.Test) {
		if _, ok := index[k]; !ok {
			index[k], tests = len(tests), append(tests, test)
		}
	}
	fits := 0.0
	for _, v := range t.Verdicts {
		if _, ok := index[key{v.Sample, v.Fit.Family, v.Fit.Shift}]; !ok {
			fits++
		}
		add(key{sample: v.Sample}, v.Runs)
		add(key{v.Sample, v.Fit.Family, v.Fit.Shift}, v.decisive)
	}
	rejects := fit.Holm(tests, level)
	for i := range t.Verdicts {
		v := &t.Verdicts[i]
		v.NotRandom, v.PoorFit = rejects[index[key{sample: v.Sample}]], rejects[index[key{v.Sample, v.Fit.Family, v.Fit.Shift}]]
		v.FailsChiSquare, v.FailsKS = v.PoorFit || v.ChiSquare.Rejects(fit.ChiSquareLevel/fits), v.KS.Rejects(fit.KSLevel/fits)
	}
}

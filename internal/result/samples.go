package result

import (
	"fmt"
	"strings"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A SampleFit is a distribution that the study fitted to a file, with its tests.
type SampleFit struct {
	File string `json:"file"`
	// Sample tells it from others in the file. It may be empty.
	Sample string         `json:"sample"`
	N      uint64         `json:"n"`
	Dist   string         `json:"dist"`
	Params Object[Number] `json:"params"`
	// The statistic of the runs test is z.
	Runs      SampleTest `json:"runs_test"`
	ChiSquare SampleTest `json:"chi_square"`
	// Resampled means that the model drew the sample's own values instead.
	Resampled bool `json:"resampled"`
}

// A SampleTest is one test of a sample. P is before Holm's correction, and
// Rejected after it. One that could not be made has a Reason and no numbers.
type SampleTest struct {
	Statistic Number `json:"statistic"`
	DF        uint32 `json:"df,omitempty"`
	P         Number `json:"p"`
	Rejected  bool   `json:"rejected"`
	Reason    string `json:"reason,omitempty"`
}

// SampleFits returns a plan's fits. It never returns nil.
func SampleFits(plan *pb.Plan) []SampleFit {
	fits := make([]SampleFit, len(plan.GetFits()))
	for i, f := range plan.GetFits() {
		fits[i] = SampleFit{
			File: f.GetFile(), Sample: f.GetLabel(), N: f.GetN(), Dist: f.GetFamily(),
			Runs: sampleTest(f.GetRuns()), ChiSquare: sampleTest(f.GetChiSquare()), Resampled: f.GetResampled(),
		}
		for _, p := range f.GetParams() {
			fits[i].Params = append(fits[i].Params, Member[Number]{p.GetName(), Number(p.GetValue())})
		}
	}
	return fits
}

func sampleTest(t *pb.SampleTest) SampleTest {
	if t.GetNotMade() != "" {
		return SampleTest{Statistic: None(), P: None(), Reason: t.GetNotMade()}
	}
	return SampleTest{Statistic: Number(t.GetStatistic()), DF: t.GetDf(), P: Number(t.GetP()), Rejected: t.GetRejected()}
}

// Rejected reports whether either test failed.
func (f SampleFit) Rejected() bool { return f.Runs.Rejected || f.ChiSquare.Rejected }

// Name gives the file, and the sample within it.
func (f SampleFit) Name() string {
	if f.Sample == "" {
		return f.File
	}
	return f.File + ", " + f.Sample
}

// Outcome words the fit and its tests.
func (f SampleFit) Outcome() string {
	params := make([]string, len(f.Params))
	for i, p := range f.Params {
		params[i] = fmt.Sprintf("%s %.5g", p.Name, float64(p.Value))
	}
	text := fmt.Sprintf("%s(%s), n %d; runs %s; chi-square %s", f.Dist, strings.Join(params, ", "), f.N, f.Runs.outcome(), f.ChiSquare.outcome())
	if f.Resampled {
		text += "; resampled instead"
	}
	return text
}

func (t SampleTest) outcome() string {
	switch {
	case t.Reason != "":
		return "not tested (" + t.Reason + ")"
	case t.Rejected:
		return fmt.Sprintf("p %.2g, rejected", float64(t.P))
	}
	return fmt.Sprintf("p %.2g", float64(t.P))
}

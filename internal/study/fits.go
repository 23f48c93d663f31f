package study

import (
	"fmt"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/fit"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const waysOn = `to go on, add one of these lines at the top level of the study:
    on_reject: empirical   # draw from a rejected sample's own values, in place of its fit
    on_reject: warn        # use the fit all the same, with a warning in the result`

// buildModel builds a point's model, and applies on_reject to its fits.
func (s *Study) buildModel(p *point, scope *spec.Scope) error {
	var trial distspec.Trial
	err := trial.Run(scope, s.onReject == "empirical", func(scope *spec.Scope) (err error) {
		p.model, err = s.kind.Build(s.root.Get("model"), scope)
		return err
	})
	if err != nil {
		return err
	}
	if s.onReject == "stop" {
		if err := refusal(&trial); err != nil {
			return err
		}
	}
	p.fits, p.description = trial.Verdicts, p.model.Describe()
	if s.dataUncertainty {
		p.resample = s.resampler(scope, trial.Verdicts)
	}
	return nil
}

// refusal names the first few rejected samples, or is nil when there are none.
func refusal(trial *distspec.Trial) error {
	const mostNamed = 5
	var (
		place     *spec.Node
		lines     []string
		notRandom bool
	)
	for i, v := range trial.Verdicts {
		if !v.Rejected() {
			continue
		}
		if place == nil {
			place = trial.Places[i]
		}
		lines, notRandom = append(lines, rejection(v)), notRandom || v.NotRandom
	}
	if place == nil {
		return nil
	}
	if len(lines) > mostNamed {
		lines = append(lines[:mostNamed], fmt.Sprintf("and %d more", len(lines)-mostNamed))
	}
	if notRandom {
		lines = append(lines, "real throughput traces usually fail the runs test, as each value is close to the last (autocorrelation)")
	}
	return place.Errorf("%s", strings.Join(lines, "\n  ")).Hint(waysOn)
}

func rejection(v distspec.Verdict) string {
	var faults []string
	if v.NotRandom {
		faults = append(faults, runsFault(v))
	}
	if v.PoorFit {
		faults = append(faults, chiSquareFault(v))
	}
	return fmt.Sprintf("%s: %s", v.Sample, strings.Join(faults, ", and "))
}

func runsFault(v distspec.Verdict) string {
	return fmt.Sprintf("the sample is not random by the runs test (z = %.3g, p = %.2g)", v.Runs.Statistic, v.Runs.P)
}

func chiSquareFault(v distspec.Verdict) string {
	return fmt.Sprintf("%s is a poor fit by the chi-square test (p = %.2g)", v.Fit.Family, v.ChiSquare.P)
}

// fitFault is the gravest thing to be said against a fit, if there is any.
func fitFault(v distspec.Verdict) string {
	const wayOn = "; compare the families with `croupier fit`, or draw from the values with dist: empirical"
	switch {
	case v.FailsChiSquare:
		return chiSquareFault(v)
	case v.FailsKS:
		return fmt.Sprintf("%s is a poor fit by the Kolmogorov–Smirnov test (distance %.2g, p = %.2g)", v.Fit.Family, v.KS.Statistic, v.KS.P) + wayOn
	case v.Doubt != "":
		return v.Doubt + wayOn
	}
	return ""
}

// fitWarnings are those of a point that uses a fit. Resampling mends a poor fit,
// but its draws are still independent where the measurements were not.
func fitWarnings(v distspec.Verdict) (warnings []engine.Warning) {
	if v.NotRandom {
		warnings = append(warnings, engine.Warning{
			Code: "not_random", Message: fmt.Sprintf("%s: %s, but the model's draws are independent", v.Sample, runsFault(v)),
		})
	}
	if fault := fitFault(v); fault != "" && !v.Resampled {
		warnings = append(warnings, engine.Warning{Code: "poor_fit", Message: fmt.Sprintf("%s: %s", v.Sample, fault)})
	}
	return warnings
}

// A fitTable lists each fit once for each verdict on it, in order of first use.
type fitTable struct {
	list []*pb.SampleFit
	// warnings are shared by all the points that reach a verdict.
	warnings map[distspec.Verdict][]*pb.Warning
}

// add enters a point's fits, and returns their warnings.
func (t *fitTable) add(verdicts []distspec.Verdict) (warnings []*pb.Warning) {
	for _, v := range verdicts {
		if _, known := t.warnings[v]; !known {
			t.list, t.warnings[v] = append(t.list, plannedFit(v)), plannedWarnings(fitWarnings(v))
		}
		warnings = append(warnings, t.warnings[v]...)
	}
	return warnings
}

func plannedFit(v distspec.Verdict) *pb.SampleFit {
	test := func(t fit.Test, rejected bool) *pb.SampleTest {
		return &pb.SampleTest{Statistic: t.Statistic, P: t.P, Df: uint32(t.DF), NotMade: t.Why, Rejected: rejected}
	}
	planned := &pb.SampleFit{
		File: v.Sample.File, Label: v.Sample.Label, N: uint64(len(v.Sample.Values)), Family: v.Fit.Family,
		Runs: test(v.Runs, v.NotRandom), ChiSquare: test(v.ChiSquare, v.PoorFit), Resampled: v.Resampled,
	}
	for i, name := range v.Fit.Names {
		planned.Params = append(planned.Params, &pb.FittedParam{Name: name, Value: v.Fit.Values[i]})
	}
	return planned
}

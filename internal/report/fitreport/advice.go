package fitreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

const (
	// In a largeSample the tests find departures too small to matter to most studies.
	largeSample = 1000
	// A fit that is within closeDistance of the sample's distribution function is close.
	closeDistance = 0.02
	// negligible is a chance that no study runs long enough to meet.
	negligible = 1e-15
)

// advise adds the warnings, and the line to paste: the fit of some rank, which a
// study would take too, or else the values themselves if it is rejected.
func (a *Analysis) advise(source Source, family string, rank int, doubt string) {
	if a.Runs != nil && a.Runs.P <= alpha {
		a.Warnings = append(a.Warnings, Warning{"not_random", a.notRandom()})
	}
	best := &a.Fits[rank]
	if !best.Rejected {
		if doubt != "" {
			a.Warnings = append(a.Warnings, Warning{"poor_fit", "The tails may be wrong: " + doubt + ". If they matter, measure more, or draw from the values with dist: empirical."})
		}
		a.choose(best, a.standing(rank))
		return
	}
	a.Warnings = append(a.Warnings, Warning{"poor_fit", a.poorFit(family)})
	switch {
	case family != Auto:
		a.choose(best, "The line below is that fit all the same.")
	case source.Stream:
		a.choose(best, fmt.Sprintf("A study cannot read a pipe, so the line below is %s, the best of them.", best.Dist))
	default:
		a.verdict = "The line below draws from the values themselves. Its path counts from the study's folder."
		a.Paste = source.empirical()
	}
}

func (a *Analysis) notRandom() string {
	const wayOn = " The line below is not tested again. A study that fits the file itself may stop, " +
		"unless it has on_reject: warn (keep the fit) or on_reject: empirical (draw from the values)."
	descending := func(x, y float64) int { return cmp.Compare(y, x) }
	switch values := a.Sample.Values; {
	case slices.IsSorted(values) || slices.IsSortedFunc(values, descending):
		return "The sample is not random: its values are in order of size. " +
			"If they were sorted after they were measured, the fits are unharmed." + wayOn
	case a.Runs.Z < 0:
		return "The sample is not random: high and low values come in spells, as with a trend or a changing load. " +
			"The fits' p-values are then too low, and a study's independent draws will lack the spells. " +
			"Measure at longer intervals, or go on knowing that." + wayOn
	default:
		return "The sample is not random: high and low values alternate too regularly. " +
			"Look for two kinds of row in the file, and fit each alone, or go on knowing that." + wayOn
	}
}

func (a *Analysis) poorFit(family string) string {
	text := "Nothing fits: the tests reject every family. Draw from the values with dist: empirical, " +
		"or split the sample if it mixes different conditions."
	if family != Auto {
		text = fmt.Sprintf("The tests reject %s: it does not fit. Leave out --dist to try every family, "+
			"or draw from the values with dist: empirical.", family)
	}
	if best := a.Fits[0]; a.N >= largeSample && best.KS != nil && best.KS.Statistic < closeDistance {
		text += fmt.Sprintf(" So many values show up small faults: %s is never more than %.2g out in probability, which may be close enough.",
			best.Dist, best.KS.Statistic)
	}
	return text
}

// standing describes the fit of some rank, which no test has rejected.
func (a *Analysis) standing(rank int) string {
	f := a.Fits[rank]
	switch {
	case f.ChiSquare == nil && f.KS == nil:
		return fmt.Sprintf("The line below is %s, which could not be tested.", f.Dist)
	case f.ChiSquare == nil:
		return fmt.Sprintf("The tests do not reject %s, but so few values can rule little out.", f.Dist)
	case len(a.Fits) == 1:
		return fmt.Sprintf("The tests do not reject %s.", f.Dist)
	case rank == 0:
		return fmt.Sprintf("The best fit is %s, and the tests do not reject it.", f.Dist)
	case slices.ContainsFunc(a.Fits[:rank], func(f Fit) bool { return !f.Rejected }):
		return fmt.Sprintf("The best fit is %s, and the tests do not reject it. A lower AIC is not enough for a family "+
			"that ends at the sample's extremes, claims a long tail, or cannot hold zeros.", f.Dist)
	default:
		return fmt.Sprintf("The best fit that the tests do not reject is %s.", f.Dist)
	}
}

func (a *Analysis) choose(f *Fit, verdict string) {
	fields := []string{"dist: " + f.Dist}
	for _, p := range f.Params {
		fields = append(fields, p.Name+": "+a.Rounded(p.Value))
	}
	// A negative duration would fail a study.
	if low, _ := f.Estimate.Support(); a.Min >= 0 && low < 0 && f.Estimate.CDF(0) > negligible && f.Dist != "negative_binomial" {
		bound := "0"
		if last := f.Params[len(f.Params)-1]; last.Name == "shift" {
			bound = a.Rounded(-last.Value) // A study truncates before it shifts.
		}
		fields = append(fields, "low: "+bound)
		verdict += " It is cut off at 0, as no value is negative."
	}
	a.verdict, a.Paste = verdict, flowMap(fields)
}

// Rounded gives six digits, and one more for each that the values have in common,
// so that rounding moves a distribution by only a small part of its spread.
func (a *Analysis) Rounded(x float64) string {
	digits := 6
	for shared := math.Abs(float64(a.Mean / a.SD)); shared >= 10 && digits < 17; shared /= 10 {
		digits++
	}
	text := strconv.FormatFloat(x, 'g', digits, 64)
	if size := math.Abs(x); size >= 1 && size < 1e15 {
		x, _ = strconv.ParseFloat(text, 64) // It was just formatted.
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return text
}

func (s Source) empirical() string {
	fields := []string{"dist: empirical"}
	for _, setting := range [][2]string{
		{"file", s.File}, {"column", s.Column}, {"decimal", s.Options.Decimal}, {"dates", s.Options.Dates}, {"sheet", s.Options.Sheet},
		{"durations", s.Options.Durations}, {"header", s.Options.Header}, {"encoding", s.Options.Encoding},
	} {
		if setting[1] != "" {
			fields = append(fields, setting[0]+": "+scalar(setting[1]))
		}
	}
	if s.Options.Missing != "" {
		var values []string
		for value := range strings.SplitSeq(s.Options.Missing, "\n") {
			values = append(values, scalar(value))
		}
		fields = append(fields, "missing: ["+strings.Join(values, ", ")+"]")
	}
	return flowMap(fields)
}

func flowMap(fields []string) string { return "{" + strings.Join(fields, ", ") + "}" }

var (
	plainScalar = lazy.Regexp(`^([1-9]\d{0,8}|(\.{0,2}/)*[\pL_][\pL\d_./-]*)$`)
	yamlWord    = lazy.Regexp(`^(?i:null|true|false)$`)
)

// scalar writes text so that a study reads it back. Go's escapes are YAML's too,
// and leave nothing that a terminal would act on.
func scalar(text string) string {
	if plainScalar().MatchString(text) && !yamlWord().MatchString(text) {
		return text
	}
	return strconv.Quote(strings.ReplaceAll(text, "${", "$${"))
}

// Verdict says in a sentence why Paste was chosen.
func (a *Analysis) Verdict() string { return a.verdict }

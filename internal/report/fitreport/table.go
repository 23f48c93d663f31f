package fitreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/croupier-sim/croupier/internal/numeric/fit"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/text/safe"
	"github.com/croupier-sim/croupier/internal/text/words"
)

const (
	proseWidth = 100 // longer lines are hard to read, whatever the screen
	absent     = "-"
)

// table ends with the line to paste, alone and uncut.
func (a *Analysis) table(width int) string {
	width = min(cmp.Or(width, proseWidth), proseWidth)
	blocks := []string{a.summary(), a.ranking()}
	if notes := a.Notes(); len(notes) > 0 {
		blocks = append(blocks, paragraphs(width, notes...))
	}
	for _, w := range a.Warnings {
		blocks = append(blocks, paragraphs(width, w.Message))
	}
	blocks = append(blocks, paragraphs(width, a.verdict, "To paste into a study:")+"  "+a.Paste+"\n")
	return strings.Join(blocks, "\n")
}

func (a *Analysis) summary() string {
	title := a.File
	if a.Column != "" {
		title += ", column " + a.Column
	} else if a.Number > 1 {
		title += fmt.Sprint(", column ", a.Number)
	}
	title += fmt.Sprintf(": %d values", a.N)
	if a.Unit != "" {
		title += " in " + a.Unit
	}
	if a.Skipped > 0 {
		title += fmt.Sprintf(", %d skipped", a.Skipped)
	}
	figure := func(x result.Number) string {
		if !x.Valid() {
			return absent
		}
		return a.Rounded(float64(x))
	}
	runs := "not made"
	if a.Runs != nil {
		runs = fmt.Sprintf("z %.2f, p %s", a.Runs.Z, Probability(a.Runs.P))
	}
	return fmt.Sprintf("%s\nmean %s, sd %s, min %s, median %s, max %s\nruns test: %s\n",
		safe.Text(title, ""), figure(a.Mean), figure(a.SD), figure(a.Min), figure(a.Median), figure(a.Max), runs)
}

func (a *Analysis) ranking() string {
	rows := "dist\tparameters\tAIC\tchi-square p\tKS\tKS p\tverdict\n"
	for _, f := range a.Fits {
		var params []string
		for _, p := range f.Params {
			params = append(params, p.Name+" "+a.Rounded(p.Value))
		}
		chi, distance, ks, verdict := absent, absent, absent, "not tested"
		if f.ChiSquare != nil {
			chi, verdict = Probability(f.ChiSquare.P), "passes"
		}
		if f.KS != nil {
			distance, ks, verdict = fmt.Sprintf("%.4f", f.KS.Statistic), Probability(f.KS.P), "passes"
		}
		if f.Rejected {
			verdict = "rejected"
		}
		rows += fmt.Sprintf("%s\t%s\t%.1f\t%s\t%s\t%s\t%s\n", f.Dist, strings.Join(params, ", "), f.AIC, chi, distance, ks, verdict)
	}
	var out strings.Builder
	columns := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	// A Builder takes all that it is given.
	_, _ = columns.Write([]byte(rows))
	_ = columns.Flush()
	return out.String()
}

// Probability writes a p-value to three decimals.
func Probability(p float64) string {
	if p < 0.001 {
		return "<0.001"
	}
	return fmt.Sprintf("%.3f", p)
}

// borderline reports whether a fit passes that one test alone would reject.
func (f Fit) borderline() bool {
	return !f.Rejected && (f.ChiSquare != nil && f.ChiSquare.P <= alpha || f.KS != nil && f.KS.P <= alpha)
}

// Notes explains a surprising verdict, and why a family or a test is missing.
func (a *Analysis) Notes() []string {
	var notes []string
	if slices.ContainsFunc(a.Fits, Fit.borderline) {
		notes = append(notes, fmt.Sprintf("A fit has two tests, so it takes a chi-square p of %g or less, or a KS p of %g or less, to reject it.", fit.ChiSquareLevel, fit.KSLevel))
	}
	if a.Step > 0 {
		notes = append(notes, fmt.Sprintf("The values are in steps of %.6g, and the tests allow for that rounding. "+
			"The fits follow the values as written: if those were rounded down, add half a step to each.", a.Step))
	}
	for _, l := range a.LeftOut {
		notes = append(notes, "Left out: "+l.Reason+".")
	}
	if a.Runs == nil {
		notes = append(notes, "No runs test: "+a.RunsReason+".")
	}
	notes = append(notes, a.untested("chi-square", func(f Fit) string { return f.ChiSquareReason })...)
	return append(notes, a.untested("KS", func(f Fit) string { return f.KSReason })...)
}

func (a *Analysis) untested(test string, reasonOf func(Fit) string) []string {
	var reasons, notes []string
	families := map[string][]string{}
	for _, f := range a.Fits {
		if reason := reasonOf(f); reason != "" {
			if !slices.Contains(reasons, reason) {
				reasons = append(reasons, reason)
			}
			families[reason] = append(families[reason], f.Dist)
		}
	}
	for _, reason := range reasons {
		notes = append(notes, fmt.Sprintf("No %s test of %s: %s.", test, strings.Join(families[reason], ", "), reason))
	}
	return notes
}

// paragraphs breaks our own ASCII prose at spaces.
func paragraphs(width int, texts ...string) string {
	var out strings.Builder
	for _, text := range texts {
		out.WriteString(strings.Join(words.Wrap(text, width), "\n") + "\n")
	}
	return out.String()
}

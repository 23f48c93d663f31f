package html

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/fitreport"
	"github.com/croupier-sim/croupier/internal/report/plots"
	"github.com/croupier-sim/croupier/internal/result"
)

// WriteFit writes the analysis of a sample as a whole file.
func WriteFit(w io.Writer, a *fitreport.Analysis) error {
	figures, err := plots.OfFit(a)
	if err != nil {
		return fmt.Errorf("cannot draw the fit's figures: %w", err)
	}
	d := document{Summary: digits.Counted(a.N, "value") + " · " + digits.Counted(len(a.Fits), "distribution") + " fitted"}
	// The warnings speak of the line to paste as being below them.
	cards := []card{{Title: a.Verdict(), Lead: true}}
	for _, warning := range a.Warnings {
		cards = append(cards, card{Tone: warn, Title: headline(warning.Code), Lines: []string{warning.Message}})
	}
	cards = append(cards, card{Aside: "To paste into a study:", Code: a.Paste})
	fits := section{Title: "Fits, by AIC", Notes: a.Notes()}
	fits.addTable(ranking(a))
	d.add(section{Title: "Answer", Cards: cards}, fits)
	d.addFigures(figures)
	d.add(section{Title: "Sample", Facts: sampleFacts(a)})
	body, err := d.render()
	if err != nil {
		return err
	}
	return writeFile(w, "Distribution fit", filepath.Base(a.File), body)
}

func ranking(a *fitreport.Analysis) table {
	t := table{Title: "Fits", Head: slices.Concat([]cell{word("Family"), word("Parameters")},
		numbers("AIC", "Chi-square p", "KS distance", "KS p"), []cell{word("Verdict")})}
	for _, f := range a.Fits {
		var params []string
		for _, p := range f.Params {
			params = append(params, p.Name+" "+a.Rounded(p.Value))
		}
		chi, distance, ks, outcome := digits.Absent, digits.Absent, digits.Absent, badge(good, "✓ passes")
		if f.ChiSquare != nil {
			chi = fitreport.Probability(f.ChiSquare.P)
		}
		if f.KS != nil {
			distance, ks = fmt.Sprintf("%.4f", f.KS.Statistic), fitreport.Probability(f.KS.P)
		}
		switch {
		case f.Rejected:
			outcome = badge(bad, "✗ rejected")
		case f.ChiSquare == nil && f.KS == nil:
			outcome = badge(warn, "not tested")
		}
		t.add([]cell{word(f.Dist), word(strings.Join(params, ", "))}, numbers(fmt.Sprintf("%.1f", f.AIC), chi, distance, ks), []cell{outcome})
	}
	return t
}

func sampleFacts(a *fitreport.Analysis) []fact {
	value := func(x result.Number) string {
		if !x.Valid() {
			return digits.Absent
		}
		return a.Rounded(float64(x))
	}
	runs := "not made"
	if a.Runs != nil {
		runs = fmt.Sprintf("z %.2f, p %s", a.Runs.Z, fitreport.Probability(a.Runs.P))
	}
	return known([]fact{
		{"File", a.File}, {"Column", a.Column}, {"Unit", a.Unit}, {"Values", digits.Grouped(a.N)}, {"Rows skipped", digits.Grouped(a.Skipped)},
		{"Mean", value(a.Mean)}, {"SD", value(a.SD)}, {"Min", value(a.Min)}, {"Median", value(a.Median)}, {"Max", value(a.Max)},
		{"Runs test", runs},
	})
}

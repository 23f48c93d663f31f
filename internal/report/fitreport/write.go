package fitreport

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/internal/result"
)

// Write writes the analysis as a table, json or csv. Width is the screen's, or 0
// for a default; only the table's prose heeds it.
func (a *Analysis) Write(w io.Writer, format string, width int) error {
	switch format {
	case "table":
		_, err := io.WriteString(w, a.table(width))
		return err
	case "json":
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(a)
	case "csv":
		return csv.NewWriter(w).WriteAll(a.records())
	default:
		return fmt.Errorf("unknown format %q: use table, json or csv", format)
	}
}

// csvParams are every family's parameters, so that the columns never change.
var csvParams = []string{"rate", "shape", "scale", "mu", "sigma", "mean", "sd", "min", "max"}

// records has a heading, and a row for each fit. None holds the user's text.
func (a *Analysis) records() [][]string {
	records := [][]string{slices.Concat([]string{"dist"}, csvParams, []string{
		"log_likelihood", "aic", "chi_square", "chi_square_df", "chi_square_p", "ks", "ks_p", "rejected", "n", "skipped", "runs_z", "runs_p",
	})}
	runs := make([]string, 2)
	if a.Runs != nil {
		runs = exact(a.Runs.Z, a.Runs.P)
	}
	for _, f := range a.Fits {
		params, chi, ks := make([]string, len(csvParams)), make([]string, 3), make([]string, 2)
		for _, p := range f.Params {
			params[slices.Index(csvParams, p.Name)] = result.Number(p.Value).String()
		}
		if t := f.ChiSquare; t != nil {
			chi = exact(t.Statistic, float64(t.DF), t.P)
		}
		if t := f.KS; t != nil {
			ks = exact(t.Statistic, t.P)
		}
		records = append(records, slices.Concat([]string{f.Dist}, params, exact(f.LogLikelihood, f.AIC), chi, ks,
			[]string{strconv.FormatBool(f.Rejected), strconv.Itoa(a.N), strconv.Itoa(a.Skipped)}, runs))
	}
	return records
}

func exact(values ...float64) []string {
	cells := make([]string, len(values))
	for i, x := range values {
		cells[i] = result.Number(x).String()
	}
	return cells
}

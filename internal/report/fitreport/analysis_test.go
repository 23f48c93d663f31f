package fitreport

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/datafile"
)

func drawn(n int, draw func(r *rand.Rand, i int) float64) []float64 {
	values, r := make([]float64, n), rand.New(rand.NewPCG(5, 6))
	for i := range values {
		values[i] = draw(r, i)
	}
	return values
}

func lognormal(r *rand.Rand, _ int) float64 { return math.Exp(r.NormFloat64()) }
func twoHumps(r *rand.Rand, _ int) float64  { return float64(1+8*r.IntN(2)) + r.Float64() }

// analysed takes the values to start at line 11.
func analysed(t *testing.T, source Source, family string, values []float64) *Analysis {
	t.Helper()
	rows := &datafile.Selection{Numbers: [][]float64{values}, Columns: []datafile.Origin{{Number: 1}}}
	for i := range values {
		rows.Lines = append(rows.Lines, 11+i)
	}
	a, err := Analyse(source, rows, family)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func written(t *testing.T, a *Analysis, format string, words ...string) string {
	t.Helper()
	var out strings.Builder
	if err := a.Write(&out, format, 0); err != nil {
		t.Fatal(err)
	}
	for _, word := range words {
		if !strings.Contains(strings.Join(strings.Fields(out.String()), " "), word) {
			t.Errorf("no %q in:\n%s", word, &out)
		}
	}
	return out.String()
}

func TestAdvice(t *testing.T) {
	file := Source{File: "d.csv", Column: "2"}
	for name, c := range map[string]struct {
		source             Source
		family             string
		values             []float64
		codes, paste, says string
	}{
		"good":        {file, Auto, drawn(200, lognormal), "", "{dist: lognormal, mu: ", "The best fit is lognormal"},
		"nothing":     {file, Auto, drawn(200, twoHumps), "poor_fit", "{dist: empirical, file: d.csv, column: 2}", "Nothing fits"},
		"piped":       {Source{Stream: true}, Auto, drawn(200, twoHumps), "poor_fit", "{dist: uniform, ", "cannot read a pipe"},
		"wrong":       {file, "uniform", drawn(200, lognormal), "poor_fit", "{dist: uniform, ", "Leave out --dist"},
		"sorted":      {file, "lognormal", slices.Sorted(slices.Values(drawn(200, lognormal))), "not_random", "{dist: lognormal, ", "order of size"},
		"trend":       {file, "uniform", drawn(200, func(r *rand.Rand, i int) float64 { return float64(i) + 3*r.Float64() }), "not_random", "{dist: uniform, ", "spells"},
		"alternating": {file, "uniform", drawn(200, func(r *rand.Rand, i int) float64 { return float64(i%2) + r.Float64() }), "not_random", "{dist: uniform, ", "alternate"},
	} {
		t.Run(name, func(t *testing.T) {
			a := analysed(t, c.source, c.family, c.values)
			table := written(t, a, "table", c.says)
			var codes []string
			for _, w := range a.Warnings {
				codes = append(codes, w.Code)
			}
			if strings.Join(codes, " ") != c.codes || !strings.HasPrefix(a.Paste, c.paste) || !strings.HasSuffix(table, " "+a.Paste+"\n") {
				t.Errorf("warnings %q with:\n%s", codes, table)
			}
		})
	}
}

func TestWhatIsMissingHasItsReason(t *testing.T) {
	a := analysed(t, Source{File: "d\x1b[2J"}, Auto, []float64{3, 1, -4, 1, -5, 9})
	written(t, a, "json", `"runs_test": null, "runs_test_reason": "it needs`, `"chi_square": null, "chi_square_reason": "it needs`,
		`"dist": "weibull", "reason": "weibull cannot hold the sample's 2 negative values (first at line 13)"`, `"skipped_lines": []`)
	written(t, a, "table", `d\x1b[2J: 6 values`, "No runs test: it needs", "No chi-square test of", "Left out: gamma")
	if len(a.Fits) != 2 || len(a.LeftOut) != 6 {
		t.Errorf("%d fits and %d left out, want 2 and 6", len(a.Fits), len(a.LeftOut))
	}
}

func TestRoundingKeepsANarrowSampleApart(t *testing.T) {
	a := analysed(t, Source{}, "uniform", []float64{10000000.1, 10000000.3, 10000000.2, 10000000.1, 10000000.3})
	if want := "{dist: uniform, min: 10000000.1, max: 10000000.3}"; a.Paste != want {
		t.Errorf("got %s, want %s", a.Paste, want)
	}
}

func TestCSVHoldsEveryParameterExactly(t *testing.T) {
	a := analysed(t, Source{}, Auto, drawn(30, lognormal))
	records, err := csv.NewReader(strings.NewReader(written(t, a, "csv"))).ReadAll()
	if err != nil || len(records) != 9 {
		t.Fatalf("%d records, %v", len(records), err)
	}
	for i, f := range a.Fits {
		for _, p := range f.Params {
			if got, _ := strconv.ParseFloat(records[i+1][slices.Index(records[0], p.Name)], 64); got != p.Value {
				t.Errorf("%s's %s is %v, want %v", f.Dist, p.Name, got, p.Value)
			}
		}
	}
}

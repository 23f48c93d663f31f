package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/safe"
)

// A csvColumn is one of the figures given for a metric.
type csvColumn struct {
	name string
	cell func(*result.Metric) string
}

// writeCSV writes a row for each point and metric, and one for a failed point.
func writeCSV(w io.Writer, r *result.Result) error {
	columns := metricColumns(r)
	fixed := []string{"state", "replications", "metric"}
	for _, c := range columns {
		fixed = append(fixed, c.name)
	}
	fixed = append(fixed, "warnings", "error")
	out := csv.NewWriter(w)
	if err := out.Write(header(r, fixed)); err != nil {
		return err
	}
	var row []string
	for i := range r.Points {
		p := &r.Points[i]
		row = appendPoint(row[:0], i, p)
		shared := len(row)
		metrics := p.Metrics
		if len(metrics) == 0 {
			metrics = result.Object[*result.Metric]{{}}
		}
		codes := codesByMetric(p.Warnings)
		for _, m := range metrics {
			row = appendMetric(row[:shared], m, columns)
			warned := slices.Concat(codes[""], codes[m.Name])
			slices.Sort(warned)
			row = append(row, Defuse(strings.Join(slices.Compact(warned), " ")), Defuse(p.Error))
			if err := out.Write(row); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

// header puts the parameters between the point's index and the fixed columns.
// One whose name is taken gets the prefix "param." until it is free.
func header(r *result.Result, fixed []string) []string {
	names := []string{"point"}
	if len(r.Points) == 0 {
		return append(names, fixed...)
	}
	params := r.Points[0].Params
	for _, param := range params {
		name := Defuse(param.Name)
		for renamed := false; ; renamed = true {
			_, isParam := params.Get(name)
			if !slices.Contains(names, name) && !slices.Contains(fixed, name) && (!renamed || !isParam) {
				break
			}
			name = "param." + name
		}
		names = append(names, name)
	}
	return append(names, fixed...)
}

func appendPoint(row []string, index int, p *result.Point) []string {
	row = append(row, strconv.Itoa(index))
	for _, param := range p.Params {
		row = append(row, Defuse(param.Value.String()))
	}
	return append(row, p.State, strconv.FormatUint(p.Replications, 10))
}

func appendMetric(row []string, m result.Member[*result.Metric], columns []csvColumn) []string {
	row = append(row, Defuse(m.Name))
	for _, c := range columns {
		cell := ""
		if m.Value != nil {
			cell = c.cell(m.Value)
		}
		row = append(row, cell)
	}
	return row
}

// codesByMetric files a warning about no single metric under "".
func codesByMetric(warnings []result.Warning) map[string][]string {
	codes := map[string][]string{}
	for _, w := range warnings {
		codes[metricOf(w)] = append(codes[metricOf(w)], w.Code)
	}
	return codes
}

func metricColumns(r *result.Result) []csvColumn {
	columns := []csvColumn{
		{"n", func(m *result.Metric) string { return strconv.FormatUint(m.N, 10) }},
		{"missing", func(m *result.Metric) string { return strconv.FormatUint(m.Missing, 10) }},
		{"mean", func(m *result.Metric) string { return m.Mean.String() }},
		{"variance", func(m *result.Metric) string { return m.Variance.String() }},
		{"min", func(m *result.Metric) string { return m.Min.String() }},
		{"max", func(m *result.Metric) string { return m.Max.String() }},
		{"ci_low", func(m *result.Metric) string { return m.CILow.String() }},
		{"ci_high", func(m *result.Metric) string { return m.CIHigh.String() }},
		{"half_width", func(m *result.Metric) string { return m.HalfWidth.String() }},
		{"chebyshev_runs", func(m *result.Metric) string { return m.ChebyshevRuns.String() }},
		{"exact", func(m *result.Metric) string { return m.Exact.String() }},
		{"unit", func(m *result.Metric) string { return Defuse(m.Unit) }},
	}
	for i, level := range result.Levels() {
		columns = append(columns, csvColumn{"q" + result.Number(level).String(), func(m *result.Metric) string {
			if m.Quantiles == nil {
				return ""
			}
			return m.Quantiles[i].String()
		}})
	}
	fitted := func(m result.Member[*result.Metric]) bool { return m.Value.Fits != nil }
	if slices.ContainsFunc(r.Points, func(p result.Point) bool { return slices.ContainsFunc(p.Metrics, fitted) }) {
		columns = append(columns, fitColumns("weibull", func(f *result.Fits) *result.Fit { return f.Weibull })...)
		columns = append(columns, fitColumns("frechet", func(f *result.Fits) *result.Fit { return f.Frechet })...)
	}
	return columns
}

func fitColumns(family string, pick func(*result.Fits) *result.Fit) []csvColumn {
	var columns []csvColumn
	for i, name := range []string{"shape", "scale", "mean", "variance", "ks"} {
		columns = append(columns, csvColumn{family + "_" + name, func(m *result.Metric) string {
			if m.Fits == nil || pick(m.Fits) == nil {
				return ""
			}
			f := pick(m.Fits)
			return [...]result.Number{f.Shape, f.Scale, f.Mean, f.Variance, f.KS}[i].String()
		}})
	}
	return columns
}

var signedNumber = regexp.MustCompile(`^[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// Defuse makes text safe as a CSV cell. An apostrophe in front keeps a spreadsheet
// from taking it for a formula, and control characters become escapes. Numbers
// are left alone.
func Defuse(text string) string {
	text = safe.Text(text, "\t\n")
	start := strings.TrimSpace(text)
	if start != "" && (strings.Contains("=+-@", start[:1]) || text[0] == '\t') && !signedNumber.MatchString(text) {
		return "'" + text
	}
	return text
}

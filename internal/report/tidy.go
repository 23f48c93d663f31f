package report

import (
	"iter"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/parquetfile"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// A tidyRow is one estimate or metric of one point. A point with no metrics has one row,
// whose metric is nil.
type tidyRow struct {
	index    int
	point    *result.Point
	name     string
	metric   *result.Metric
	warnings string
}

// A tidyCell has the field that its column's type names. The zero cell is null.
type tidyCell struct {
	present bool
	number  result.Number
	count   uint64
	text    string
}

// A tidyColumn is a column of both CSV and Parquet.
type tidyColumn struct {
	parquetfile.Column
	cell func(*tidyRow) tidyCell
}

// tidyRows are for programs. They have the codes of all the warnings, and a metric
// has the same place among its point's rows with estimates as without.
func tidyRows(r *result.Result) iter.Seq[*tidyRow] {
	return rowsWith(r, func(p *result.Point) ([]present.Figure, []result.Warning) {
		return slices.Concat(p.Metrics, p.Figures()[:len(p.Estimates)], present.IndexFigures(p)), p.Warnings
	})
}

// readableRows are for people, so estimates lead.
func readableRows(r *result.Result) iter.Seq[*tidyRow] {
	return rowsWith(r, func(p *result.Point) ([]present.Figure, []result.Warning) {
		return slices.Concat(p.Figures(), present.IndexFigures(p)), present.Warnings(p)
	})
}

func rowsWith(r *result.Result, list func(*result.Point) ([]present.Figure, []result.Warning)) iter.Seq[*tidyRow] {
	return func(yield func(*tidyRow) bool) {
		var row tidyRow
		for i := range r.Points {
			p := &r.Points[i]
			metrics, warnings := list(p)
			if len(metrics) == 0 {
				metrics = result.Object[*result.Metric]{{}}
			}
			codes := codesByMetric(warnings)
			for _, m := range metrics {
				warned := slices.Concat(codes[""], codes[m.Name])
				slices.Sort(warned)
				if row = (tidyRow{i, p, m.Name, m.Value, strings.Join(slices.Compact(warned), " ")}); !yield(&row) {
					return
				}
			}
		}
	}
}

// codesByMetric files a warning about no single metric under "".
func codesByMetric(warnings []result.Warning) map[string][]string {
	codes := map[string][]string{}
	for _, w := range warnings {
		codes[present.MetricOf(w)] = append(codes[present.MetricOf(w)], w.Code)
	}
	return codes
}

// tidyColumns puts the parameters between the point's index and the other
// columns. One whose name is taken gets the prefix "param." until it is free.
func tidyColumns(r *result.Result) []tidyColumn {
	columns := slices.Concat([]tidyColumn{
		countColumn("point", func(row *tidyRow) uint64 { return uint64(row.index) }),
		textColumn("state", func(row *tidyRow) string { return row.point.State }),
		countColumn("replications", func(row *tidyRow) uint64 { return row.point.Replications }),
		textColumn("metric", func(row *tidyRow) string { return row.name }),
	}, metricColumns(r), []tidyColumn{
		textColumn("warnings", func(row *tidyRow) string { return row.warnings }),
		textColumn("error", func(row *tidyRow) string { return row.point.Error }),
	})
	columns = append(columns, furtherColumns(r)...)
	if len(r.Points) == 0 {
		return columns
	}
	// Names are compared defused, since that can make two names one.
	taken := map[string]bool{}
	for _, c := range columns {
		taken[c.Name] = true
	}
	params := r.Points[0].Params
	for i, param := range params {
		name := param.Name
		for isParam := false; isParam || taken[Defuse(name)]; _, isParam = params.Get(name) {
			name = "param." + name
		}
		taken[Defuse(name)] = true
		columns = slices.Insert(columns, 1+i, paramColumn(r, i, name))
	}
	return columns
}

// paramColumn holds numbers, unless the parameter is text at some point.
func paramColumn(r *result.Result, i int, name string) tidyColumn {
	if slices.ContainsFunc(r.Points, func(p result.Point) bool { return p.Params[i].Value.IsText }) {
		return tidyColumn{parquetfile.Column{Name: name, Type: parquetfile.Text}, func(row *tidyRow) tidyCell {
			return tidyCell{present: true, text: row.point.Params[i].Value.String()}
		}}
	}
	return numberColumn(name, func(row *tidyRow) result.Number { return row.point.Params[i].Value.Number })
}

func countColumn(name string, of func(*tidyRow) uint64) tidyColumn {
	return tidyColumn{parquetfile.Column{Name: name, Type: parquetfile.Integer}, func(row *tidyRow) tidyCell {
		return tidyCell{present: true, count: of(row)}
	}}
}

// valuesColumn counts some of a metric's values, and is null for an estimate.
func valuesColumn(name string, of func(*result.Metric) uint64) tidyColumn {
	return tidyColumn{parquetfile.Column{Name: name, Type: parquetfile.Integer}, func(row *tidyRow) tidyCell {
		return tidyCell{present: row.metric.Estimate == nil, count: of(row.metric)}
	}}
}

func numberColumn(name string, of func(*tidyRow) result.Number) tidyColumn {
	return tidyColumn{parquetfile.Column{Name: name, Type: parquetfile.Float}, func(row *tidyRow) tidyCell {
		number := of(row)
		return tidyCell{present: number.Valid(), number: number}
	}}
}

// textColumn is null where the text is empty.
func textColumn(name string, of func(*tidyRow) string) tidyColumn {
	return tidyColumn{parquetfile.Column{Name: name, Type: parquetfile.Text}, func(row *tidyRow) tidyCell {
		text := of(row)
		return tidyCell{present: text != "", text: text}
	}}
}

// metricColumns are null in a row that has no metric.
func metricColumns(r *result.Result) []tidyColumn {
	columns := []tidyColumn{
		valuesColumn("n", func(m *result.Metric) uint64 { return m.N }),
		valuesColumn("missing", func(m *result.Metric) uint64 { return m.Missing }),
		numberColumn("mean", func(row *tidyRow) result.Number { return row.metric.Mean }),
		numberColumn("variance", func(row *tidyRow) result.Number { return row.metric.Variance }),
		numberColumn("min", func(row *tidyRow) result.Number { return row.metric.Min }),
		numberColumn("max", func(row *tidyRow) result.Number { return row.metric.Max }),
		numberColumn("ci_low", func(row *tidyRow) result.Number { return row.metric.CILow }),
		numberColumn("ci_high", func(row *tidyRow) result.Number { return row.metric.CIHigh }),
		numberColumn("half_width", func(row *tidyRow) result.Number { return row.metric.HalfWidth }),
		numberColumn("chebyshev_runs", func(row *tidyRow) result.Number { return row.metric.ChebyshevRuns }),
		numberColumn("exact", func(row *tidyRow) result.Number { return row.metric.Exact }),
		textColumn("unit", func(row *tidyRow) string { return row.metric.Unit }),
	}
	for i, level := range result.Levels() {
		columns = append(columns, numberColumn("q"+result.Number(level).String(), func(row *tidyRow) result.Number {
			if row.metric.Quantiles == nil {
				return result.None()
			}
			return row.metric.Quantiles[i]
		}))
	}
	fitted := func(m result.Member[*result.Metric]) bool { return m.Value.Fits != nil }
	if slices.ContainsFunc(r.Points, func(p result.Point) bool { return slices.ContainsFunc(p.Metrics, fitted) }) {
		columns = append(columns, fitColumns("weibull", func(f *result.Fits) *result.Fit { return f.Weibull })...)
		columns = append(columns, fitColumns("frechet", func(f *result.Fits) *result.Fit { return f.Frechet })...)
	}
	return nullWithoutMetric(columns...)
}

// furtherColumns are the last, and are there only if the study has a use for them.
func furtherColumns(r *result.Result) (columns []tidyColumn) {
	if present.HasEstimates(r) {
		columns = append(columns, textColumn("definition", func(row *tidyRow) string { return present.Definition(row.metric) }))
	}
	if present.HasDataIntervals(r) {
		columns = append(columns,
			numberColumn("data_ci_low", func(row *tidyRow) result.Number { return orNone(row.metric.DataCILow) }),
			numberColumn("data_ci_high", func(row *tidyRow) result.Number { return orNone(row.metric.DataCIHigh) }))
	}
	columns = nullWithoutMetric(columns...)
	if present.HasWindows(r) {
		columns = append(columns,
			windowColumn("window_warmup", func(w *result.Window) float64 { return w.Warmup }),
			windowColumn("window_horizon", func(w *result.Window) float64 { return w.Horizon }))
	}
	return append(columns, decisionColumns(r.Best)...)
}

func windowColumn(name string, of func(*result.Window) float64) tidyColumn {
	return numberColumn(name, func(row *tidyRow) result.Number {
		if row.point.Window == nil {
			return result.None()
		}
		return result.Number(of(row.point.Window))
	})
}

func orNone(x *result.Number) result.Number {
	if x == nil {
		return result.None()
	}
	return *x
}

func nullWithoutMetric(columns ...tidyColumn) []tidyColumn {
	for i, c := range columns {
		columns[i].cell = func(row *tidyRow) tidyCell {
			if row.metric == nil {
				return tidyCell{}
			}
			return c.cell(row)
		}
	}
	return columns
}

func fitColumns(family string, pick func(*result.Fits) *result.Fit) []tidyColumn {
	var columns []tidyColumn
	for i, name := range []string{"shape", "scale", "mean", "variance", "ks"} {
		columns = append(columns, numberColumn(family+"_"+name, func(row *tidyRow) result.Number {
			if row.metric.Fits == nil || pick(row.metric.Fits) == nil {
				return result.None()
			}
			f := pick(row.metric.Fits)
			return [...]result.Number{f.Shape, f.Scale, f.Mean, f.Variance, f.KS}[i]
		}))
	}
	return columns
}

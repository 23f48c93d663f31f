package queueing

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A formula gives a row's service time from some of its columns.
type formula struct {
	text    string
	columns []int
	// spans has the places in columns of each end and start, as in end - start.
	spans [][2]int
	// scaled is set when a span counts for more or less than its length.
	scaled bool
	// bare is set when the formula is one column, and no more.
	bare     bool
	evaluate func(columns [][]float64, rows int) []float64
}

func (r *reader) readFormula(table *datafile.Table, n *spec.Node) (formula, error) {
	text, err := n.Text(r.scope)
	if err != nil {
		return formula{}, err
	}
	// A column's name alone needs no backticks, but a number alone is a constant.
	if _, number := spec.ParseNumber(text); !number && r.isColumn(table, text) {
		index, err := table.Find(text)
		return formula{text: text, columns: []int{index}, bare: true, evaluate: func(columns [][]float64, _ int) []float64 { return columns[0] }}, err
	}
	if text != n.Raw() {
		n = spec.Argument(n.Where(), "service", text)
	}
	f, err := r.compileFormula(table, n)
	if err != nil {
		return f, err
	}
	f.text = text
	r.findSpans(&f, table)
	if len(f.spans) > 0 {
		f.probe()
	}
	return f, nil
}

const operand = "(`[^`]+`|[\\pL_][\\pL\\pN_.]*)"

var difference = lazy.Regexp(operand + `\s*-\s*` + operand)

// findSpans notes where a formula takes one column from another.
func (r *reader) findSpans(f *formula, table *datafile.Table) {
	place := func(name string) int {
		name = strings.Trim(name, "`")
		index, err := table.Find(name)
		if err != nil || !r.isColumn(table, name) {
			return -1
		}
		return slices.Index(f.columns, index)
	}
	for _, m := range difference().FindAllStringSubmatch(f.text, -1) {
		if end, start := place(m[1]), place(m[2]); end >= 0 && start >= 0 {
			f.spans = append(f.spans, [2]int{end, start})
		}
	}
}

func (r *reader) compileFormula(table *datafile.Table, n *spec.Node) (f formula, err error) {
	e, err := n.Expr()
	if err != nil {
		return f, err
	}
	c := spec.NewCompiler(r.scope)
	for _, name := range e.Names() {
		if !r.isColumn(table, name) {
			if _, known := r.scope.Param(name); !known && name != "pi" {
				return f, n.Unknown("column or parameter", name, slices.Concat(table.Names(), r.scope.Names()))
			}
			continue
		}
		index, err := table.Find(name)
		if err != nil {
			return f, err
		}
		c.Input(name)
		f.columns = append(f.columns, index)
	}
	f.evaluate = func(columns [][]float64, rows int) []float64 {
		times := make([]float64, rows)
		c.Build().NewEvaluator(min(rows, 1024)).Run(columns, [][]float64{times})
		return times
	}
	_, err = c.Output(n)
	return f, err
}

// isColumn reports whether a name means a column. One spelt exactly so comes
// before a parameter, and one in another letter case after it.
func (r *reader) isColumn(table *datafile.Table, name string) bool {
	name = strings.TrimSpace(name)
	if _, param := r.scope.Param(name); param {
		return slices.Contains(table.Names(), name)
	}
	_, err := strconv.Atoi(name)
	return err == nil || table.Has(name)
}

// probe moves the ends of the spans, alone and with their starts. It drops the spans
// if their origin does not cancel, as in 2 * a - b, and notes whether they are scaled.
func (f *formula) probe() {
	const start, end, shift = 16, 64, 4096
	columns := make([][]float64, len(f.columns))
	for i := range columns {
		columns[i] = []float64{1, 1, 1}
	}
	for _, span := range f.spans {
		columns[span[0]], columns[span[1]] = []float64{end, end + shift, end + 1}, []float64{start, start + shift, start}
	}
	x := f.evaluate(columns, 3)
	if math.Abs(x[1]-x[0]) > 1e-9*math.Abs(x[0]) {
		f.spans = nil
	}
	f.scaled = math.Abs(x[2]-x[0]-1) > 1e-9
}

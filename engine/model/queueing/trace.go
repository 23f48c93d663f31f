package queueing

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/words"
)

// A rowsKey names a selection, which is made once however many points use it.
type rowsKey struct {
	table   *datafile.Table
	columns string
}

func (r *reader) readTrace(s *system.Source, n *spec.Node) error {
	f, err := n.Fields(append([]string{"arrivals", "services", "arrival", "service"}, dataspec.Keys...)...)
	if err != nil {
		return err
	}
	if f.Has("file") {
		return r.readFileTrace(s, n, f)
	}
	for _, key := range []string{"arrival", "service"} {
		if f.Has(key) {
			return f.Key(key).Errorf("%s refers to a file's columns, but the trace has no file", key).Hint("add file, or list the times under %ss", key)
		}
	}
	for _, key := range dataspec.Keys {
		if f.Has(key) {
			return f.Key(key).Errorf("%s says how to read a file, but the trace has none", key).Hint("add file, or remove %s", key)
		}
	}
	if s.Arrivals, err = r.times(f.Need("arrivals"), true); err != nil || !f.Has("services") {
		return err
	}
	if s.Services, err = r.times(f.Get("services"), false); err == nil && len(s.Services) != len(s.Arrivals) {
		return f.Key("services").Errorf("the trace has %s but %s", words.Count(len(s.Arrivals), "arrival"), words.Count(len(s.Services), "service")).
			Hint("give one service time for each arrival")
	}
	return err
}

// times reads a trace's list of instants, which are ordered, or of durations.
func (r *reader) times(n *spec.Node, ordered bool) ([]float64, error) {
	items, err := n.Items()
	if err != nil {
		return nil, err
	}
	if len(items) == 0 {
		return nil, n.Errorf("the trace lists no times").Hint("write it as {arrivals: [0, 1.5], services: [2, 1]}")
	}
	times := make([]float64, len(items))
	for i, item := range items {
		if times[i], err = item.NonNegative(r.scope); err != nil {
			return nil, err
		}
		if ordered && i > 0 && times[i] < times[i-1] {
			return nil, item.Errorf("the trace is out of order: arrival %d is at %v, after one at %v", i+1, times[i], times[i-1]).
				Hint("list the times of arrival, not the gaps, from the earliest on")
		}
	}
	return times, nil
}

func (r *reader) readFileTrace(s *system.Source, n *spec.Node, f spec.Fields) error {
	for _, key := range []string{"arrivals", "services"} {
		if f.Has(key) {
			return f.Key(key).Errorf("%s lists times, but the trace has a file", key).Hint("name a column under %s", strings.TrimSuffix(key, "s"))
		}
	}
	path, table, err := dataspec.Open(n, r.scope)
	if err != nil {
		return err
	}
	arrival, err := f.Need("arrival").Text(r.scope)
	if err != nil {
		return err
	}
	index, err := table.Find(arrival)
	if err != nil {
		return f.Get("arrival").Wrap(err)
	}
	var service formula
	if f.Has("service") {
		if service, err = r.readFormula(table, f.Get("service")); err != nil {
			return f.Get("service").Wrap(err)
		}
	}
	// Selecting the columns together keeps each arrival with its own service time.
	columns := append([]datafile.Column{{Index: index, Type: datafile.Time}}, service.columns...)
	rows, err := spec.Memo(r.scope, rowsKey{table, fmt.Sprint(columns)}, func() (*datafile.Selection, error) {
		rows, err := table.Select(columns...)
		if err != nil {
			return nil, err
		}
		return rows, checkArrivals(path, rows.Numbers[0], rows.Lines)
	})
	if err != nil {
		return f.Get("arrival").Wrap(err)
	}
	dataspec.Tell(r.scope, path, rows)
	if s.Arrivals = rows.Numbers[0]; !f.Has("service") {
		return nil
	}
	s.Services = service.evaluate(rows.Numbers[1:], len(rows.Lines))
	for i, x := range s.Services {
		if x < 0 || math.IsNaN(x) || math.IsInf(x, 0) {
			return f.Get("service").Errorf("%s:%d: the service time is %v, but it must be finite and not negative", path, rows.Lines[i], x).
				Hint("correct that row, or the expression")
		}
	}
	return nil
}

func checkArrivals(path string, times []float64, lines []int) error {
	for i, x := range times {
		if i > 0 && x < times[i-1] {
			return fmt.Errorf("%s:%d: the trace is out of order: this arrival is earlier than that on line %d; sort the rows, and give times of arrival, not gaps", path, lines[i], lines[i-1])
		}
		if x < 0 {
			return fmt.Errorf("%s:%d: the arrival is at %v, but it must not be negative; count the times from 0", path, lines[i], x)
		}
	}
	return nil
}

// A formula gives a row's service time from some of its columns.
type formula struct {
	columns  []datafile.Column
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
		return formula{[]datafile.Column{{Index: index}}, func(columns [][]float64, _ int) []float64 { return columns[0] }}, err
	}
	if text != n.Raw() {
		n = spec.Argument(n.Where(), "service", text)
	}
	return r.compileFormula(table, n)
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
		f.columns = append(f.columns, datafile.Column{Index: index})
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

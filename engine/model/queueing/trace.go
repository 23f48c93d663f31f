package queueing

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/datafile"
	"github.com/croupier-sim/croupier/internal/spec"
)

// Keys for what is parsed once, however many points use it.
type (
	tableKey   struct{ path string }
	timesKey   struct{ path, column string }
	numbersKey struct{ path, column string }
)

// A recording is a file's arrivals, with the line of each.
type recording struct {
	path     string
	table    *datafile.Table
	arrivals []float64
	lines    []int
}

func (r *reader) readTrace(s *system.Source, n *spec.Node) error {
	f, err := n.Fields("arrivals", "services", "file", "arrival", "service")
	if err != nil {
		return err
	}
	if f.Has("file") {
		return r.readFileTrace(s, f)
	}
	for _, key := range []string{"arrival", "service"} {
		if f.Has(key) {
			return f.Key(key).Errorf("%s refers to a file's columns, but the trace has no file", key).Hint("add file, or list the times under %ss", key)
		}
	}
	if s.Arrivals, err = r.times(f.Need("arrivals"), true); err != nil || !f.Has("services") {
		return err
	}
	if s.Services, err = r.times(f.Get("services"), false); err == nil && len(s.Services) != len(s.Arrivals) {
		return f.Key("services").Errorf("the trace has %s but %s", count(len(s.Arrivals), "arrival"), count(len(s.Services), "service")).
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

func (r *reader) readFileTrace(s *system.Source, f spec.Fields) error {
	for _, key := range []string{"arrivals", "services"} {
		if f.Has(key) {
			return f.Key(key).Errorf("%s lists times, but the trace has a file", key).Hint("name a column under %s", strings.TrimSuffix(key, "s"))
		}
	}
	path, data, err := f.Get("file").File(r.scope)
	if err != nil {
		return err
	}
	table, err := spec.Memo(r.scope, tableKey{path}, func() (*datafile.Table, error) { return datafile.Read(path, data, datafile.Options{}) })
	if err != nil {
		return f.Get("file").Wrap(err)
	}
	column, err := f.Need("arrival").Text(r.scope)
	if err != nil {
		return err
	}
	rec, err := spec.Memo(r.scope, timesKey{path, column}, func() (*recording, error) {
		index, err := table.Find(column)
		if err != nil {
			return nil, err
		}
		rows, err := table.Select(datafile.Column{Index: index, Type: datafile.Time})
		if err != nil {
			return nil, err
		}
		return &recording{path, table, rows.Numbers[0], rows.Lines}, nil
	})
	if err != nil {
		return f.Get("arrival").Wrap(err)
	}
	if s.Arrivals = rec.arrivals; f.Has("service") {
		s.Services, err = r.services(rec, f.Get("service"))
	}
	return err
}

// services evaluates a trace's service on every row.
func (r *reader) services(rec *recording, n *spec.Node) ([]float64, error) {
	text, err := n.Text(r.scope)
	if err != nil {
		return nil, err
	}
	var times []float64
	// A column's name alone needs no backticks, but a number alone is a constant.
	if _, number := spec.ParseNumber(text); !number && r.isColumn(rec, text) {
		times, err = r.column(rec, text)
	} else if text != n.Raw() {
		times, err = r.evaluate(rec, spec.Argument(n.Where(), "service", text))
	} else {
		times, err = r.evaluate(rec, n)
	}
	if err != nil {
		return nil, n.Wrap(err)
	}
	for i, x := range times {
		if x < 0 || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, n.Errorf("%s:%d: the service time is %v, but it must be finite and not negative", rec.path, rec.lines[i], x).
				Hint("correct that row, or the expression")
		}
	}
	return times, nil
}

func (r *reader) evaluate(rec *recording, n *spec.Node) ([]float64, error) {
	e, err := n.Expr()
	if err != nil {
		return nil, err
	}
	c := spec.NewCompiler(r.scope)
	var inputs [][]float64
	for _, name := range e.Names() {
		if !r.isColumn(rec, name) {
			if _, known := r.scope.Param(name); !known && name != "pi" {
				return nil, n.Unknown("column or parameter", name, slices.Concat(rec.table.Names(), r.scope.Names()))
			}
			continue
		}
		values, err := r.column(rec, name)
		if err != nil {
			return nil, err
		}
		c.Input(name)
		inputs = append(inputs, values)
	}
	if _, err := c.Output(n); err != nil {
		return nil, err
	}
	times := make([]float64, len(rec.arrivals))
	c.Build().NewEvaluator(min(len(times), 1024)).Run(inputs, [][]float64{times})
	return times, nil
}

// isColumn reports whether a name means a column. One spelt exactly so comes
// before a parameter, and one in another letter case after it.
func (r *reader) isColumn(rec *recording, name string) bool {
	name = strings.TrimSpace(name)
	header := rec.table.Names()
	if _, param := r.scope.Param(name); param {
		return slices.Contains(header, name)
	}
	_, err := strconv.Atoi(name)
	return err == nil || slices.ContainsFunc(header, func(column string) bool { return strings.EqualFold(column, name) })
}

func (r *reader) column(rec *recording, name string) ([]float64, error) {
	values, err := spec.Memo(r.scope, numbersKey{rec.path, name}, func() ([]float64, error) {
		rows, err := rec.table.Numbers(name)
		if err != nil {
			return nil, err
		}
		return rows.Numbers[0], nil
	})
	// A first row with a timestamp and no number passes for a header in other columns.
	if err == nil && len(values) != len(rec.arrivals) {
		return nil, fmt.Errorf("%s:%d: column %.40s has no number; correct that row", rec.path, rec.lines[0], name)
	}
	return values, err
}

package study

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A pointsFile is a table with a column for each parameter and a row for each point.
type pointsFile struct {
	place *spec.Node
	path  string
	table *datafile.Table
	// options are the nodes that chose the table.
	options []spec.Entry
	// names and indexes are those of the columns that have a name.
	names   []string
	indexes []int
}

// fileDesign reads {file}.
func fileDesign(root spec.Fields, set []string, base *spec.Scope) (design, error) {
	n := root.Get("points")
	if _, err := n.Fields(dataspec.Keys...); err != nil {
		return design{}, err
	}
	f := &pointsFile{place: n.Get("file")}
	f.options, _ = n.Entries()
	var uses []string
	for _, e := range f.options {
		uses = append(uses, e.Value.References()...)
	}
	early, err := earlyParams(root, set, base, uses)
	if err != nil {
		return design{}, err
	}
	if err := f.requireFixed(early); err != nil {
		return design{}, err
	}
	if err := requireFewLines(f.place, early.defaults); err != nil {
		return design{}, err
	}
	if f.path, f.table, err = dataspec.Open(n, early.defaults); err != nil {
		return design{}, err
	}
	if err := f.requireSplit(); err != nil {
		return design{}, err
	}
	if err := f.nameColumns(early.names); err != nil {
		return design{}, err
	}
	d := design{read: f.read}
	for _, name := range f.names {
		d.columns = append(d.columns, spec.Entry{Name: name, Key: f.place})
	}
	return d, nil
}

func (f *pointsFile) requireFixed(p *params) error {
	for _, e := range f.options {
		if err := p.requireFixed(e.Value, e.Value.References(), ""); err != nil {
			return err
		}
	}
	return nil
}

// requireSplit refuses a table headed a,b that was taken for one column with
// decimal commas, as happens when it has a short row among whole numbers.
func (f *pointsFile) requireSplit() error {
	names := f.table.Names()
	if len(names) > 1 || !strings.Contains(names[0], ",") {
		return nil
	}
	s, err := f.table.Select(datafile.Column{Type: datafile.Text})
	if err != nil {
		return f.place.Wrap(err)
	}
	if row := slices.IndexFunc(s.Texts[0], func(cell string) bool { return !strings.Contains(cell, ",") }); row >= 0 {
		return f.place.Errorf("%s:%d: this row has fewer columns than the header", f.path, s.Lines[row]).Hint("give it a value for each parameter")
	}
	return nil
}

// nameColumns spells each heading as the study does, if it has that name in any letter case.
func (f *pointsFile) nameColumns(known []string) error {
	spelling := map[string]string{}
	for _, name := range slices.Backward(known) {
		spelling[strings.ToLower(name)] = name
	}
	exact, seen := map[string]bool{}, map[string]bool{}
	for _, name := range known {
		exact[name] = true
	}
	for i, name := range f.table.Names() {
		if f.table.RowNames(i) {
			continue
		}
		if name == "" {
			if err := f.requireEmpty(i); err != nil {
				return err
			}
			continue
		}
		if spelt, ok := spelling[strings.ToLower(name)]; ok && !exact[name] {
			name = spelt
		}
		if seen[name] {
			return f.place.Errorf("%s: several columns give the parameter %q", f.path, name).Hint("rename or remove all but one")
		}
		seen[name], f.names, f.indexes = true, append(f.names, name), append(f.indexes, i)
	}
	return nil
}

// requireEmpty lets a column go without a name only when it holds nothing.
func (f *pointsFile) requireEmpty(index int) error {
	s, err := f.table.Select(datafile.Column{Index: index, Type: datafile.Text, Optional: true})
	if err != nil {
		return f.place.Wrap(err)
	}
	if slices.ContainsFunc(s.Texts[0], func(cell string) bool { return cell != "" }) {
		return f.place.Errorf("%s: column %d has no name", f.path, index+1).Hint("head each column with its parameter's name, or remove the column")
	}
	return nil
}

func (f *pointsFile) read(p *params, _ uint64) (int64, func(int) ([]spec.Value, error), error) {
	if err := f.requireFixed(p); err != nil {
		return 0, nil, err
	}
	columns := make([]datafile.Column, len(f.names))
	for i, name := range f.names {
		columns[i].Index, columns[i].Listed = f.indexes[i], true
		if usual, _ := p.defaults.Param(name); usual.IsText || !f.table.Numeric(f.indexes[i]) || !p.isSwept(name) {
			columns[i].Type, columns[i].Optional = datafile.Text, !p.isSwept(name)
		}
	}
	s, err := f.table.Select(columns...)
	if err != nil {
		return 0, nil, f.place.Wrap(err)
	}
	if err := f.requireEveryRow(s); err != nil {
		return 0, nil, err
	}
	dataspec.Tell(p.defaults, f.path, s)
	return int64(len(s.Lines)), func(i int) ([]spec.Value, error) {
		values := make([]spec.Value, len(s.Lines))
		for row, x := range s.Numbers[i] {
			values[row].Number = x
		}
		for row, cell := range s.Texts[i] {
			values[row] = cellValue(cell)
		}
		err := f.keepDigits(f.indexes[i], values)
		f.markReal(f.indexes[i], values)
		return values, err
	}, nil
}

// markReal marks the whole numbers of a column that are written with a point or an exponent.
func (f *pointsFile) markReal(index int, values []spec.Value) {
	s, err := f.table.Select(datafile.Column{Index: index, Type: datafile.Text})
	if err != nil || len(s.Lines) != len(values) {
		return // The column has no spelling to go by.
	}
	for row, cell := range s.Texts[0] {
		if !values[row].IsText && strings.ContainsAny(cell, ".eE") {
			values[row].Notation = spec.Real
		}
	}
}

// keepDigits reads a column again as text if it has numbers too long for a float64.
// No row was skipped, so the cells are those of the values.
func (f *pointsFile) keepDigits(index int, values []spec.Value) error {
	if !slices.ContainsFunc(values, func(v spec.Value) bool { return math.Abs(v.Number) >= spec.MaxWhole }) {
		return nil
	}
	s, err := f.table.Select(datafile.Column{Index: index, Type: datafile.Text})
	if err != nil {
		return f.place.Wrap(err)
	}
	if len(s.Lines) != len(values) {
		return f.place.Errorf("%s: the long numbers of column %d cannot be matched to its rows", f.path, index+1).
			Hint("leave only a header and a row for each point")
	}
	for row, cell := range s.Texts[0] {
		if !values[row].IsText {
			values[row] = spec.Written(values[row].Number, cell)
		}
	}
	return nil
}

// requireEveryRow refuses what a sample could do without, since here it is a point lost.
func (f *pointsFile) requireEveryRow(s *datafile.Selection) error {
	const remedy = "each row is a point, so correct it or remove it"
	if s.Skipped.Count > 0 {
		return f.place.Errorf("%s:%d: this line cannot be used: %s", f.path, s.Skipped.Lines[0], s.Skipped.Reason).Hint(remedy)
	}
	// A faulty first row may have been taken for a second header.
	all, err := f.table.Headless().Select(datafile.Column{Index: f.indexes[0], Type: datafile.Text, Optional: true})
	if err == nil && len(all.Lines) > len(s.Lines)+1 {
		return f.place.Errorf("%s:%d: this line reads as a second header, since it has text where the rows below have numbers", f.path, all.Lines[1]).
			Hint(remedy + "; a title needs a # before it")
	}
	return nil
}

// cellValue reads a cell in a column of text. It is a number only when that keeps
// its spelling, so 007 stays as it is.
func cellValue(cell string) spec.Value {
	if x, ok := spec.ParseNumber(cell); ok && spec.FormatNumber(x) == cell {
		return spec.Value{Number: x}
	}
	return spec.Value{Text: cell, IsText: true}
}

// requireFewLines refuses, before it is parsed, a file so long that no amount of
// blank lines and notes, or of indented JSON, would explain it.
func requireFewLines(file *spec.Node, scope *spec.Scope) error {
	const linesAPoint, slack = 20, 10_000
	path, data, err := file.File(scope)
	if lines := int64(bytes.Count(data, []byte("\n"))); err == nil && (lines-slack)/linesAPoint > scope.Limits.Points {
		return file.Errorf("%s has %d lines, and the limit is %d points", path, lines, scope.Limits.Points).
			Hint("list fewer, or raise the limit with --max-points")
	}
	return err
}

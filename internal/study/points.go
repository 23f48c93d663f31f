package study

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/words"
)

// A design is what the points key gives: a table with a row for each point. It is
// read in two steps, since its names must be known before the parameters that
// its values use.
type design struct {
	// columns have a Name, and a Key as the place for errors.
	columns []spec.Entry
	// read counts the rows, and returns a function that makes one column.
	read func(p *params, seed uint64) (rows int64, column func(i int) ([]spec.Value, error), err error)
}

// leftOut stands for a value that its definition under params gives at each point.
// No parameter is ever NaN.
var leftOut = spec.Value{Number: math.NaN()}

func isLeftOut(v spec.Value) bool { return math.IsNaN(v.Number) }

// readDesign returns a design with no read when the study has no points key.
func readDesign(root spec.Fields, set []string, base *spec.Scope) (design, error) {
	n := root.Get("points")
	if n == nil {
		return design{}, nil
	}
	if items, _ := n.List(); len(items) > 0 {
		return listedDesign(items)
	}
	const forms = "write it as [{a: 1}, {a: 2}], {file: points.csv} or {latin: 20, ranges: {a: [0, 1]}}"
	if !n.IsMap() {
		return design{}, n.Errorf(`"points" must be a list of one or more maps, a file or a Latin hypercube`).Hint(forms)
	}
	f, err := n.Fields(slices.Concat(dataspec.Keys, []string{"latin", "ranges"})...)
	if err != nil {
		return design{}, err
	}
	switch form, err := f.OneOf("file", "latin"); {
	case err != nil:
		return design{}, err
	case form == "file":
		return fileDesign(root, set, base)
	case form == "latin":
		return latinDesign(n)
	}
	return design{}, n.Errorf(`"points" needs "file" or "latin"`).Hint(forms)
}

func listedDesign(items []*spec.Node) (design, error) {
	type cell struct {
		row   int
		value *spec.Node
	}
	var d design
	cells := map[string][]cell{}
	for row, item := range items {
		if !item.IsMap() {
			return design{}, item.Errorf("a point must be a map of parameters").Hint("write it as {name: value}")
		}
		entries, _ := item.Entries()
		for _, e := range entries {
			if cells[e.Name] == nil {
				d.columns = append(d.columns, e)
			}
			cells[e.Name] = append(cells[e.Name], cell{row, e.Value})
		}
	}
	d.read = func(p *params, _ uint64) (int64, func(int) ([]spec.Value, error), error) {
		var size int64
		return int64(len(items)), func(i int) (_ []spec.Value, err error) {
			name := d.columns[i].Name
			values := slices.Repeat([]spec.Value{leftOut}, len(items))
			for _, c := range cells[name] {
				if values[c.row], err = p.fixedValue(c.value, name, &size); err != nil {
					return nil, err
				}
			}
			if row := slices.IndexFunc(values, isLeftOut); row >= 0 && p.list[p.index[name]].Node == nil {
				return nil, noValue(items[row], d.columns[i], p)
			}
			return values, nil
		}, nil
	}
	return d, nil
}

// noValue is the error for a point that leaves out a name with nothing to fall back on.
func noValue(point *spec.Node, column spec.Entry, p *params) error {
	e := point.Errorf("this point leaves out %q, which is given at %s and has no value under params", column.Name, column.Key.Where())
	others := slices.DeleteFunc(slices.Clone(p.names), func(name string) bool { return name == column.Name })
	if near := words.Nearest(column.Name, others); near != "" {
		return e.Hint("give it at every point or under params, unless it and %q are meant to be one name", near)
	}
	return e.Hint("give it at every point, or under params")
}

// count returns the number of rows, which is 1 when --set has pinned every name.
func (d design) count(key *spec.Node, p *params, seed uint64) (rows int64, column func(int) ([]spec.Value, error), err error) {
	pinned := len(d.columns) > 0 && !slices.ContainsFunc(d.columns, func(e spec.Entry) bool { return p.isSwept(e.Name) })
	if d.read == nil || pinned {
		return 1, nil, nil
	}
	if rows, column, err = d.read(p, seed); err != nil {
		return 0, nil, err
	}
	if most := p.defaults.Limits.Points; rows > most {
		return 0, nil, key.Errorf("there are %d points, more than the limit of %d", rows, most).
			Hint("ask for fewer, or raise the limit with --max-points")
	}
	return rows, column, nil
}

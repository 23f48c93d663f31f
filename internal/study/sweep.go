package study

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A grid is the product of a design's rows and a sweep's axes. The first varies slowest.
type grid struct {
	axes []axis
	// The first listed axes are the design's columns, which move together.
	listed int
	size   int
}

type axis struct {
	name  string
	param int
	// values is nil when --set has pinned the name. It is still an axis, so that a
	// pinned point keeps the streams that it has in the whole sweep.
	values []spec.Value
	// stride is how many points in a row share a value.
	stride int
	// byDigits is set when only their digits tell some of the values apart.
	byDigits bool
}

// A series is an axis whose values have been counted but not yet made.
type series struct {
	count *big.Int
	at    func(i int) spec.Value
	// A range's values are all real if one is, or if it was written with a real number.
	ranged, real bool
}

// readGrid makes no value of a range or a design until it has counted the points.
func readGrid(root spec.Fields, d design, p *params, seed uint64) (*grid, error) {
	rows, column, err := d.count(root.Key("points"), p, seed)
	if err != nil {
		return nil, err
	}
	entries, err := root.Get("sweep").Entries()
	if err != nil {
		return nil, err
	}
	all, size, err := countSweep(entries, p, rows)
	if err != nil {
		return nil, err
	}
	g := &grid{listed: len(d.columns), size: size}
	stride := size / int(rows)
	for i, e := range d.columns {
		a := axis{name: e.Name, param: p.index[e.Name], stride: stride}
		if p.isSwept(e.Name) {
			if a.values, err = column(i); err != nil {
				return nil, err
			}
		}
		g.axes = append(g.axes, a)
	}
	for i, e := range entries {
		a := axis{name: e.Name, param: p.index[e.Name]}
		if p.isSwept(e.Name) {
			a.values = all[i].values()
			stride /= len(a.values)
			a.stride = stride
		}
		g.axes = append(g.axes, a)
	}
	for i, a := range g.axes {
		g.axes[i].byDigits = roundAlike(a.values)
	}
	return g, nil
}

// roundAlike reports whether two different long numbers are the same float64.
func roundAlike(values []spec.Value) bool {
	seen := map[float64]string{}
	for _, v := range values {
		if !(math.Abs(v.Number) >= spec.MaxWhole) {
			continue
		}
		if digits, ok := seen[v.Number]; ok && digits != v.Digits {
			return true
		}
		seen[v.Number] = v.Digits
	}
	return false
}

// countSweep returns each axis that is not pinned, and the number of points when
// they are crossed with a design's rows.
func countSweep(entries []spec.Entry, p *params, rows int64) (all []series, points int, err error) {
	all = make([]series, len(entries))
	size, most := big.NewInt(rows), p.defaults.Limits.Points
	for i, e := range entries {
		if !p.isSwept(e.Name) {
			continue
		}
		if all[i], err = readSeries(e, p); err != nil {
			return nil, 0, err
		}
		size.Mul(size, all[i].count)
		if size.Cmp(big.NewInt(most)) > 0 {
			return nil, 0, e.Key.Errorf("with %q the sweep has %.15g points, more than the limit of %d", e.Name, new(big.Float).SetInt(size), most).
				Hint("sweep fewer values, or raise the limit with --max-points")
		}
	}
	return all, int(size.Int64()), nil
}

func (s series) values() []spec.Value {
	values := make([]spec.Value, s.count.Int64())
	for i := range values {
		values[i] = s.at(i)
	}
	if s.ranged && (s.real || slices.ContainsFunc(values, spec.Value.IsReal)) {
		for i := range values {
			values[i].Notation = spec.Real
		}
	}
	return values
}

func readSeries(e spec.Entry, p *params) (series, error) {
	if e.Value.IsMap() {
		s, err := readRange(e, p)
		s.ranged = true
		s.real = slices.ContainsFunc([]string{"from", "to", "step"}, func(key string) bool { return e.Value.Get(key).IsReal(p.defaults) })
		return s, err
	}
	items, err := e.Value.List()
	if err != nil || len(items) == 0 {
		return series{}, e.Value.Errorf("the sweep of %q must be a list of one or more values, or a range", e.Name).
			Hint("write it as [1, 2, 3] or {from: 1, to: 3, step: 1}")
	}
	values := make([]spec.Value, len(items))
	var size int64
	for i, item := range items {
		if values[i], err = p.fixedValue(item, e.Name, &size); err != nil {
			return series{}, err
		}
	}
	return series{count: big.NewInt(int64(len(values))), at: func(i int) spec.Value { return values[i] }}, nil
}

// place puts a point's swept values among its parameters.
func (g *grid) place(index int, values []spec.Value) {
	for _, a := range g.axes {
		if n := len(a.values); n > 0 {
			values[a.param] = a.values[index/a.stride%n]
		}
	}
}

// label names a point for a message.
func (g *grid) label(values []spec.Value) string {
	var parts []string
	for _, a := range g.axes {
		if isLeftOut(values[a.param]) {
			continue
		}
		name := strconv.Quote(a.name)
		parts = append(parts, name[1:len(name)-1]+"="+literal(values[a.param]))
	}
	return strings.Join(parts, ", ")
}

// streamKey names a point by its swept names and values, whatever their order.
// Changing its form would change the results of independent streams.
func (g *grid) streamKey(values []spec.Value) string {
	var parts []string
	for _, a := range g.axes {
		key := keyed(values[a.param])
		if a.byDigits {
			key = cmp.Or(values[a.param].Digits, key)
		}
		parts = append(parts, strconv.Itoa(len(a.name))+":"+a.name+"="+key)
	}
	slices.Sort(parts)
	return strings.Join(parts, ",")
}

func literal(v spec.Value) string {
	if v.IsText {
		return strconv.Quote(v.Text)
	}
	return v.String()
}

// keyed avoids quoting, whose escapes follow the Unicode version.
func keyed(v spec.Value) string {
	switch {
	case v.IsText:
		return strconv.Itoa(len(v.Text)) + ":" + v.Text
	case v.Number == 0:
		return "0" // for -0 too
	}
	return strconv.FormatFloat(v.Number, 'g', -1, 64)
}

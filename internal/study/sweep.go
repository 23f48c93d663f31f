package study

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/spec"
)

// A grid is the product of a sweep's axes. The first varies slowest.
type grid struct {
	axes []axis
	size int
}

type axis struct {
	name  string
	param int
	// values is nil when --set has pinned the name. It is still an axis, so that a
	// pinned point keeps the streams that it has in the whole sweep.
	values []spec.Value
}

// A series is an axis whose values have been counted but not yet made.
type series struct {
	count *big.Int
	at    func(i int) spec.Value
}

func readGrid(root spec.Fields, p *params) (*grid, error) {
	entries, err := root.Get("sweep").Entries()
	if err != nil {
		return nil, err
	}
	g := &grid{axes: make([]axis, len(entries))}
	all := make([]series, len(entries))
	size, most := big.NewInt(1), p.defaults.Limits.Points
	for i, e := range entries {
		g.axes[i] = axis{name: e.Name, param: p.index[e.Name]}
		if !p.list[p.index[e.Name]].swept {
			continue
		}
		if all[i], err = readSeries(e, p); err != nil {
			return nil, err
		}
		if size.Mul(size, all[i].count); size.Cmp(big.NewInt(most)) > 0 {
			return nil, e.Key.Errorf("with %q the sweep has %.15g points, more than the limit of %d", e.Name, new(big.Float).SetInt(size), most).
				Hint("sweep fewer values, or raise the limit with --max-points")
		}
	}
	g.size = int(size.Int64())
	for i, s := range all {
		if s.at != nil {
			g.axes[i].values = make([]spec.Value, s.count.Int64())
		}
		for k := range g.axes[i].values {
			g.axes[i].values[k] = s.at(k)
		}
	}
	return g, nil
}

func readSeries(e spec.Entry, p *params) (series, error) {
	if e.Value.IsMap() {
		return readRange(e, p)
	}
	items, err := e.Value.List()
	if err != nil || len(items) == 0 {
		return series{}, e.Value.Errorf("the sweep of %q must be a list of one or more values, or a range", e.Name).
			Hint("write it as [1, 2, 3] or {from: 1, to: 3, step: 1}")
	}
	values := make([]spec.Value, len(items))
	var size int64
	for i, item := range items {
		definition, err := item.Param(p.has)
		if err != nil {
			return series{}, err
		}
		if err := p.requireFixed(item, definition.Uses, e.Name); err != nil {
			return series{}, err
		}
		if values[i], err = definition.Value(p.defaults); err != nil {
			return series{}, err
		}
		if err := countText(&size, values[i], item, p.defaults); err != nil {
			return series{}, err
		}
	}
	return series{big.NewInt(int64(len(values))), func(i int) spec.Value { return values[i] }}, nil
}

// place puts a point's swept values among its parameters.
func (g *grid) place(index int, values []spec.Value) {
	for _, a := range slices.Backward(g.axes) {
		if n := len(a.values); n > 0 {
			values[a.param] = a.values[index%n]
			index /= n
		}
	}
}

// label names a point for a message.
func (g *grid) label(values []spec.Value) string {
	var parts []string
	for _, a := range g.axes {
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
		parts = append(parts, strconv.Itoa(len(a.name))+":"+a.name+"="+keyed(values[a.param]))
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

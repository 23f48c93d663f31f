package study

import (
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// notationChanges names the parameters that keep a value, but would give it to a
// typed model as another type. It reads no file, so it cannot tell of a table of points.
func (c *continuation) notationChanges() (changes []string) {
	if !c.kind.Typed {
		return nil
	}
	was, wasGrid, err := c.earlierParams()
	if err != nil {
		return nil // They depend on a table of points.
	}
	for _, name := range c.params.names {
		if !was.has(name) || !was.isSwept(name) && slices.Contains(c.was.GetSwept(), name) {
			continue
		}
		before := notations(was, wasGrid, name)
		for value, now := range notations(c.params, c.grid, name) {
			if old, had := before[value]; had && old != now {
				changes = append(changes, fmt.Sprintf("the parameter %s is written as another type, as 4.0 is beside 4", name))
				break
			}
		}
	}
	return changes
}

func (c *continuation) earlierParams() (p *params, g *grid, err error) {
	root, set := spec.Fields{Node: c.wasRoot}, c.record.GetSource().GetOverrides().GetSet()
	base := spec.NewScope(nil, c.params.defaults.Limits)
	var listed design
	if root.Get("points").IsList() {
		if listed, err = readDesign(root, set, base); err != nil {
			return nil, nil, err
		}
	}
	if p, err = readParams(root, listed.columns, set, base); err != nil {
		return nil, nil, err
	}
	g, err = readGrid(root, listed, p, c.seed)
	return p, g, err
}

// notations gives, for each value that a parameter is given, a bit for each way it is written.
func notations(p *params, g *grid, name string) map[string]uint {
	var values []spec.Value
	if !p.list[p.index[name]].varies {
		values = append(values, p.shared[p.index[name]])
	}
	for _, a := range g.axes {
		if a.name == name {
			values = append(values, a.values...)
		}
	}
	ways := map[string]uint{}
	for _, v := range values {
		if v.IsReal() {
			v.Notation = spec.Real
		}
		ways[literal(v)] |= 1 << v.Notation
	}
	return ways
}

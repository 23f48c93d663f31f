package study

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// firstVarying returns the first of names, except own, that differs between
// points, or "".
func (p *params) firstVarying(names []string, own string) string {
	for _, name := range names {
		if i, ok := p.index[name]; ok && p.list[i].varies && name != own {
			return name
		}
	}
	return ""
}

// requireFixed checks that n, which is read once for the whole study, uses no
// name that differs between points. It may use the default of own.
func (p *params) requireFixed(n *spec.Node, uses []string, own string) error {
	if _, ok := p.defaults.Param(own); !ok {
		own = ""
	}
	if name := p.firstVarying(uses, own); name != "" {
		return n.Errorf("%q changes with the sweep, but this value is read once for the whole study", name).
			Hint("use a parameter that is not swept; under params, a value may depend on one that is")
	}
	return nil
}

// requireFixedNumber is requireFixed for a node that is read as a number.
func (p *params) requireFixedNumber(n *spec.Node, own string) error {
	return p.requireFixed(n, slices.Concat(n.Names(), n.References()), own)
}

// fixedValue reads one of the values listed for own, and adds its text to size.
func (p *params) fixedValue(n *spec.Node, own string, size *int64) (spec.Value, error) {
	definition, err := n.Param(p.has)
	if err != nil {
		return spec.Value{}, err
	}
	if err := p.requireFixed(n, definition.Uses, own); err != nil {
		return spec.Value{}, err
	}
	value, err := definition.Value(p.defaults)
	if err != nil {
		return spec.Value{}, err
	}
	return value, countText(size, value, n, p.defaults)
}

// seed reads a decimal exactly, even through a parameter, and an expression as
// far as a float64 is exact.
func (p *params) seed(n *spec.Node) (uint64, error) {
	if err := p.requireFixedNumber(n, ""); err != nil {
		return 0, err
	}
	exact := n.Exact()
	if i, ok := p.index[n.Raw()]; ok && exact == nil {
		exact = p.list[i].Node.Exact()
	}
	if exact == nil {
		seed, err := n.Whole(p.defaults, 0)
		return uint64(seed), err
	}
	if !exact.IsInt() || !exact.Num().IsUint64() {
		return 0, n.Errorf(`"seed" must be a whole number from 0 to 2^64-1, but is %s`, n.Raw()).Hint("give one such as 1")
	}
	return exact.Num().Uint64(), nil
}

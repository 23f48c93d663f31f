package study

import (
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// readDerive compiles the derived metrics over the model's, which hide any
// parameters of the same names. The compiler is nil when there are none.
func readDerive(n *spec.Node, scope *spec.Scope, own []metric) (*spec.Compiler, []metric, error) {
	entries, err := n.Entries()
	if err != nil || len(entries) == 0 {
		return nil, nil, err
	}
	c := spec.NewCompiler(scope)
	for _, m := range own {
		c.Input(m.name)
	}
	derived := make([]metric, len(entries))
	for i, e := range entries {
		if err := c.Fresh(e); err != nil {
			return nil, nil, err
		}
		derived[i] = metric{name: e.Name, derived: true}
	}
	if err := c.Outputs(entries); err != nil {
		return nil, nil, err
	}
	return c, derived, nil
}

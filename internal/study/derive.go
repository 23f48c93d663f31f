package study

import (
	"slices"

	"github.com/croupier-sim/croupier/engine"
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

// deriveExact gives its closed form to each derived metric that is a constant, or a
// weighted sum of metrics that have one.
func (p *point) deriveExact(derived []metric) {
	own := make([]*float64, len(p.description.Metrics))
	for i, m := range p.description.Metrics {
		own[i] = m.Exact
	}
	p.description.Metrics = slices.Clip(p.description.Metrics)
	for i, value := range p.derive.Means(own) {
		if value != nil {
			p.description.Metrics = append(p.description.Metrics, engine.Metric{Name: derived[i].name, Exact: value})
		}
	}
}

// estimateInDerive explains a derived metric that uses an estimate, or returns nil.
func (s *Study) estimateInDerive(l *layout, scope *spec.Scope) error {
	derived, _ := s.root.Get("derive").Entries()
	estimates, _ := s.root.Get("estimates").Entries()
	only := map[string]bool{}
	for _, e := range estimates {
		_, isParam := scope.Param(e.Name)
		only[e.Name] = !isParam && l.index(e.Name) < 0
	}
	for _, d := range derived {
		for _, name := range d.Value.Names() {
			if only[name] {
				return d.Value.Errorf("derive works within one replication, so it cannot use the estimate %q", name).
					Hint("move this under estimates, or give the figure as a parameter")
			}
		}
		only[d.Name] = false
	}
	return nil
}

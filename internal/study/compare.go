package study

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A comparison is a study's compare key.
type comparison struct {
	node *spec.Node
	// replaced holds the baseline's definitions, by the parameter's index.
	replaced map[int]spec.Param
	// recent lets points that have the same baseline share its model.
	recent recentPoints
}

// comparison returns nil for a study that compares nothing.
func (s *Study) comparison() (*comparison, error) {
	if !s.root.Has("compare") {
		return nil, nil
	}
	type key struct{}
	return spec.Memo(s.params.defaults, key{}, s.readComparison)
}

func (s *Study) readComparison() (*comparison, error) {
	const remedy = "give the values to compare against, as in compare: {baseline: {servers: 2}}"
	f, err := s.root.Get("compare").Fields("baseline")
	if err != nil {
		return nil, err
	}
	if s.independent {
		return nil, s.root.Key("compare").Errorf(`"compare" pairs replications on the same random numbers, but the streams are independent`).
			Hint("leave out streams: independent, or leave out compare")
	}
	entries, err := f.Need("baseline").Entries()
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, f.Key("baseline").Errorf("the baseline names no parameter").Hint(remedy)
	}
	c := &comparison{node: f.Key("baseline"), replaced: map[int]spec.Param{}}
	for _, e := range entries {
		switch {
		case len(s.params.names) == 0:
			return nil, e.Key.Errorf("unknown parameter %q", e.Name).Hint("the study has none: define it under params")
		case !s.params.has(e.Name):
			return nil, e.Key.Unknown("parameter", e.Name, s.params.names)
		}
		if c.replaced[s.params.index[e.Name]], err = e.Value.Param(s.params.has); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// values returns the parameters of a point's baseline. The replacements are read
// against the point's own parameters, and whatever depends on one follows it.
func (c *comparison) values(ps *params, p *point) ([]spec.Value, error) {
	values := slices.Clone(p.values)
	own, scope := ps.bind(p.values), ps.bind(values)
	changed := func(name string) bool { return values[ps.index[name]] != p.values[ps.index[name]] }
	var size int64
	for _, i := range ps.order {
		definition, replaced := c.replaced[i]
		var err error
		switch q := ps.list[i]; {
		case replaced:
			values[i], err = definition.Value(own)
		case (!q.swept || isLeftOut(p.given[i])) && slices.ContainsFunc(q.Uses, changed):
			definition = q.Param
			values[i], err = definition.Value(scope)
		default:
			continue
		}
		if err == nil {
			err = countText(&size, values[i], definition.Node, scope)
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// baselineOf builds a point's baseline, which may be the point itself.
func (s *Study) baselineOf(p *point, c *comparison) (*point, error) {
	values, err := c.values(s.params, p)
	if err != nil {
		return nil, err
	}
	if slices.EqualFunc(values, p.values, spec.Value.Same) {
		return p, nil
	}
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = literal(v)
	}
	return c.recent.get(strings.Join(parts, ","), func() (*point, error) {
		base := &point{values: values}
		return base, s.describe(base, s.params.bind(values))
	})
}

// pair gives a point its deltas, and ties them to its baseline.
func (s *Study) pair(p *point, c *comparison) error {
	if err := p.layout.addTargetDeltas(c.node); err != nil {
		return err
	}
	base, err := s.baselineOf(p, c)
	if err != nil {
		e := s.placed(err)
		e.Cause = "in the baseline: " + e.Cause
		return e
	}
	if p.layout.open {
		p.baseline = base == p
		return nil
	}
	if err := p.linkDeltas(base, c.node); err != nil {
		return err
	}
	p.layout.inheritBounds(p.deltas, &base.layout)
	p.baseline = base == p
	if !p.baseline {
		p.against = base
		p.inheritDoubts(base)
	}
	return nil
}

// inheritDoubts passes on the baseline's fits and warnings, since the deltas
// rest on it and it need not be a point of the study.
func (p *point) inheritDoubts(base *point) {
	for _, v := range base.fits {
		if !slices.Contains(p.fits, v) {
			p.fits = append(p.fits, v)
		}
	}
	for _, w := range base.description.Warnings {
		if slices.Contains(p.description.Warnings, w) {
			continue
		}
		w.Metric += deltaSuffix
		if p.layout.index(w.Metric) < 0 {
			w.Metric = "" // it may still reach a delta, through derive
		}
		w.Message = "in the baseline: " + w.Message
		p.description.Warnings = append(slices.Clip(p.description.Warnings), w)
	}
}

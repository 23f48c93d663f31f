package result

// Figures gives all that a point says with an interval: its estimates, each in
// the form of a metric whose Mean is the estimate's value, and then its metrics.
// The caller must not change what it returns.
func (p *Point) Figures() Object[*Metric] {
	if len(p.Estimates) == 0 {
		return p.Metrics
	}
	figures := make(Object[*Metric], 0, len(p.Estimates)+len(p.Metrics))
	for _, e := range p.Estimates {
		figures = append(figures, Member[*Metric]{e.Name, e.Value.figure()})
	}
	return append(figures, p.Metrics...)
}

// Figure returns the one of Figures that has this name, or nil.
func (p *Point) Figure(name string) (m *Metric, found bool) {
	if e, found := p.Estimates.Get(name); found {
		return e.figure(), true
	}
	return p.Metrics.Get(name)
}

func (e *Estimate) figure() *Metric {
	none := None()
	m := &Metric{
		Mean: e.Value, CILow: e.CILow, CIHigh: e.CIHigh, DataInterval: e.DataInterval, HalfWidth: e.HalfWidth,
		Variance: none, Min: none, Max: none, ChebyshevRuns: none, Exact: none,
		Unit: e.Unit, Derived: true, Delta: e.Delta, Target: e.Target, Looks: e.Looks, Estimate: e,
	}
	if e.Exact != nil {
		m.Exact = *e.Exact
	}
	return m
}

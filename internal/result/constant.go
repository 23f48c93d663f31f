package result

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Constant is the code of the warning that a metric has not been seen to vary.
const Constant = "constant"

// rounding is the share of its two sides' size by which a delta may vary through
// rounding alone: 256 units in the last place.
const rounding = 0x1p-44

// flat says that one of the point's metrics has had several values, all the same.
// A delta's need be so only to within the rounding of its two sides.
func (p *Point) flat(name string, m *Metric) bool {
	var tolerance float64
	if m.Delta {
		if side, found := p.Metrics.Get(strings.TrimSuffix(name, ".delta")); found && side.N > 0 {
			tolerance = rounding * max(math.Abs(float64(side.Min)), math.Abs(float64(side.Max)), math.Abs(float64(m.Mean)))
		}
	}
	return m.N > 1 && float64(m.Max-m.Min) <= tolerance
}

// looksCertain says that a metric is flat, and that nothing shows its one value to
// be its mean: it is no baseline's own delta, and no closed form agrees with it.
func (p *Point) looksCertain(name string, m *Metric) bool {
	known := p.Baseline && m.Delta || m.Min <= m.Exact && m.Exact <= m.Max
	return !known && p.flat(name, m)
}

// usersOwn says that the study or its program defines the metric, so that it may
// hide a rare value of any size. Such outputs are headlines, of a kind with no
// groups. A kind's own measures, as of a MEMBER.MEASURE, are often constant by the
// model's structure.
func (m measurement) usersOwn() bool {
	measure := len(m.guide.GetGroups()) > 0 || strings.Contains(m.metric.GetName(), ".")
	return m.metric.GetDerived() || m.metric.GetHeadline() && !measure
}

// warnOfConstant warns once of a metric.
func (p *Point) warnOfConstant(name string, m *Metric) {
	if p.Warns(Constant, name) {
		return
	}
	value := fmt.Sprint(m.Min)
	if m.Min != m.Max {
		value = fmt.Sprintf("%.10g, but for rounding", float64(m.Mean))
	}
	p.warn(Constant, name, "%s has only ever been %s, so there is no variance to judge its precision by; "+
		"if a rare event could change it, run more replications", name, value)
}

// Warns says whether the point has a warning with this code about this metric.
func (p *Point) Warns(code, metric string) bool {
	return slices.ContainsFunc(p.Warnings, func(w Warning) bool { return w.Code == code && w.Metric != nil && *w.Metric == metric })
}

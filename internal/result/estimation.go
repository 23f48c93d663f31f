package result

import (
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// FewValues is the code of the warning that a quantile or a tail mean rests on too little.
const FewValues = "few_values"

var functionNames = map[pb.Function]string{
	pb.Function_FUNCTION_UNSPECIFIED: "mean", pb.Function_FUNCTION_SD: "sd", pb.Function_FUNCTION_VARIANCE: "variance",
	pb.Function_FUNCTION_QUANTILE: Quantile, pb.Function_FUNCTION_TAIL_MEAN: TailMean, pb.Function_FUNCTION_CONTROLLED: "controlled",
}

// TargetName returns the name of the estimate or the metric that a layout's target aims at.
func TargetName(l *pb.Layout, t *pb.Target) string {
	if e := t.GetEstimate(); e != nil {
		return e.GetName()
	}
	return l.GetMetrics()[t.GetMetric()].GetName()
}

// An estimation is one estimate of one point, as planned and pooled.
type estimation struct {
	*stats.Estimate
	planned *pb.Estimate
	layout  layout
	target  *pb.Target // nil when the estimate is no target
	looks   []Look
	// certain is set when it follows from the parameters, or from a point's being its own baseline.
	certain bool
}

func newEstimation(planned *pb.Estimate, l layout, summaries []*stats.Summary, baseline bool) estimation {
	m := estimation{Estimate: stats.NewEstimate(planned, summaries), planned: planned, layout: l}
	ofDelta := slices.ContainsFunc(planned.GetStatistics(), func(s *pb.Statistic) bool { return l.GetMetrics()[s.GetMetric()].GetDelta() })
	m.certain = len(planned.GetStatistics()) == 0 || baseline && ofDelta && m.StandardError() == 0
	return m
}

func (m estimation) interval(confidence float64) (low, high float64) {
	if m.certain {
		return m.Value(), m.Value()
	}
	return m.Interval(confidence)
}

func (m estimation) assess() stats.Assessment {
	if m.certain {
		return stats.Assessment{Met: true}
	}
	return m.Assess(m.layout.GetGoal(), m.target)
}

// addTo adds the estimate and its warnings to its point.
func (m estimation) addTo(p *Point, exact map[string]float64) {
	name, a := m.planned.GetName(), m.assess()
	low, high := m.interval(p.Confidence)
	out := &Estimate{
		Value: Number(m.Value()), CILow: Number(low), CIHigh: Number(high), HalfWidth: Number(a.HalfWidth),
		Target: describeTarget(m.target, a), Expression: m.planned.GetExpression(), Unit: m.planned.GetUnit(),
		Delta: m.planned.GetDelta(), Offered: m.planned.GetOffered(), Statistic: m.lone(), Looks: m.looks,
	}
	if !m.certain {
		out.StandardError = Number(m.StandardError())
	}
	if worth := Number(m.Worth()); worth.Valid() && !m.Misled() {
		out.Worth = &worth
	}
	if value, found := exact[name]; found && !m.usesPartialSum(p, exact) {
		out.Exact = new(Number(value))
	}
	p.Estimates = append(p.Estimates, Member[*Estimate]{name, out})
	if p.Replications > 0 {
		m.warn(p, out, a)
	}
}

// usesPartialSum says that one of its metrics was planned with a closed form that does not hold: see partialSum.
func (m estimation) usesPartialSum(p *Point, exact map[string]float64) bool {
	return slices.ContainsFunc(m.planned.GetStatistics(), func(s *pb.Statistic) bool {
		name := m.layout.GetMetrics()[s.GetMetric()].GetName()
		_, planned := exact[name]
		metric, found := p.Metrics.Get(name)
		return planned && found && !metric.Exact.Valid()
	})
}

// lone returns nil unless the estimate is one statistic and nothing more.
func (m estimation) lone() *Statistic {
	if m.planned.GetFormula() != stats.StatisticName(0) {
		return nil
	}
	s := m.planned.GetStatistics()[0]
	return &Statistic{Function: functionNames[s.GetFunction()], Metric: m.layout.GetMetrics()[s.GetMetric()].GetName(), Each: s.GetEach(), Level: s.GetLevel()}
}

func (m estimation) warn(p *Point, e *Estimate, a stats.Assessment) {
	name := m.planned.GetName()
	if !e.Value.Valid() {
		m.warnOfNoValue(p)
		return
	}
	m.warnOfFewValues(p)
	m.warnOfControls(p)
	if a.Constant && m.planned.GetDigested() {
		p.warn(Constant, name, "%s rests on values that have all been the same, so there is no variance to judge its precision by; "+
			"if a rare event could change it, run more replications", name)
	}
	switch {
	case p.State != NotMet:
	case a.NearZero:
		p.warn("near_zero", name, "%s cannot be told from zero, so a relative target is out of reach; give precision an absolute half-width", name)
	case a.TooFine:
		p.warn("too_fine", name, "the sketch places %s only to within ±%v, so its target is out of reach at any count; "+
			"ask for less, or derive a metric with the values' common part subtracted", name, rounded(m.Resolution()))
	}
}

func (m estimation) warnOfNoValue(p *Point) {
	name := m.planned.GetName()
	cause := "look for a division by zero, or a root or logarithm of a negative number"
	if m.Count() < 2 && !m.certain {
		cause = "a metric behind it has too few values"
	}
	switch early := p.State == NotMet && p.Replications < m.layout.GetGoal().GetMax(); {
	case early && m.target != nil:
		p.warn("given_up", name, "the point was given up, as %s had no value after %d replications; %s; "+
			"if a value is only rare, raise precision.min", name, p.Replications, cause)
	case m.planned.GetDigested():
		p.warn("missing", name, "%s has no finite value; %s", name, cause)
	}
}

// warnOfFewValues passes over a delta whose own side has been warned of.
func (m estimation) warnOfFewValues(p *Point) {
	name := m.planned.GetName()
	support, ok := m.Support()
	if !ok || !support.Few() || m.certain || m.planned.GetDelta() && p.Warns(FewValues, strings.TrimSuffix(name, ".delta")) && m.target == nil {
		return
	}
	if support.Beyond >= stats.LeastBeyond {
		p.warn(FewValues, name, "the values beyond the %.10g%% quantile in %s come from, in effect, only %.0f of the %d sections, "+
			"so its interval may be too narrow; run more replications", 100*support.Level, name, math.Floor(support.Sections), stats.Sections)
		return
	}
	p.warn(FewValues, name, "%s has only %.0f of the %d values that it needs beyond the %.10g%% quantile, so its interval may be too narrow; "+
		"run %.0f replications or more", name, math.Floor(support.Beyond), stats.LeastBeyond, 100*support.Level,
		math.Ceil(float64(p.Replications)*stats.LeastBeyond/support.Beyond))
}

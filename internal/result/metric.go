package result

import (
	"fmt"
	"math"
	"strings"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const coarseNote = "the values lie too close together, for their size, to give quantiles; " +
	"derive a metric with their common part subtracted"

// A measurement is one metric of one point, as planned and pooled.
type measurement struct {
	// skipped is set when some of the missing values may be failures.
	skipped  bool
	guide    *pb.Guide
	metric   *pb.Metric
	goal     *pb.Goal
	target   *pb.Target // nil when the metric is no target
	summary  *stats.Summary
	baseline bool // the point is its own baseline
	detailed bool // the study is small enough for histograms
	looks    []Look
	// sketch is room for the summary's, which the next measurement uses again.
	sketch *stats.Sketch
}

// zeroByDesign says that the metric is a point's difference from itself.
func (m measurement) zeroByDesign() bool {
	return m.baseline && m.metric.GetDelta() && m.summary.N() > 0
}

func (m measurement) estimator() stats.Estimator {
	return stats.Mean{Of: m.summary, Signed: m.metric.GetDelta()}
}

func (m measurement) interval(confidence float64) (low, high float64) {
	if m.zeroByDesign() {
		return 0, 0
	}
	return m.estimator().Interval(confidence)
}

func (m measurement) assess() stats.Assessment {
	a := m.estimator().Assess(m.goal, m.target)
	if m.zeroByDesign() {
		return stats.Assessment{Wanted: a.Wanted, ChebyshevRuns: math.NaN(), Met: true}
	}
	return a
}

// addTo adds the metric and its warnings to its point.
func (m measurement) addTo(p *Point, exact map[string]float64, curveRows int) {
	s := m.summary
	assessment := m.assess()
	low, high := m.interval(p.Confidence)
	out := &Metric{
		N:             s.N(),
		Missing:       s.Missing(),
		Mean:          Number(m.estimator().Value()),
		Variance:      Number(s.Variance()),
		Min:           Number(s.Min()),
		Max:           Number(s.Max()),
		CILow:         Number(low),
		CIHigh:        Number(high),
		HalfWidth:     Number(assessment.HalfWidth),
		ChebyshevRuns: Number(assessment.ChebyshevRuns),
		StandardError: m.designError(),
		Exact:         None(),
		Unit:          m.metric.GetUnit(),
		Derived:       m.metric.GetDerived(),
		Defined:       m.metric.GetDefined(),
		Delta:         m.metric.GetDelta(),
		Target:        describeTarget(m.target, assessment),
		Looks:         m.looks,
		Observed:      observationOf(m.metric),
	}
	if value, found := exact[m.metric.GetName()]; found && !p.partialSum(m.metric.GetName(), out, value) {
		out.Exact = Number(value)
	}
	if m.onlyObserved() {
		m.addObserved(p, out, assessment)
		return
	}
	if m.metric.GetFitted() {
		out.Fits = &Fits{}
	}
	if sketch := s.SketchIn(m.sketch); sketch != nil && s.N() > 0 {
		out.addDistribution(s, sketch, curveRows)
		if m.detailed && out.Quantiles != nil && s.Min() < s.Max() {
			out.Histogram, out.Survival = histogramOf(sketch, s.N()), survivalOf(sketch, s.N())
		}
		p.warnOfTail(m.metric.GetName(), sketch)
	}
	if m.detailed {
		out.addPooled(s)
	}
	p.Metrics = append(p.Metrics, Member[*Metric]{m.metric.GetName(), out})
	p.Warnings = append(p.Warnings, warnings(m.metric.GetName(), out, assessment, p.State, m)...)
	p.warnOfWindow(m.metric.GetName(), out, s)
	p.warnOfGivingUp(m)
	// A target with a known sd or with bounds has a precision without a variance.
	watched := m.target == nil && m.usersOwn() || out.Delta && (m.target == nil || s.Min() < s.Max())
	if m.target != nil && assessment.Constant || watched && p.looksCertain(m.metric.GetName(), out) {
		p.warnOfConstant(m.metric.GetName(), out)
	}
}

// partialSum says that a derived metric, or its delta, has left out some replications.
// Its terms may be missing in different ones, so the sum of their closed forms need
// not be its mean.
func (p *Point) partialSum(name string, m *Metric, exact float64) bool {
	derived := m.Derived
	if side, found := p.Metrics.Get(strings.TrimSuffix(name, ".delta")); m.Delta && found {
		derived = side.Derived
	}
	constant := float64(m.Min) == exact && m.Max == m.Min
	return derived && m.Missing > 0 && !constant
}

func describeTarget(t *pb.Target, a stats.Assessment) *Target {
	if t == nil {
		return nil
	}
	out := &Target{Relative: t.GetRelative(), Absolute: t.GetAbsolute(), SD: t.GetSd(), Wanted: None()}
	if out.Relative > 0 || out.Absolute > 0 {
		out.Wanted, out.Met = Number(a.Wanted), new(a.Met)
	}
	return out
}

// addDistribution fills in what the summary's sketch tells.
func (m *Metric) addDistribution(s *stats.Summary, sketch *stats.Sketch, curveRows int) {
	if sketch.Coarse() {
		m.Note = coarseNote
		return
	}
	m.Quantiles = new(Quantiles)
	for i, level := range Levels() {
		m.Quantiles[i] = Number(sketch.Quantile(level))
	}
	m.Note = m.beyondSample()
	if m.Fits == nil {
		return
	}
	m.Curve = empiricalCurve(sketch, s.Min(), s.Max(), curveRows)
	if err := m.fit(sketch.Bins(), s.N()); err != nil {
		m.Note = strings.TrimSuffix("no distribution is fitted, as "+err.Error()+"; "+m.Note, "; ")
	}
}

// Reaches says whether there are values enough to show a quantile: one or more
// are expected beyond it. Otherwise its figure is little but the sample's extreme.
func (m *Metric) Reaches(level float64) bool { return float64(m.N)*min(level, 1-level) >= 1 }

// beyondSample names the quantiles that the values do not reach, if they vary.
func (m *Metric) beyondSample() string {
	var levels []string
	for _, level := range Levels() {
		if !m.Reaches(level) {
			levels = append(levels, fmt.Sprintf("%.3g%%", 100*level))
		}
	}
	if levels == nil || m.Min == m.Max {
		return ""
	}
	return fmt.Sprintf("%d values are too few to show a quantile at %s; run 1000 or more", m.N, strings.Join(levels, ", "))
}

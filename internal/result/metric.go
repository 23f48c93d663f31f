package result

import (
	"github.com/croupier-sim/croupier/internal/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const coarseNote = "the values lie too close together, for their size, to give quantiles; " +
	"derive a metric with their common part subtracted"

// A measurement is one metric of one point, as planned and pooled.
type measurement struct {
	kind    string
	metric  *pb.Metric
	goal    *pb.Goal
	target  *pb.Target // nil when the metric is no target
	summary *stats.Summary
}

// addTo adds the metric and its warnings to its point.
func (m measurement) addTo(p *Point, exact map[string]float64, curveRows int) {
	s := m.summary
	assessment := stats.Assess(m.goal, m.target, s)
	low, high := stats.Interval(s, m.goal.GetConfidence())
	out := &Metric{
		N:             s.N(),
		Missing:       s.Missing(),
		Mean:          Number(s.Mean()),
		Variance:      Number(s.Variance()),
		Min:           Number(s.Min()),
		Max:           Number(s.Max()),
		CILow:         Number(low),
		CIHigh:        Number(high),
		HalfWidth:     Number(assessment.HalfWidth),
		ChebyshevRuns: Number(assessment.ChebyshevRuns),
		Exact:         None(),
		Unit:          m.metric.GetUnit(),
		Derived:       m.metric.GetDerived(),
		Target:        describeTarget(m.target, assessment),
	}
	if value, found := exact[m.metric.GetName()]; found {
		out.Exact = Number(value)
	}
	if m.metric.GetFitted() {
		out.Fits = &Fits{}
	}
	out.addDistribution(s, curveRows)
	p.Metrics = append(p.Metrics, Member[*Metric]{m.metric.GetName(), out})
	p.Warnings = append(p.Warnings, warnings(m.metric.GetName(), out, assessment, p.State, m.kind)...)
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

// addDistribution fills in what the summary's sketch tells, if it has one.
func (m *Metric) addDistribution(s *stats.Summary, curveRows int) {
	sketch := s.Sketch()
	if s.N() == 0 || sketch == nil {
		return
	}
	if sketch.Coarse() {
		m.Note = coarseNote
		return
	}
	m.Quantiles = new(Quantiles)
	for i, level := range Levels() {
		m.Quantiles[i] = Number(sketch.Quantile(level))
	}
	if m.Fits == nil {
		return
	}
	m.Curve = empiricalCurve(sketch, s.Min(), s.Max(), curveRows)
	if err := m.fit(sketch.Bins(), s.N()); err != nil {
		m.Note = "no distribution is fitted, as " + err.Error()
	}
}

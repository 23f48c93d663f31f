package result

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// An Observation places a metric on a variable's curve.
type Observation struct {
	Variable string  `json:"variable"`
	At       float64 `json:"at"`
	// Steps is set when At counts steps, and is not a time.
	Steps bool `json:"steps,omitempty"`
	// Beside, if set, is the variable on whose chart this one is drawn.
	Beside string `json:"beside,omitempty"`
}

func observationOf(m *pb.Metric) *Observation {
	o := m.GetObserved()
	if o == nil {
		return nil
	}
	return &Observation{o.GetVariable(), o.GetAt(), o.GetSteps(), o.GetBeside()}
}

// A Curve is one variable's observations at a point, in order of time. It has one at least.
type Curve struct {
	Variable string
	Metrics  Object[*Metric]
	// Level has the observations of another variable that is drawn beside it, if there is one.
	Level Object[*Metric]
}

// Curves gives one for each variable that is observed, and is not another's Level.
func (p *Point) Curves() (curves []Curve) {
	for _, m := range p.Metrics {
		if m.Value == nil || m.Value.Observed == nil {
			continue
		}
		if n := len(curves); n > 0 && m.Value.Observed.Beside == curves[n-1].Variable {
			curves[n-1].Level = append(curves[n-1].Level, m)
			continue
		}
		if variable := m.Value.Observed.Variable; len(curves) == 0 || curves[len(curves)-1].Variable != variable {
			curves = append(curves, Curve{Variable: variable})
		}
		c := &curves[len(curves)-1]
		c.Metrics = append(c.Metrics, m)
	}
	return curves
}

// onlyObserved says that the metric is on a curve, and that the study asks nothing more of it.
func (m measurement) onlyObserved() bool {
	o := m.metric.GetObserved()
	return o != nil && !o.GetAsked() && m.target == nil
}

// addObserved adds such a metric. There may be thousands, so it has no histogram,
// and only the first of a variable's to miss values is warned of.
func (m measurement) addObserved(p *Point, out *Metric, a stats.Assessment) {
	name := m.metric.GetName()
	if sketch := m.summary.SketchIn(m.sketch); sketch != nil && out.N > 0 {
		out.addDistribution(m.summary, sketch, 0)
		if out.Quantiles != nil {
			out.Note = ""
		}
	}
	if out.Missing > 0 && !p.missedEarlier(out.Observed.Variable) {
		for _, w := range warnings(name, out, a, p.State, measurement{skipped: m.skipped}) {
			w.Message += "; later observations of " + out.Observed.Variable + " are not warned of"
			p.Warnings = append(p.Warnings, w)
		}
	}
	p.Metrics = append(p.Metrics, Member[*Metric]{name, out})
}

// missedEarlier says whether the curve that the point's metrics end with is this variable's, and misses values.
func (p *Point) missedEarlier(variable string) bool {
	for _, m := range slices.Backward(p.Metrics) {
		if o := m.Value.Observed; o == nil || o.Variable != variable {
			return false
		}
		if m.Value.Missing > 0 {
			return true
		}
	}
	return false
}

package present

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// Observations that the study does not ask about get so many rows at a lone point, and
// so many of those for one variable. Each point of a sweep gets sweepObservations.
const mostObservations, mostOfVariable, sweepObservations = 24, 6, 8

// OnlyObserved says that a metric is on a curve, and that the study does not single it out.
func OnlyObserved(r *result.Result, m Figure) bool {
	return m.Value != nil && m.Value.Observed != nil && m.Value.Histogram == nil && Rank(r, m) == Unasked
}

// Thinned gives r with only a few of the metrics that are OnlyObserved. It shares the rest with r.
func Thinned(r *result.Result) *result.Result {
	thin := *r
	thin.Points = slices.Clone(r.Points)
	for i := range thin.Points {
		p := &thin.Points[i]
		curves := p.Curves()
		if curves == nil {
			continue
		}
		kept := keptObservations(curves, len(r.Points) > 1)
		p.Metrics = nil
		for _, m := range r.Points[i].Metrics {
			if !OnlyObserved(r, m) {
				p.Metrics = append(p.Metrics, m)
			} else if kept[m.Name] {
				// A note on each would say the same, and the curve's caption says it once.
				quiet := *m.Value
				quiet.Note = ""
				p.Metrics = append(p.Metrics, Figure{Name: m.Name, Value: &quiet})
			}
		}
	}
	return &thin
}

func keptObservations(curves []result.Curve, sweep bool) map[string]bool {
	room := mostObservations
	if sweep {
		room = sweepObservations
	}
	kept, each := map[string]bool{}, min(max(room/len(curves), 1), mostOfVariable)
	for _, c := range curves[:min(len(curves), room)] {
		// Those with quantiles have more to say. The last is always among them.
		metrics := slices.DeleteFunc(slices.Clone(c.Metrics), func(m Figure) bool { return m.Value.Quantiles == nil && m.Value.Note == "" })
		if len(metrics) < each {
			metrics = c.Metrics
		}
		// They are counted back from the last, in equal strides.
		stride := len(metrics)
		if each > 1 {
			stride = (len(metrics) + each - 1) / each
			stride = max(stride, (len(metrics)-1)/(each-1))
		}
		for i := len(metrics) - 1; i >= 0; i -= stride {
			kept[metrics[i].Name] = true
		}
	}
	return kept
}

// ExplainThinned says what is observed, or gives "" if thin has left nothing out of r.
func ExplainThinned(r, thin *result.Result) string {
	const mostNamed = 6
	for i := range r.Points {
		if len(r.Points[i].Metrics) == len(thin.Points[i].Metrics) {
			continue
		}
		curves := r.Points[i].Curves()
		var names []string
		for _, c := range curves[:min(len(curves), mostNamed)] {
			names = append(names, c.Variable)
		}
		if more := len(curves) - len(names); more > 0 {
			names = append(names, "and "+digits.Grouped(more)+" more")
		}
		times := curves[0].Metrics
		first, last := times[0].Value.Observed, times[len(times)-1].Value.Observed
		return fmt.Sprintf("Only some observations are listed, of %s at %s from %.10g to %.10g.",
			strings.Join(names, ", "), digits.Counted(len(times), Clock(first)), first.At, last.At)
	}
	return ""
}

// Clock names what an observation's place counts.
func Clock(o *result.Observation) string {
	if o.Steps {
		return "step"
	}
	return "time"
}

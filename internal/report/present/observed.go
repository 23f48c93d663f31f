package present

import (
	"cmp"
	"fmt"
	"math"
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
		for _, m := range atRoundTimes(c.Metrics, each) {
			kept[m.Name] = true
		}
	}
	return kept
}

// atRoundTimes chooses at most so many of a curve's metrics: the last, and those nearest to the multiples of a round gap.
func atRoundTimes(curve []Figure, most int) []Figure {
	if len(curve) <= most {
		return curve
	}
	// Those with quantiles have more to say.
	if sketched := slices.DeleteFunc(slices.Clone(curve), func(m Figure) bool { return m.Value.Quantiles == nil && m.Value.Note == "" }); len(sketched) > most {
		curve = sketched
	}
	at := func(m Figure) float64 { return m.Value.Observed.At }
	chosen := []Figure{curve[len(curve)-1]}
	from, to := at(curve[0]), at(chosen[0])
	least := (to - from) / float64(most)
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	gap := 10 * unit
	for _, round := range []float64{5, 2.5, 2, 1} {
		if round*unit >= least {
			gap = round * unit
		}
	}
	for t := (math.Floor(from/gap) + 1) * gap; t < to-gap/2 && len(chosen) < most; t += gap {
		chosen = append(chosen, slices.MinFunc(curve, func(a, b Figure) int { return cmp.Compare(math.Abs(at(a)-t), math.Abs(at(b)-t)) }))
	}
	return chosen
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
		return fmt.Sprintf("Observed: %s, at %s. Only some are listed.", strings.Join(names, ", "), observedTimes(curves[0].Metrics))
	}
	return ""
}

// observedTimes says when a curve's metrics were taken.
func observedTimes(curve []Figure) string {
	first, last := curve[0].Value.Observed, curve[len(curve)-1].Value.Observed
	if len(curve) == 1 {
		return fmt.Sprintf("%s %.10g", Clock(first), first.At)
	}
	return fmt.Sprintf("%s from %.10g to %.10g", digits.Counted(len(curve), Clock(first)), first.At, last.At)
}

// Clock names what an observation's place counts.
func Clock(o *result.Observation) string {
	if o.Steps {
		return "step"
	}
	return "time"
}

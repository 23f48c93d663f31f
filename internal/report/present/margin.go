package present

import (
	"fmt"
	"math"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// cautiousRules words the rules whose half-width is not that of the interval beside the mean.
var cautiousRules = map[string]string{result.Chebyshev: "Chebyshev's", "bernstein": "Bernstein's"}

// Cautious says that a target is judged by a half-width that is not that of its interval.
func Cautious(p *result.Point, m *result.Metric) bool {
	return cautiousRules[p.Rule] != "" && m.Target != nil && m.Target.Met != nil && m.HalfWidth.Valid() && m.HalfWidth > 0
}

// ExplainMargin says why a target's ± is not the one beside its mean, with the
// first such target for an example. It gives "" if there is none.
func ExplainMargin(r *result.Result) string {
	for i := range r.Points {
		p := &r.Points[i]
		for _, m := range p.Figures() {
			if !Cautious(p, m.Value) {
				continue
			}
			if len(r.Points) > 1 {
				m.Name += fmt.Sprintf(" at point %d", i)
			}
			return "Targets are judged by a cautious margin (" + cautiousRules[p.Rule] + "), which assumes no bell curve." + margins(p, m.Name, m.Value)
		}
	}
	return ""
}

// margins sets a metric's half-width beside its interval, in the same units.
func margins(p *result.Point, name string, m *result.Metric) string {
	_, interval := digits.Estimate(m)
	if interval == "" {
		return ""
	}
	text := " For " + name + " it is ±" + digits.Significant(m.HalfWidth, 2)
	if share := float64(m.HalfWidth) / math.Abs(float64(m.Mean)); m.Target.Relative > 0 && result.Number(share).Valid() {
		text += ", or " + digits.Percent(share, 3) + " of the " + Noun(m)
	}
	return text + ", where the usual " + digits.Level(p.Confidence) + " interval is " + strings.Replace(interval, "± ", "±", 1) + "."
}

package present

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/result"
)

// AskedFirst puts the figures that the study singles out before the others, and
// keeps the order of each. Estimates stay as they are.
func AskedFirst(r *result.Result, figures []Figure) []Figure {
	var asked, others []Figure
	for _, m := range figures {
		if m.Value.Estimate != nil || Rank(r, m) < Unasked {
			asked = append(asked, m)
		} else {
			others = append(others, m)
		}
	}
	return slices.Concat(asked, others)
}

// Gathered gives, by name, the metrics that belong to a part's row.
func Gathered(r *result.Result, metrics result.Object[*result.Metric]) map[string]result.Part {
	owners := map[string]result.Part{}
	for _, p := range r.Parts(metrics) {
		for measure := range p.Metrics {
			if p.Group.Gathers(measure) {
				owners[p.Name+"."+measure] = p
			}
		}
	}
	return owners
}

package present

import (
	"cmp"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// RankBottlenecks puts a network's bottleneck metrics after the other figures, by
// their shares at some points, the greatest first. It leaves out the links that never
// set the time, unless the study asks about them, and gives a sentence that counts those.
func RankBottlenecks(r *result.Result, figures []Figure, points ...result.Point) (ranked []Figure, note string) {
	if r.Network == nil {
		return figures, ""
	}
	share := map[string]result.Number{}
	for i := range points {
		for _, m := range points[i].Metrics {
			if m.Value.Mean.Valid() {
				share[m.Name] += m.Value.Mean
			}
		}
	}
	var links []Figure
	never := 0
	for _, m := range figures {
		switch {
		case !strings.HasSuffix(m.Name, ".bottleneck") || m.Value.Derived || m.Value.Estimate != nil:
			ranked = append(ranked, m)
		case share[m.Name] == 0 && Rank(r, m) == Unasked:
			never++
		default:
			links = append(links, m)
		}
	}
	slices.SortStableFunc(links, func(a, b Figure) int { return cmp.Compare(share[b.Name], share[a.Name]) })
	if never > 0 {
		note = "Not listed: " + digits.Counted(never, "link") + " that never set the time."
	}
	return append(ranked, links...), note
}

package report

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/result"
)

// shownPoints chooses the points that get a row, in ascending order. Of a long
// sweep they are the best, the candidates with the best means, and those closest to the decision.
func shownPoints(r *result.Result) []int {
	count := len(r.Points)
	var shown []int
	if count > mostPoints {
		count, shown = fewPoints, r.Leaders()
		shown = shown[:min(len(shown), fewPoints/2)]
	}
	for _, i := range r.Closest() {
		if len(shown) < count && !slices.Contains(shown, i) {
			shown = append(shown, i)
		}
	}
	slices.Sort(shown)
	return shown
}

package report

import (
	"cmp"
	"slices"

	"github.com/croupier-sim/croupier/internal/result"
)

// shownPoints chooses the points that get a row, in ascending order. Of a long
// sweep they are the best, the candidates with the best means, and the first.
func shownPoints(r *result.Result) []int {
	count := len(r.Points)
	var shown []int
	if count > mostPoints {
		count, shown = fewPoints, leaders(r, fewPoints/2)
	}
	for i := 0; len(shown) < count; i++ {
		if !slices.Contains(shown, i) {
			shown = append(shown, i)
		}
	}
	slices.Sort(shown)
	return shown
}

// leaders gives the best point and then its closest rivals, so many at most.
func leaders(r *result.Result, most int) []int {
	b := r.Best
	if b == nil || b.Point == nil {
		return nil
	}
	type rival struct {
		point int
		mean  result.Number
	}
	var rivals []rival
	for _, i := range b.Candidates {
		if m, found := r.Points[i].Metrics.Get(b.Metric); found && m.Mean.Valid() && i != *b.Point {
			rivals = append(rivals, rival{i, m.Mean})
		}
	}
	slices.SortFunc(rivals, func(x, y rival) int {
		order := cmp.Compare(x.mean, y.mean)
		if b.Maximize {
			order = -order
		}
		return cmp.Or(order, x.point-y.point)
	})
	points := []int{*b.Point}
	for _, rival := range rivals[:min(len(rivals), most-1)] {
		points = append(points, rival.point)
	}
	return points
}

package result

import (
	"cmp"
	"slices"
)

// Leaders gives the best point and then the other candidates that have a mean,
// the closest first. It is empty when no point is best.
func (r *Result) Leaders() []int {
	b := r.Best
	if b == nil || b.Point == nil {
		return nil
	}
	points, loss := []int{*b.Point}, map[int]Number{}
	for _, i := range b.Candidates {
		if m, found := r.Points[i].Figure(b.Metric); found && m.Mean.Valid() && i != *b.Point {
			points, loss[i] = append(points, i), m.Mean
			if b.Maximize {
				loss[i] = -m.Mean
			}
		}
	}
	slices.SortFunc(points[1:], func(i, j int) int { return cmp.Or(cmp.Compare(loss[i], loss[j]), i-j) })
	return points
}

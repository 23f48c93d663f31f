package result

import (
	"cmp"
	"math"
	"slices"
)

// loss is a point's objective, negated when the greatest is sought. It may have no value.
func (b *Best) loss(p *Point) Number {
	value := None()
	if p.Objective != nil {
		value = *p.Objective
	} else if m, found := p.Figure(b.Metric); found {
		value = m.Mean
	}
	if b.Maximize {
		return -value
	}
	return value
}

// Leaders gives the best point and then the other candidates that have a mean,
// the closest first. It is empty when no point is best.
func (r *Result) Leaders() []int {
	b := r.Best
	if b == nil || b.Point == nil {
		return nil
	}
	points, loss := []int{*b.Point}, map[int]Number{}
	for _, i := range b.Candidates {
		loss[i] = b.loss(&r.Points[i])
		if loss[i].Valid() && i != *b.Point {
			points = append(points, i)
		}
	}
	slices.SortFunc(points[1:], func(i, j int) int { return cmp.Or(cmp.Compare(loss[i], loss[j]), i-j) })
	return points
}

// Closest orders all the points by how much they bear on a race or on constraints: those
// that raced longest, and then those whose objective is nearest the best point's.
// For any other study the order is the study's.
func (r *Result) Closest() []int {
	points := make([]int, len(r.Points))
	for i := range points {
		points[i] = i
	}
	b := r.Best
	if b == nil || b.Plain() {
		return points
	}
	rounds, distances := make([]uint32, len(points)), make([]float64, len(points))
	for i := range points {
		if race := r.Points[i].Race; race != nil {
			rounds[i] = race.Round
		}
		distances[i] = math.Inf(1)
		if loss := b.loss(&r.Points[i]); loss.Valid() && b.Point != nil {
			distances[i] = math.Abs(float64(loss - b.loss(&r.Points[*b.Point])))
		}
	}
	slices.SortStableFunc(points, func(i, j int) int {
		return cmp.Or(cmp.Compare(rounds[j], rounds[i]), cmp.Compare(distances[i], distances[j]))
	})
	return points
}

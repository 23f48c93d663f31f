package plots

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostFactors parameters are plotted against.
const mostFactors = 6

// A factor is a parameter that varies.
type factor struct {
	// axis has labels if any value is text.
	axis svg.Axis
	// levels are its distinct values: numbers ascending, text as first met.
	levels []result.Value
	// places gives each level's place on the axis.
	places []float64
	// level gives each point's level, or -1 if it lacks the parameter.
	level []int
}

// findFactors sorts the swept parameters into those on a grid and the rest. A
// list of points that varies one parameter is one more axis of the grid.
func (s *study) findFactors() {
	for i, name := range s.Swept {
		if len(s.factors)+len(s.scattered) == mostFactors {
			s.unexamined = len(s.Swept) - i
			break
		}
		switch f := newFactor(s.Points, name); {
		case len(f.levels) < 2:
		case slices.ContainsFunc(s.Grid, func(a result.Axis) bool { return a.Param == name }):
			s.factors = append(s.factors, f)
		default:
			s.scattered = append(s.scattered, f)
		}
	}
	if len(s.scattered) == 1 {
		s.factors, s.scattered = append(s.scattered, s.factors...), nil
	}
}

func newFactor(points []result.Point, name string) factor {
	f := factor{axis: svg.Axis{Name: name}, level: slices.Repeat([]int{-1}, len(points))}
	index := map[result.Value]int{}
	each := func(visit func(point int, v result.Value)) {
		for i := range points {
			if v, found := points[i].Params.Get(name); v.IsText {
				visit(i, result.Value{Text: v.Text, IsText: true})
			} else if found && v.Number.Valid() {
				visit(i, v)
			}
		}
	}
	each(func(_ int, v result.Value) {
		if _, seen := index[v]; !seen {
			index[v], f.levels = 0, append(f.levels, v)
		}
	})
	text := slices.ContainsFunc(f.levels, func(v result.Value) bool { return v.IsText })
	if !text {
		slices.SortFunc(f.levels, func(a, b result.Value) int { return cmp.Compare(a.Number, b.Number) })
	}
	for i, v := range f.levels {
		if index[v], f.places = i, append(f.places, float64(v.Number)); text {
			f.places[i] = float64(i)
		}
	}
	each(func(point int, v result.Value) { f.level[point] = index[v] })
	if f.axis.Log = spreadOut(f.places, 16); text {
		f.axis = f.labelled()
	}
	f.axis.Whole = !slices.ContainsFunc(f.places, func(x float64) bool { return x != math.Trunc(x) })
	return f
}

// labelled is the axis with one evenly spaced place for each level.
func (f factor) labelled() svg.Axis {
	a := svg.Axis{Name: f.axis.Name}
	for _, v := range f.levels {
		a.Labels = append(a.Labels, spell(v))
	}
	return a
}

func (f factor) isText() bool { return len(f.axis.Labels) > 0 }

// style joins numbers, but not text, which has no order.
func (f factor) style() svg.Style {
	if f.isText() {
		return svg.Points
	}
	return svg.Joined
}

// ordered returns the points that have the parameter, along its axis.
func (f factor) ordered() (points []int) {
	for i, level := range f.level {
		if level >= 0 {
			points = append(points, i)
		}
	}
	slices.SortFunc(points, func(a, b int) int { return cmp.Or(f.level[a]-f.level[b], a-b) })
	return points
}

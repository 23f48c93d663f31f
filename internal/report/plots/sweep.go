package plots

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

func (s *study) sweep() {
	s.section = "Across the sweep"
	for _, name := range first(s.room(), s.main) {
		s.overPoints(name)
	}
	s.cutMetrics(s.room(), len(s.main))
	s.cut(len(s.Swept)-s.unexamined, len(s.Swept), "swept parameter")
}

// room is how many metrics to plot over the points: fewer when each takes many
// figures, so that the later sections keep their share.
func (s *study) room() int {
	return 3 * mostMetrics / max(3, len(s.factors)+len(s.scattered))
}

// overPoints plots a metric in the way that suits the study's design.
func (s *study) overPoints(name string) {
	column := s.column(name)
	switch {
	case len(s.scattered) > 0:
		for _, f := range slices.Concat(s.scattered, s.factors) {
			s.scatter(name, column, f)
		}
	case len(s.factors) == 1:
		s.curves(name, column, s.factors[0], nil)
	case len(s.factors) == 2:
		along, by := arrange(s.factors[0], s.factors[1])
		if len(by.levels) <= svg.MostSeries {
			s.curves(name, column, along, &by)
		} else {
			s.mainEffect(name, column, along)
			s.mainEffect(name, column, by)
		}
		s.heat(name, column, along, by)
	default:
		for _, f := range s.factors {
			s.mainEffect(name, column, f)
		}
	}
}

// arrange chooses the factor to give a series for each level: text if it has few
// enough, and otherwise the one with fewer.
func arrange(a, b factor) (along, by factor) {
	if len(b.levels) > len(a.levels) {
		a, b = b, a
	}
	if a.isText() && !b.isText() && len(a.levels) <= svg.MostSeries {
		return b, a
	}
	return a, b
}

// series gives the means at some points, and their exact values.
func (s *study) series(column []*result.Metric, along factor, points []int) (means, exact svg.Series) {
	means.Style, exact.Style = along.style(), svg.Dashed
	for i, point := range points {
		m := column[point]
		means.X, means.Y = append(means.X, along.places[along.level[point]]), append(means.Y, float64(m.Mean))
		means.Low, means.High = append(means.Low, float64(m.CILow)), append(means.High, float64(m.CIHigh))
		if m.Exact.Valid() {
			exact.X, exact.Y = append(exact.X, means.X[i]), append(exact.Y, float64(m.Exact))
		}
		if point == s.best {
			means.Mark = []int{i}
		}
	}
	if along.isText() || len(exact.Y) == 1 {
		exact.Style = svg.Level
	}
	return means, exact
}

// curves draws a metric along one factor, with a series for each level of another.
func (s *study) curves(name string, column []*result.Metric, along factor, by *factor) {
	groups := [][]int{along.ordered()}
	if by != nil {
		all := groups[0]
		groups = make([][]int, len(by.levels))
		for _, point := range all {
			if level := by.level[point]; level >= 0 {
				groups[level] = append(groups[level], point)
			}
		}
	}
	var series []svg.Series
	caption, hasExact := "Each "+s.noun(name)+" is drawn with its "+s.interval(), false
	for level, points := range groups {
		means, exact := s.series(column, along, points)
		if by != nil {
			means.Name = by.axis.Name + " = " + spell(by.levels[level])
		} else {
			means.Name, exact.Name = "simulated", "exact"
		}
		if series = append(series, means); len(exact.Y) > 0 {
			series, hasExact = append(series, exact), true
		}
	}
	if by == nil {
		series = append(series, s.bounds(name, along, groups[0])...)
	}
	if hasExact {
		caption += "; dashes give the exact steady-state value"
	}
	s.xy(name+" against "+along.axis.Name, caption+s.ringed(), along.axis, s.meanAxis(name, column), series...)
}

func (s *study) scatter(name string, column []*result.Metric, along factor) {
	means, _ := s.series(column, along, along.ordered())
	means.Style = svg.Points
	s.xy(name+" against "+along.axis.Name, "Each mark is one point's "+s.noun(name)+" with its "+s.interval()+", and the other parameters vary too"+s.ringed(),
		along.axis, s.meanAxis(name, column), means)
}

func (s *study) mainEffect(name string, column []*result.Metric, f factor) {
	means := svg.Series{X: f.places, Y: average(column, len(f.levels), func(point int) int { return f.level[point] }), Style: f.style()}
	s.xy("Main effect of "+f.axis.Name+" on "+name, "Each value averages the "+s.noun(name)+"s of the points that share it, over all the other parameters.",
		f.axis, s.axis(name), means)
}

func (s *study) heat(name string, column []*result.Metric, x, y factor) {
	rows := len(y.levels)
	if len(x.levels)*rows > len(column) {
		return // The points do not fill a grid.
	}
	means := average(column, len(x.levels)*rows, func(point int) int {
		if x.level[point] < 0 || y.level[point] < 0 {
			return -1
		}
		return x.level[point]*rows + y.level[point]
	})
	if !slices.ContainsFunc(means, finite) {
		return
	}
	markX, markY, caption := -1, -1, "Lighter colours are higher "+s.noun(name)+"s"
	if s.best >= 0 {
		markX, markY = x.level[s.best], y.level[s.best]
	}
	if max(len(x.levels), rows) > svg.MostCells {
		caption += ", each cell averages several neighbouring points"
	}
	if slices.ContainsFunc(means, math.IsNaN) {
		caption += ", and a blank has no value"
	}
	s.add(fmt.Sprintf("%s over %s and %s", name, x.axis.Name, y.axis.Name), caption+s.ringed(), func() (string, error) {
		return svg.Heat(x.labelled(), y.labelled(), s.meanAxis(name, column), slices.Collect(slices.Chunk(means, rows)), markX, markY)
	})
}

// average gives the mean of the means in each group, or NaN where there is none.
// A point of a negative group is left out.
func average(column []*result.Metric, groups int, groupOf func(point int) int) []float64 {
	sums, counts := make([]float64, groups), make([]float64, groups)
	for point, m := range column {
		if g := groupOf(point); g >= 0 && m.Mean.Valid() {
			sums[g] += float64(m.Mean)
			counts[g]++
		}
	}
	for g := range sums {
		sums[g] /= counts[g]
	}
	return sums
}

func (s *study) meanAxis(name string, column []*result.Metric) svg.Axis {
	means := make([]float64, len(column))
	for i, m := range column {
		means[i] = float64(m.Mean)
	}
	a := s.axis(name)
	a.Log = spreadOut(means, 100)
	return a
}

// ringed ends a caption.
func (s *study) ringed() string {
	if s.best < 0 {
		return "."
	}
	return "; the best point is ringed."
}

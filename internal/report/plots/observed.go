package plots

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostCurves variables are drawn, and a curve has markers if it has at most mostMarked times.
const mostCurves, mostMarked = 12, 12

// observed draws each variable: the means of a sweep's points together, and a fan
// for the best point, or for each if they are few.
func (s *study) observed() {
	if len(s.focus) == 0 {
		return
	}
	s.section = "Over time"
	curves := slices.DeleteFunc(s.Points[s.focus[0]].Curves(), func(c result.Curve) bool { return len(c.Metrics) < 2 })
	if len(curves) > mostCurves {
		s.section += fmt.Sprintf(" (the first %d of %d variables)", mostCurves, len(curves))
	}
	fanned := s.focus
	if s.best < 0 && len(s.Points) > 1 && (len(s.Points) > len(fanned) || len(curves)*len(fanned) > mostCurves) {
		fanned = nil
	}
	for _, c := range first(mostCurves, curves) {
		if len(s.Points) > 1 {
			s.meanCurves(c)
		}
		for _, point := range fanned {
			s.fan(point, s.curve(point, c.Variable))
		}
	}
	if len(fanned) > 0 && len(fanned) < len(s.Points) {
		s.remark(fmt.Sprintf("The spread of the replications is drawn for %d of the %s.", len(fanned), digits.Counted(len(s.Points), "point")))
	}
}

// curve has no metrics if the point lacks the variable.
func (s *study) curve(point int, variable string) result.Curve {
	for _, c := range s.Points[point].Curves() {
		if c.Variable == variable {
			return c
		}
	}
	return result.Curve{}
}

func axesOf(c result.Curve) (x, y svg.Axis) {
	m := c.Metrics[0].Value
	return svg.Axis{Name: present.Clock(m.Observed), Whole: m.Observed.Steps}, svg.Axis{Name: c.Variable, Unit: m.Unit}
}

func meanOf(name string, c result.Curve) svg.Series {
	mean := svg.Series{Name: name, Style: svg.Line}
	if len(c.Metrics) <= mostMarked {
		mean.Style = svg.Joined
	}
	for _, member := range c.Metrics {
		m := member.Value
		mean.X, mean.Y = append(mean.X, m.Observed.At), append(mean.Y, float64(m.Mean))
		mean.Low, mean.High = append(mean.Low, float64(m.CILow)), append(mean.High, float64(m.CIHigh))
	}
	return mean
}

func (s *study) fan(point int, c result.Curve) {
	mean := meanOf("mean", c)
	if !slices.ContainsFunc(mean.Y, finite) {
		return
	}
	caption := "The line is the mean, with its " + s.interval() + "."
	var bands []svg.Band
	if slices.ContainsFunc(c.Metrics, func(m present.Figure) bool { return m.Value.Min < m.Value.Max }) && isIndicator(c) {
		caption = "The line is the share of replications in which it is 1, with its " + s.interval() + "."
	} else {
		bands = slices.DeleteFunc([]svg.Band{band(c, 0.05, 0.95), band(c, 0.25, 0.75)}, func(b svg.Band) bool { return !hasWidth(b) })
	}
	if len(bands) > 0 {
		caption += " The bands lie between quantiles of the replications at each " + present.Clock(c.Metrics[0].Value.Observed) + "."
	} else if len(s.Points) > 1 && c.Level == nil {
		return // It would only repeat a line of the means.
	}
	if slices.ContainsFunc(c.Metrics, func(m present.Figure) bool { return present.Note(m.Value) != "" }) {
		caption += " There is no band where the values lie too close together to give quantiles."
	}
	level := levelOf(c)
	if level.Name != "" {
		caption += " The dashed line is " + level.Name + ", held from each " + present.Clock(c.Metrics[0].Value.Observed) + " observed until the next."
	}
	x, y := axesOf(c)
	s.add(c.Variable+s.at(point), caption, func() (string, error) { return svg.Fan(x, y, mean, level, bands...) })
}

// levelOf returns the steps to draw beside a curve. They have no name if there are none.
func levelOf(c result.Curve) svg.Series {
	level := svg.Series{Style: svg.Dashed}
	for i, member := range c.Level {
		at, y := member.Value.Observed.At, float64(member.Value.Mean)
		if i > 0 {
			held := level.Y[len(level.Y)-1]
			if y == held && i < len(c.Level)-1 {
				continue
			}
			level.X, level.Y = append(level.X, at), append(level.Y, held)
		}
		level.Name, level.X, level.Y = member.Value.Observed.Variable, append(level.X, at), append(level.Y, y)
	}
	return level
}

// isIndicator says that a variable is only ever 0 or 1, so that its quantiles add nothing to its mean.
func isIndicator(c result.Curve) bool {
	return !slices.ContainsFunc(c.Metrics, func(m present.Figure) bool { return !zeroOrOne(m.Value) })
}

func zeroOrOne(m *result.Metric) bool {
	mean, n := float64(m.Mean), float64(m.N)
	// Within these bounds, any other value would lower the variance. A metric with no value passes.
	other := m.Min < 0 || m.Max > 1 || math.Abs(float64(m.Variance)*(n-1)/n-mean*(1-mean)) > 1e-12
	return !other
}

// band passes over the times that were not sketched, and breaks at those whose sketch gave no quantiles.
func band(c result.Curve, low, high float64) svg.Band {
	levels := result.Levels()
	b := svg.Band{Name: digits.Percent(low, 3) + " to " + digits.Percent(high, 3)}
	for _, member := range c.Metrics {
		m, from, to := member.Value, math.NaN(), math.NaN()
		if m.Quantiles == nil && m.Note == "" && m.N > 0 {
			continue
		}
		if m.Quantiles != nil && m.Reaches(low) {
			from, to = float64(m.Quantiles[slices.Index(levels[:], low)]), float64(m.Quantiles[slices.Index(levels[:], high)])
		}
		b.X, b.Low, b.High = append(b.X, m.Observed.At), append(b.Low, from), append(b.High, to)
	}
	return b
}

func hasWidth(b svg.Band) bool {
	for i := range b.X {
		if b.Low[i] < b.High[i] {
			return true
		}
	}
	return false
}

// meanCurves draws a variable at as many points as there are colours.
func (s *study) meanCurves(of result.Curve) {
	var series []svg.Series
	points, among := s.spreadPoints()
	for _, point := range points {
		if c := s.curve(point, of.Variable); len(c.Metrics) > 0 {
			series = append(series, meanOf(s.brief(point), c))
		}
	}
	caption := "Each line is one point's mean, with its " + s.interval() + "."
	if among > len(points) || len(points) == 1 {
		caption += fmt.Sprintf(" They are those of %d of the %s.", len(points), digits.Counted(len(s.Points), "point"))
	}
	x, y := axesOf(of)
	s.xy("Mean of "+of.Variable, caption, x, y, series...)
}

// spreadPoints chooses evenly among the points that have values, and takes the best in place of its nearest.
func (s *study) spreadPoints() (points []int, among int) {
	var valued []int
	for i := range s.Points {
		if len(s.Points[i].Metrics) > 0 && s.Points[i].Replications > 0 {
			valued = append(valued, i)
		}
	}
	if len(valued) <= svg.MostSeries {
		return valued, len(valued)
	}
	for i := range svg.MostSeries {
		points = append(points, valued[i*(len(valued)-1)/(svg.MostSeries-1)])
	}
	if s.best >= 0 {
		i, _ := slices.BinarySearch(points, s.best)
		points[min(i, len(points)-1)] = s.best
	}
	return points, len(valued)
}

package plots

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostMarks leaves colours for a distribution and two fits.
const mostMarks = svg.MostSeries - 3

// intervals draws the main estimates of a lone point, and any mean that has a data
// interval, each on a scale of its own. A sweep has its curves instead.
func (s *study) intervals() {
	s.section = "Intervals"
	if len(s.Points) != 1 {
		return
	}
	for _, name := range first(mostMetrics, s.main) {
		m := s.metric(0, name)
		if !(m.CILow < m.CIHigh) || m.Estimate == nil && m.DataCILow == nil {
			continue
		}
		bars := []svg.Bar{bar(s.interval(), m)}
		add := func(name string, low, high result.Number) {
			if low.Valid() && high.Valid() {
				b := plainBar(name, float64(m.Mean))
				b.Low, b.High = float64(low), float64(high)
				bars = append(bars, b)
			}
		}
		bars[0].Stress = true
		if present.Cautious(&s.Points[0], m) {
			add("cautious margin", m.Mean-m.HalfWidth, m.Mean+m.HalfWidth)
		}
		if m.Target != nil {
			add("margin wanted", m.Mean-m.Target.Wanted, m.Mean+m.Target.Wanted)
		}
		if m.DataCILow != nil && m.DataCIHigh != nil {
			add(present.DataHeading, *m.DataCILow, *m.DataCIHigh)
		}
		caption := "The mark is the " + present.Noun(m)
		if definition := present.Definition(m); definition != "" {
			caption = "The mark is " + definition
		}
		if m.Exact.Valid() {
			caption += ", and the ring is the exact value"
		}
		s.add(name+" with its interval", caption+".", func() (string, error) { return svg.Dots(s.axis(name), bars) })
	}
	s.cutMetrics(mostMetrics, len(s.main))
}

// marks gives a line for each quantile and tail mean of a metric, or of its single values.
func marks(p *result.Point, metric string, each bool) (lines []svg.Series) {
	for _, member := range p.Estimates {
		e, of := member.Value, member.Value.Statistic
		if of == nil || of.Metric != metric || of.Each != each || e.Delta || !e.Value.Valid() {
			continue
		}
		if of.Function == result.Quantile || of.Function == result.TailMean {
			lines = append(lines, svg.Series{
				Name: member.Name, Style: svg.Upright,
				X: []float64{float64(e.Value)}, Low: []float64{float64(e.CILow)}, High: []float64{float64(e.CIHigh)},
			})
		}
	}
	return lines
}

// near drops the marks that lie so far from some ascending places that they would squeeze a plot of them.
func near(marks []svg.Series, places []float64) []svg.Series {
	if len(places) == 0 {
		return nil
	}
	low, high := places[0], places[len(places)-1]
	return slices.DeleteFunc(slices.Clone(marks), func(m svg.Series) bool {
		return m.X[0] < low-(high-low) || m.X[0] > high+(high-low)
	})
}

// marked draws a distribution with the estimates that lie on it. It ends the caption.
func (s *study) marked(title, caption string, x, y svg.Axis, series, marks []svg.Series) {
	caption += "."
	if len(marks) > 0 {
		caption += " An upright line is an estimate, and its band the " + s.interval() + leading("first", mostMarks, len(marks)) + "."
	}
	s.xy(title, caption, x, y, append(series, first(mostMarks, marks)...)...)
}

package plots

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostDistributions is how many, over all points, are drawn.
const mostDistributions = 6

func (s *study) distributions() {
	s.section = "Distributions"
	left, all, points := mostDistributions, 0, 0
	for _, point := range s.focus {
		if left == 0 {
			break
		}
		found := distributionsAt(&s.Points[point])
		all, points = all+len(found), points+1
		for _, d := range first(left, found) {
			s.distribution(d, s.at(point))
			left--
		}
	}
	s.cut(points, len(s.Points), "point")
	s.cutMetrics(mostDistributions, all)
}

// A distribution is that of a metric, or of the single values behind one.
type distribution struct {
	result.Distribution
	axis svg.Axis
	// of says what was counted.
	of     string
	curves []curve
	marks  []svg.Series
}

// distributionsAt gives those that can be drawn, led by the ones that estimates mark.
func distributionsAt(p *result.Point) []distribution {
	var marked, rest []distribution
	add := func(d distribution) {
		switch {
		case !drawable(d.Histogram):
		case len(d.marks) > 0:
			marked = append(marked, d)
		default:
			rest = append(rest, d)
		}
	}
	for _, member := range p.Metrics {
		name, m := member.Name, member.Value
		if m != nil && m.Each != nil {
			add(distribution{*m.Each, svg.Axis{Name: name + ".each", Unit: m.Unit}, "the single values of all replications", nil, marks(p, name, true)})
		}
		// The mean of a metric that is only ever 0 or 1 says all that its distribution could.
		if m != nil && m.Min < m.Max && !zeroOrOne(m) {
			own := result.Distribution{N: m.N, Histogram: m.Histogram, Survival: m.Survival}
			add(distribution{own, svg.Axis{Name: name, Unit: m.Unit}, "replications", fitted(m), marks(p, name, false)})
		}
	}
	return append(marked, rest...)
}

func drawable(h *result.Histogram) bool {
	return h != nil && len(h.Counts) > 1 && len(h.Edges) == len(h.Counts)+1
}

// A curve is a fitted distribution function.
type curve struct {
	name string
	cdf  func(float64) float64
}

func fitted(m *result.Metric) (curves []curve) {
	if m.Fits == nil {
		return nil
	}
	power := func(f *result.Fit, x, sign float64) float64 {
		return math.Pow(max(x, 0)/float64(f.Scale), sign*float64(f.Shape))
	}
	if m.Weibull != nil {
		curves = append(curves, curve{"Weibull", func(x float64) float64 { return -math.Expm1(-power(m.Weibull, x, 1)) }})
	}
	if m.Frechet != nil {
		curves = append(curves, curve{"Fréchet", func(x float64) float64 { return math.Exp(-power(m.Frechet, x, -1)) }})
	}
	return curves
}

func (s *study) distribution(d distribution, at string) {
	against := ""
	if len(d.curves) > 0 {
		against = ", beside the fitted distributions"
	}
	edges, counts, beyond := withoutTails(d.Histogram)
	caption := "A column's area is the share of " + d.of + " that fell in its range" + against
	if beyond > 0 {
		caption += fmt.Sprintf("; outlying values (%s of %s) have no column", digits.Grouped(beyond), digits.Grouped(d.N))
	}
	s.marked("Histogram of "+d.axis.Name+at, caption, d.axis, densityAxis(d.axis.Unit),
		densities("simulated", edges, counts, d.N, d.curves), near(d.marks, edges))
	s.cumulative(d, at, against)
}

// withoutTails drops an end bin that is so stretched that it would squeeze the
// others, and counts the values dropped.
func withoutTails(h *result.Histogram) (edges []float64, counts []uint64, beyond uint64) {
	edges, counts = h.Edges, h.Counts
	n := len(counts)
	if n < 4 {
		return edges, counts, 0
	}
	widest := (edges[n-1] - edges[1]) / 2
	if edges[n]-edges[n-1] > 1.01*widest {
		edges, counts, beyond = edges[:n], counts[:n-1], counts[n-1]
	}
	if edges[1]-edges[0] > 1.01*widest {
		edges, counts, beyond = edges[1:], counts[1:], beyond+counts[0]
	}
	return edges, counts, beyond
}

// cumulative draws the distribution and survival functions.
func (s *study) cumulative(d distribution, at, against string) {
	x, rows := d.axis, d.Survival
	if len(rows) < 2 {
		return // One value makes no curve.
	}
	below, above := svg.Series{Name: "simulated", Style: svg.Line}, svg.Series{Name: "simulated", Style: svg.Line}
	least := 1.0
	for _, row := range rows {
		t, p := float64(row.T), float64(row.P)
		below.X, below.Y, above.Y = append(below.X, t), append(below.Y, 1-p), append(above.Y, p)
		if p > 0 {
			least = min(least, p)
		}
	}
	above.X, x.Log = below.X, spreadOut(below.X, 30)
	// On a linear scale the far tail is a flat line, so the distribution stops short of it.
	bulk := len(rows)
	for bulk > 2 && rows[bulk-2].P < 0.002 {
		bulk--
	}
	below.Y = below.Y[:bulk]
	cdfs, survivals := []svg.Series{below}, []svg.Series{above}
	for _, c := range d.curves {
		cdf := svg.Series{Name: c.name, X: below.X, Style: svg.Dashed}
		survival := cdf
		for _, t := range below.X {
			p := 1 - c.cdf(t)
			// A fit's thin tail must not stretch the axis far beyond the data.
			if cdf.Y = append(cdf.Y, 1-p); p < least/3 {
				p = math.NaN()
			}
			survival.Y = append(survival.Y, p)
		}
		cdf.Y = cdf.Y[:bulk]
		cdfs, survivals = append(cdfs, cdf), append(survivals, survival)
	}
	s.marked("Distribution of "+x.Name+at, "The curve is the share of "+d.of+" at or below each value"+against,
		x, svg.Axis{Name: "probability of no more"}, cdfs, near(d.marks, below.X[:bulk]))
	s.marked("Survival of "+x.Name+at, "The curve is the share of "+d.of+" above each value, on a logarithmic scale that shows the tail"+against,
		x, svg.Axis{Name: "probability of more", Log: true}, survivals, d.marks)
}

func densityAxis(unit string) svg.Axis {
	if unit != "" {
		unit = "per " + unit
	}
	return svg.Axis{Name: "density", Unit: unit}
}

// densities gives a histogram of n values, some of which may lie outside its
// edges, and each curve's slope over the same range.
func densities(name string, edges []float64, counts []uint64, n uint64, curves []curve) []svg.Series {
	const steps = 160
	columns, tallest := svg.Series{Name: name, X: edges, Style: svg.Columns}, 0.0
	for i, count := range counts {
		height := float64(count) / float64(n) / (edges[i+1] - edges[i])
		if columns.Y = append(columns.Y, height); finite(height) {
			tallest = max(tallest, height)
		}
	}
	series, step := []svg.Series{columns}, (edges[len(counts)]-edges[0])/steps
	for i, c := range curves {
		line := svg.Series{Name: c.name, Style: []svg.Style{svg.Line, svg.Dashed}[i%2]}
		for k := range steps {
			x := edges[0] + float64(k)*step
			// A density may be unbounded, and would flatten the columns.
			if slope := (c.cdf(x+step) - c.cdf(x)) / step; slope <= 2*tallest {
				line.X, line.Y = append(line.X, x+step/2), append(line.Y, slope)
			}
		}
		series = append(series, line)
	}
	return series
}

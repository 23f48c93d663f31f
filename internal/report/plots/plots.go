// Package plots chooses the plots that explain a result or a fit, and words
// their titles and captions. Package svg draws them.
//
// A point with no value leaves a gap, and a plot with no value is left out.
// However large the study, the figures are bounded in number and in bytes, and
// a title or a caption says what is left out.
package plots

import (
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

const (
	mostFigures, mostBytes = 60, 3 << 20
	// mostMetrics main metrics are plotted, and mostPoints points in detail.
	mostMetrics, mostPoints = 6, 3
)

// A Figure is one plot. Only SVG is markup: the rest is text, to be escaped.
type Figure struct {
	// Section is a heading. Figures that share one are next to each other.
	Section string
	Title   string
	// Caption says briefly how to read the plot.
	Caption string
	// SVG has a viewBox, and no size of its own.
	SVG string
}

// Of returns the figures that apply to a result, in the order to show them.
func Of(r *result.Result) ([]Figure, error) {
	s := newStudy(r)
	// The figures of the model are few and small, so they claim their room first.
	s.network()
	network := len(s.figures)
	s.groups()
	model := len(s.figures)
	s.sensitivity()
	s.intervals()
	s.sweep()
	s.observed()
	s.comparison()
	answers := len(s.figures)
	s.convergence()
	s.distributions()
	s.windows()
	if s.unplotted > 0 {
		s.figures[len(s.figures)-1].Caption += " The report has no room for " + digits.Counted(s.unplotted, "more plot") + "."
	}
	return slices.Concat(s.figures[:network], s.figures[model:answers], s.figures[network:model], s.figures[answers:]), s.err
}

// A gallery collects figures until it is full or one fails.
type gallery struct {
	section string
	figures []Figure
	bytes   int
	// unplotted counts the figures that came when it was full.
	unplotted int
	err       error
}

// add draws a figure only if there is room for it.
func (g *gallery) add(title, caption string, draw func() (string, error)) {
	if g.err != nil || len(g.figures) >= mostFigures || g.bytes >= mostBytes {
		g.unplotted++
		return
	}
	var drawn string
	if drawn, g.err = draw(); g.err == nil {
		g.figures, g.bytes = append(g.figures, Figure{g.section, title, caption, drawn}), g.bytes+len(drawn)
	}
}

func (g *gallery) xy(title, caption string, x, y svg.Axis, series ...svg.Series) {
	if slices.ContainsFunc(series, func(s svg.Series) bool { return len(s.Y) > svg.MostValues }) {
		caption += " There are too many values to draw, so each stretch shows its first, least and greatest."
	}
	if slices.ContainsFunc(series, func(s svg.Series) bool { return slices.ContainsFunc(s.Y, finite) }) {
		g.add(title, caption, func() (string, error) { return svg.XY(x, y, series...) })
	}
}

// bars keeps the given order, unless there are too many: then the largest lead.
func (g *gallery) bars(title, caption string, value svg.Axis, bars []svg.Bar) {
	bars = slices.DeleteFunc(bars, func(b svg.Bar) bool { return !finite(b.Value) })
	if len(bars) > svg.MostBars {
		largestFirst(bars)
		title += leading("largest", svg.MostBars, len(bars))
	}
	if slices.ContainsFunc(bars, func(b svg.Bar) bool { return finite(b.Exact) }) {
		caption = strings.TrimSuffix(caption, ".") + "; a ring is the exact value."
	}
	if len(bars) > 0 {
		g.add(title, caption, func() (string, error) { return svg.Bars(value, bars) })
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func first[T any](n int, values []T) []T { return values[:min(n, len(values))] }

// spreadOut reports whether values suit a logarithmic axis: they are positive,
// span the given ratio, and most are crowded at the low end.
func spreadOut(values []float64, ratio float64) bool {
	values = slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(values) < 3 {
		return false
	}
	slices.Sort(values)
	low, middle, high := values[0], values[(len(values)-1)/2], values[len(values)-1]
	return low > 0 && high >= ratio*low && middle-low < (high-low)/4
}

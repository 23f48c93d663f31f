// Package svg draws plots with gonum/plot, as SVG that can stand inside a page.
//
// The SVG has no script, style or link, so a strict content security policy
// passes it, and all its text is escaped. Values that are not finite are left
// out, and large inputs are thinned so that a chart stays small. A mark shows its
// values on hover, as an SVG title.
package svg

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A chart's size, in the units of its text. The page scales it.
const width, height vg.Length = 420, 280

var glyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{}}

// MostSeries is how many colours there are.
const MostSeries = 7

// An Axis names a quantity.
type Axis struct {
	Name, Unit string
	Log        bool
	// Whole keeps the ticks at whole numbers.
	Whole bool
	// Zero makes the axis of values reach 0.
	Zero bool
	// Labels, if any, stand at 0, 1 and so on, in place of numbers.
	Labels []string
}

func (a Axis) title() string {
	if a.Unit == "" {
		return shorten(a.Name, 60)
	}
	return fmt.Sprintf("%s (%s)", shorten(a.Name, 50), shorten(a.Unit, 20))
}

// shows reports whether a value has a place on the axis.
func (a Axis) shows(x float64) bool { return math.Abs(x) <= 1e300 && (!a.Log || x >= 1e-300) }

// shorten gives one line of at most so many characters.
func shorten(s string, most int) string {
	s = printable(s)
	if runes := []rune(s); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return s
}

func lettering(size vg.Length) text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

func newPlot(x, y Axis) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	for axis, of := range map[*plot.Axis]Axis{&p.X: x, &p.Y: y} {
		axis.Label.Text, axis.Label.Padding, axis.Padding = of.title(), 6, 4
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = lettering(13).Font, lettering(12).Font
		axis.Label.TextStyle.Color, axis.Tick.Label.Color, axis.Color, axis.Tick.Color = ink, ink, rule, rule
		axis.Tick.Length, axis.Tick.Marker = 4, ticker{of}
		if of.Log {
			axis.Scale = plot.LogScale{}
		}
	}
	p.X.Tick.Marker = spacedTicker{ticker{x}}
	return p
}

func grid() *plotter.Grid {
	g := plotter.NewGrid()
	g.Vertical.Color, g.Horizontal.Color, g.Vertical.Width, g.Horizontal.Width = faint, faint, 0.7, 0.7
	return g
}

// painter is a plot.Plotter that is only a function.
type painter func(c draw.Canvas, x, y func(float64) vg.Length)

func (paint painter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	paint(c, x, y)
}

// A span is the range of the values seen.
type span struct {
	low, high float64
	any       bool
}

func (s *span) see(a Axis, values ...float64) {
	for _, x := range values {
		if !a.shows(x) {
			continue
		}
		if !s.any {
			*s = span{x, x, true}
		}
		s.low, s.high = min(s.low, x), max(s.high, x)
	}
}

// fit gives an axis the span, with a margin on each side that does not end at 0.
func (s span) fit(axis *plot.Axis, a Axis) {
	if a.Zero {
		s.see(a, 0)
	}
	switch {
	case len(a.Labels) > 0:
		axis.Min, axis.Max = -0.5, float64(len(a.Labels))-0.5
	case !s.any:
		axis.Min, axis.Max = 1, 10
	case a.Log:
		margin := max(math.Exp((math.Log(s.high)-math.Log(s.low))/30), 1.05)
		axis.Min, axis.Max = max(s.low/margin, 1e-301), min(s.high*margin, 1e301)
	default:
		margin, size := (s.high-s.low)/30, max(math.Abs(s.low), math.Abs(s.high))
		if margin <= size*1e-14 {
			margin = max(size/10, 1e-300)
		}
		if axis.Min, axis.Max = s.low-margin, s.high+margin; s.low == 0 {
			axis.Min = 0
		}
		if size == 0 {
			axis.Min, axis.Max = -1, 1
		}
		if a.Zero && s.low == 0 {
			axis.Min = 0
		}
	}
}

// render draws on a new canvas, and returns its SVG.
func render(title string, h vg.Length, paint func(draw.Canvas)) (svg string, err error) {
	// gonum/plot reports what it cannot draw by panicking.
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("cannot draw %s: %v", title, p)
		}
	}()
	c := newCanvas(title, width, h)
	paint(draw.Crop(draw.New(c), 2, -14, 2, -8))
	return c.finish(), nil
}

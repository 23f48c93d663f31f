package svg

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// MostBars is how many bars are drawn. Put those that matter first.
	MostBars = 30
	// LongestName is how many characters of a bar's name are drawn.
	LongestName = 34
)

// A Bar is a value with its interval and its exact value, each NaN if unknown.
type Bar struct {
	Name                    string
	Value, Low, High, Exact float64
	Stress                  bool
}

// Bars draws horizontal bars from 0, the first at the top. An interval is a
// whisker, and an exact value a ring.
func Bars(value Axis, bars []Bar) (string, error) { return rows(value, bars, false) }

// Dots is Bars with a dot for each bar, so that the axis need not reach 0 and
// close values can be told apart. A stressed dot is round, and others square.
func Dots(value Axis, bars []Bar) (string, error) { return rows(value, bars, true) }

func rows(value Axis, bars []Bar, dots bool) (string, error) {
	const row, margins = 24, 56
	bars = bars[:min(len(bars), MostBars)]
	p := newPlot(value, Axis{})
	var across span
	var names plot.ConstantTicks
	for i, b := range bars {
		if across.see(value, b.Value, b.Low, b.High, b.Exact); !dots {
			across.see(value, 0)
		}
		names = append(names, plot.Tick{Value: -float64(i), Label: shorten(b.Name, LongestName)})
	}
	lines := grid()
	lines.Horizontal.Color = nil
	p.Add(lines, painter(func(c draw.Canvas, x, y func(float64) vg.Length) {
		for i, b := range bars {
			middle, colour := y(-float64(i)), plain
			if b.Stress {
				colour = stress
			}
			if value.shows(b.Value) && !dots {
				box(c, translucent(colour, 0xc0), vg.Point{X: x(0), Y: middle - 8}, vg.Point{X: x(b.Value), Y: middle + 8})
			}
			if value.shows(b.Low) && value.shows(b.High) {
				c.StrokeLine2(draw.LineStyle{Color: ink, Width: 1.6}, x(b.Low), middle, x(b.High), middle)
			}
			if value.shows(b.Value) && dots {
				dot := draw.GlyphStyle{Color: colour, Radius: 4, Shape: draw.BoxGlyph{}}
				if b.Stress {
					dot.Shape = draw.CircleGlyph{}
				}
				c.DrawGlyphNoClip(dot, vg.Point{X: x(b.Value), Y: middle})
			}
			hoverBox(c, vg.Point{X: 0, Y: middle - row/2}, vg.Point{X: c.Max.X, Y: middle + row/2}, b.reading(b.Name, value))
			if value.shows(b.Exact) {
				ring(c, vg.Point{X: x(b.Exact), Y: middle}, ink)
			}
		}
	}))
	across.fit(&p.X, value)
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Width = 0.4-float64(len(bars)), 0.6, names, 0, 0
	return render(value.title(), vg.Length(margins+row*len(bars)), p.Draw)
}

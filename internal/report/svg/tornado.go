package svg

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Tornado draws two bars from 0 for each name, the first pair at the top, under a
// key to the two. The name is that of the pair's first bar, and an interval is a whisker.
func Tornado(value Axis, key [2]string, pairs [][2]Bar) (string, error) {
	const row, thickness, keyRoom, margins = 32, 11, 22, 56
	colours := [2]color.NRGBA{translucent(plain, 0xd8), translucent(palette[4], 0xd8)}
	pairs = pairs[:min(len(pairs), MostBars)]
	p := newPlot(value, Axis{})
	var across span
	var names plot.ConstantTicks
	for i, pair := range pairs {
		for _, b := range pair {
			across.see(value, 0, b.Value, b.Low, b.High)
		}
		names = append(names, plot.Tick{Value: -float64(i), Label: shorten(pair[0].Name, LongestName)})
	}
	lines := grid()
	lines.Horizontal.Color = nil
	p.Add(lines, painter(func(c draw.Canvas, x, y func(float64) vg.Length) {
		for i, pair := range pairs {
			for k, b := range pair {
				top := y(-float64(i)) + vg.Length(1-k)*thickness
				hoverBox(c, vg.Point{X: 0, Y: top - thickness}, vg.Point{X: c.Max.X, Y: top}, shorten(pair[0].Name, longestHover), b.reading(key[k], value))
				if value.shows(b.Value) {
					box(c, colours[k], vg.Point{X: x(0), Y: top - thickness}, vg.Point{X: x(b.Value), Y: top})
				}
				if middle := top - thickness/2.0; value.shows(b.Low) && value.shows(b.High) {
					c.StrokeLine2(draw.LineStyle{Color: ink, Width: 1.6}, x(b.Low), middle, x(b.High), middle)
				}
			}
		}
	}))
	across.fit(&p.X, value)
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Width = 0.4-float64(len(pairs)), 0.6, names, 0, 0
	return render(value.title(), vg.Length(keyRoom+margins+row*len(pairs)), func(c draw.Canvas) {
		chart, style := draw.Crop(c, 0, 0, 0, -keyRoom), lettering(12)
		at := vg.Point{X: p.DataCanvas(chart).Min.X, Y: c.Max.Y - thickness}
		style.YAlign = draw.YCenter
		for k, name := range key {
			box(c, colours[k], at, at.Add(vg.Point{X: thickness, Y: thickness}))
			c.FillText(style, at.Add(vg.Point{X: thickness + 5, Y: thickness / 2.0}), name)
			at.X += style.Width(name) + 3*thickness
		}
		p.Draw(chart)
	})
}

package svg

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Band is a range at each of some places, which ascend. One with no value breaks it.
type Band struct {
	Name         string
	X, Low, High []float64
}

// Fan draws a mean over bands, each of which lies within the one before, and
// beside it a level, unless that has no name.
func Fan(x, y Axis, mean, level Series, bands ...Band) (string, error) {
	const shade, stressed, levelled = 0x30, 1, 2
	p := newPlot(x, y)
	p.Add(grid())
	var across, up span
	for _, b := range bands {
		up.see(y, slices.Concat(b.Low, b.High)...)
		p.Add(painter(func(c draw.Canvas, tx, ty func(float64) vg.Length) { b.paint(c, y, translucent(plain, shade), tx, ty) }))
	}
	across.see(x, mean.X...)
	up.see(y, slices.Concat(mean.Y, mean.Low, mean.High, level.Y)...)
	p.Add(painter(func(c draw.Canvas, tx, ty func(float64) vg.Length) {
		at := func(x, y float64) vg.Point { return vg.Point{X: tx(x), Y: ty(min(max(y, p.Y.Min), p.Y.Max))} }
		level.paint(c, level.shown(x, y), levelled, at)
		mean.paint(c, mean.shown(x, y), stressed, at)
	}))
	p.Add(hoverSeries(x, y, []Series{mean, level}, bands))
	across.fit(&p.X, x)
	up.fit(&p.Y, y)
	top := vg.Length(legendRow)
	if level.Name != "" {
		top += legendRow
	}
	return render(y.title()+" against "+x.title(), height+top, func(c draw.Canvas) {
		const indent, sample, gap = 40, 20, 14
		style, at := lettering(12), vg.Point{X: c.Min.X + indent, Y: c.Max.Y - legendRow*0.2}
		style.YAlign = draw.YCenter
		label := func(name string) {
			c.FillText(style, at.Add(vg.Point{X: sample + 4}), name)
			at.X += sample + 4 + style.Width(name) + gap
		}
		c.StrokeLine2(mean.stroke(stressed), at.X, at.Y, at.X+sample, at.Y)
		label(mean.Name)
		for i, b := range slices.Backward(bands) {
			for range i + 1 {
				box(c, translucent(plain, shade), at.Sub(vg.Point{Y: 5}), at.Add(vg.Point{X: sample, Y: 5}))
			}
			label(b.Name)
		}
		if level.Name != "" {
			at = vg.Point{X: c.Min.X + indent, Y: at.Y - legendRow}
			c.StrokeLine2(level.stroke(levelled), at.X, at.Y, at.X+sample, at.Y)
			label(shorten(level.Name, 40))
		}
		drawTitled(p, draw.Crop(c, 0, 0, 0, -top))
	})
}

// paint fills each unbroken stretch, and draws one of a single place as a bar.
func (b Band) paint(c draw.Canvas, y Axis, fill color.Color, tx, ty func(float64) vg.Length) {
	var below, above []vg.Point
	for i := range len(b.X) + 1 {
		if i < len(b.X) && y.shows(b.Low[i]) && y.shows(b.High[i]) {
			below, above = append(below, vg.Point{X: tx(b.X[i]), Y: ty(b.Low[i])}), append(above, vg.Point{X: tx(b.X[i]), Y: ty(b.High[i])})
			continue
		}
		if len(below) > 1 {
			slices.Reverse(above)
			c.FillPolygon(fill, append(below, above...))
		} else if len(below) == 1 {
			box(c, fill, below[0].Sub(vg.Point{X: 4}), above[0].Add(vg.Point{X: 4}))
		}
		below, above = nil, nil
	}
}

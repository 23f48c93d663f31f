package svg

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legend stands above the plot, where it hides nothing.
type legend []Series

// lay returns the legend's height, and draws it unless c is nil.
func (l legend) lay(c *draw.Canvas) vg.Length {
	const indent, sample, gap = 40, 20, 14
	style, x, y := lettering(12), vg.Length(width), vg.Length(0)
	style.YAlign = draw.YCenter
	for i, s := range l {
		name, n := shorten(s.Name, 40), i%MostSeries
		size := sample + 4 + style.Width(name)
		if x+size > width-2*gap {
			x, y = indent, y+legendRow
		}
		if c != nil {
			middle := vg.Point{X: c.Min.X + x + sample/2, Y: c.Max.Y - y + legendRow*0.8}
			if s.Style == Columns {
				box(*c, translucent(palette[n], 0x90), middle.Sub(vg.Point{X: 7, Y: 5}), middle.Add(vg.Point{X: 7, Y: 5}))
			} else if s.Style == Upright {
				c.StrokeLine2(s.stroke(n), middle.X+sample/4, middle.Y-6, middle.X+sample/4, middle.Y+6)
			} else if s.Style != Points {
				c.StrokeLine2(s.stroke(n), middle.X-sample/2, middle.Y, middle.X+sample/2, middle.Y)
			}
			if s.Style <= Joined {
				c.DrawGlyphNoClip(draw.GlyphStyle{Color: palette[n], Radius: 3, Shape: glyphs[n]}, middle)
			}
			c.FillText(style, middle.Add(vg.Point{X: sample/2 + 4}), name)
		}
		x += size + gap
	}
	return y
}

package svg

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// MostValues is about how many values a series is thinned to.
	MostValues = 800
	// Beyond mostMarkers a joined series has a band in place of markers and whiskers.
	mostMarkers = 40
	legendRow   = 17
)

// A Style is how a series is drawn.
type Style uint8

// The styles. All but Points want X in ascending order.
const (
	Points Style = iota
	// Joined is points with a line through them.
	Joined
	Line
	Dashed
	// Level is a short dashed line at each value.
	Level
	// Columns is a histogram. X holds the edges, so has one more value than Y.
	Columns
	// Upright is a line across the plot at each X, and needs no Y. Its intervals are of X.
	Upright
)

// A Series is values to draw, with their intervals if Low and High are given.
type Series struct {
	// Name is for the legend. A series with none takes the colour of the one before.
	Name            string
	X, Y, Low, High []float64
	Style           Style
	// Mark holds the indexes of values to ring.
	Mark []int
}

// XY draws series against one pair of axes.
func XY(x, y Axis, series ...Series) (string, error) { return xy(height, x, y, series) }

// Low is XY at half the height.
func Low(x, y Axis, series ...Series) (string, error) { return xy(height/2, x, y, series) }

func (s Series) isLine() bool { return Joined <= s.Style && s.Style <= Dashed }

func (s Series) hasMarkers(shown int) bool {
	return s.Style == Points || s.Style == Joined && shown <= mostMarkers
}

func xy(h vg.Length, x, y Axis, series []Series) (string, error) {
	p := newPlot(x, y)
	p.Add(grid())
	var across, up span
	var key legend
	for _, s := range series {
		if s.Name != "" {
			key = append(key, s)
		}
		n := max(len(key)-1, 0) % MostSeries
		if s.Style == Upright {
			across.see(x, slices.Concat(s.X, s.Low, s.High)...)
			p.Add(painter(func(c draw.Canvas, tx, _ func(float64) vg.Length) { s.paintUpright(c, x, n, tx) }))
			continue
		}
		shown := s.shown(x, y)
		for _, i := range shown {
			across.see(x, s.X[i])
			up.see(y, s.Y[i])
			if s.Low != nil {
				up.see(y, s.Low[i], s.High[i])
			}
			if s.Style == Columns {
				across.see(x, s.X[i+1])
				up.see(y, 0)
			}
		}
		p.Add(painter(func(c draw.Canvas, tx, ty func(float64) vg.Length) {
			// An interval may reach below what a logarithmic axis shows.
			s.paint(c, shown, n, func(x, y float64) vg.Point { return vg.Point{X: tx(x), Y: ty(min(max(y, p.Y.Min), p.Y.Max))} })
		}))
	}
	p.Add(hoverSeries(x, y, series, nil))
	across.fit(&p.X, x)
	up.fit(&p.Y, y)
	if len(key) == 1 {
		key = nil
	}
	top := key.lay(nil)
	return render(y.title()+" against "+x.title(), h+top, func(c draw.Canvas) {
		key.lay(&c)
		drawTitled(p, draw.Crop(c, 0, 0, 0, -top))
	})
}

// drawTitled draws a plot, and its axes' titles itself: gonum reserves their room
// at an axis's arithmetic middle, which shrinks a logarithmic plot.
func drawTitled(p *plot.Plot, c draw.Canvas) {
	across, up := p.X.Label.Text, p.Y.Label.Text
	p.X.Label.Text, p.Y.Label.Text = " ", " "
	p.Draw(c)
	data := p.DataCanvas(c)
	style, middle := lettering(13), data.Center()
	style.XAlign = draw.XCenter
	c.FillText(style, vg.Point{X: middle.X, Y: c.Min.Y}, across)
	style.Rotation, style.YAlign = math.Pi/2, draw.YTop
	c.FillText(style, vg.Point{X: c.Min.X, Y: middle.Y}, up)
}

// shown returns the indexes to draw. Thinning keeps the least and greatest of
// each stretch, and the marked, so that no outlier is lost.
func (s Series) shown(x, y Axis) (indexes []int) {
	for i := range s.Y {
		if x.shows(s.X[i]) && y.shows(s.Y[i]) {
			indexes = append(indexes, i)
		}
	}
	if len(indexes) <= MostValues {
		return indexes
	}
	kept := slices.DeleteFunc(slices.Clone(s.Mark), func(i int) bool { return !x.shows(s.X[i]) || !y.shows(s.Y[i]) })
	for stretch := range slices.Chunk(indexes, 1+3*len(indexes)/MostValues) {
		low, high := stretch[0], stretch[0]
		for _, i := range stretch {
			if s.Y[i] < s.Y[low] {
				low = i
			} else if s.Y[i] > s.Y[high] {
				high = i
			}
		}
		kept = append(kept, stretch[0], low, high)
	}
	slices.Sort(kept)
	return slices.Compact(kept)
}

func translucent(c color.NRGBA, alpha uint8) color.NRGBA {
	c.A = alpha
	return c
}

func (s Series) stroke(n int) draw.LineStyle {
	style := draw.LineStyle{Color: palette[n], Width: 1.6}
	if s.Style == Dashed || s.Style == Level {
		style.Dashes = []vg.Length{5, 4}
	}
	return style
}

func (s Series) paint(c draw.Canvas, shown []int, n int, at func(x, y float64) vg.Point) {
	var line, below, above []vg.Point
	markers := s.hasMarkers(len(shown))
	for _, i := range shown {
		here := at(s.X[i], s.Y[i])
		if s.Style == Level {
			c.StrokeLine2(s.stroke(n), here.X-11.5, here.Y, here.X+11.5, here.Y)
		}
		if line = append(line, here); s.Style == Columns {
			box(c, translucent(palette[n], 0x90), at(s.X[i], 0), at(s.X[i+1], s.Y[i]))
		}
		if s.Low != nil && !math.IsNaN(s.Low[i]+s.High[i]) {
			below, above = append(below, at(s.X[i], s.Low[i])), append(above, at(s.X[i], s.High[i]))
		}
	}
	if markers {
		for i := range below {
			c.StrokeLine2(draw.LineStyle{Color: translucent(palette[n], 0xb0), Width: 1.2}, below[i].X, below[i].Y, above[i].X, above[i].Y)
		}
	} else if slices.Reverse(above); len(above) > 0 {
		c.FillPolygon(translucent(palette[n], 0x38), append(below, above...))
	}
	if s.isLine() && len(line) > 1 {
		c.StrokeLines(s.stroke(n), line)
	}
	radius := vg.Length(3)
	if len(shown) > mostMarkers {
		radius = 1.7
	}
	for _, i := range shown {
		if markers {
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: palette[n], Radius: radius, Shape: glyphs[n]}, at(s.X[i], s.Y[i]))
		}
		if slices.Contains(s.Mark, i) {
			ring(c, at(s.X[i], s.Y[i]), ink)
		}
	}
}

func (s Series) paintUpright(c draw.Canvas, axis Axis, n int, at func(float64) vg.Length) {
	for i, x := range s.X {
		if s.Low != nil && axis.shows(s.Low[i]) && axis.shows(s.High[i]) {
			box(c, translucent(palette[n], 0x38), vg.Point{X: at(s.Low[i]), Y: c.Min.Y}, vg.Point{X: at(s.High[i]), Y: c.Max.Y})
		}
		if axis.shows(x) {
			c.StrokeLine2(s.stroke(n), at(x), c.Min.Y, at(x), c.Max.Y)
		}
	}
}

func box(c draw.Canvas, fill color.Color, from, to vg.Point) {
	c.FillPolygon(fill, []vg.Point{from, {X: to.X, Y: from.Y}, to, {X: from.X, Y: to.Y}})
}

func ring(c draw.Canvas, centre vg.Point, colour color.Color) {
	const radius = 7
	var circle vg.Path
	circle.Move(centre.Add(vg.Point{X: radius}))
	circle.Arc(centre, radius, 0, 2*math.Pi)
	c.SetLineStyle(draw.LineStyle{Color: colour, Width: 1.6})
	c.Stroke(circle)
}

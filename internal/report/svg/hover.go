package svg

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// mostStrips is at how many places a chart's lines and bands can be read.
	mostStrips = 60
	// reach is how near to a small mark the pointer must be.
	reach = 6
	// longestHover is how many characters of a name are shown on hover.
	longestHover = 80
)

// hoverOver shows lines of text while the pointer is within a polygon. The
// polygons are invisible and lie over the drawing, the later over the earlier.
func hoverOver(c draw.Canvas, corners []vg.Point, lines ...string) {
	// Each crop wraps the canvas once more.
	inner := c.Canvas
	for cropped, ok := inner.(draw.Canvas); ok; cropped, ok = inner.(draw.Canvas) {
		inner = cropped.Canvas
	}
	out := inner.(*canvas)
	var outline vg.Path
	outline.Move(corners[0])
	for _, corner := range corners[1:] {
		outline.Line(corner)
	}
	var escaped []string
	for _, line := range lines {
		if line != "" {
			escaped = append(escaped, escape(line))
		}
	}
	fmt.Fprintf(&out.hovers, `<path d="%s"><title>%s</title></path>`, out.path(outline), strings.Join(escaped, "\n"))
}

func hoverBox(c draw.Canvas, from, to vg.Point, lines ...string) {
	hoverOver(c, []vg.Point{from, {X: to.X, Y: from.Y}, to, {X: from.X, Y: to.Y}}, lines...)
}

func hoverNear(c draw.Canvas, centre vg.Point, lines ...string) {
	half := vg.Point{X: reach, Y: reach}
	hoverBox(c, centre.Sub(half), centre.Add(half), lines...)
}

// hoverStrips cuts a plot into upright strips, one about each of some places, or
// about evenly spread ones if they are many. read gives the text for a place.
func hoverStrips(c draw.Canvas, places []float64, tx func(float64) vg.Length, read func(x float64) []string) {
	var kept []float64
	for _, x := range slices.Compact(slices.Sorted(slices.Values(places))) {
		if len(kept) == 0 || tx(x)-tx(kept[len(kept)-1]) >= c.Size().X/mostStrips {
			kept = append(kept, x)
		}
	}
	left := c.Min.X
	for i, x := range kept {
		right := c.Max.X
		if i+1 < len(kept) {
			right = (tx(x) + tx(kept[i+1])) / 2
		}
		hoverBox(c, vg.Point{X: left, Y: c.Min.Y}, vg.Point{X: right, Y: c.Max.Y}, read(x)...)
		left = right
	}
}

// value spells a value on the axis, with its unit.
func (a Axis) value(x float64) string {
	if i := int(x); 0 <= i && i < len(a.Labels) {
		return shorten(a.Labels[i], longestHover)
	}
	return a.withUnit(spellValue(x, 0))
}

func (a Axis) withUnit(text string) string {
	if a.Unit == "" || a.Unit == "%" {
		return text + a.Unit
	}
	return text + " " + shorten(a.Unit, 20)
}

// between spells a range, to enough digits to tell its ends apart.
func (a Axis) between(low, high float64) string {
	return a.withUnit(spellValue(low, high-low) + " to " + spellValue(high, high-low))
}

// estimate spells a value, and its interval if it has one.
func (a Axis) estimate(x, low, high float64) string {
	if width := high - low; width > 0 && !math.IsInf(width, 0) {
		return a.withUnit(spellValue(x, width)) + " (" + Axis{}.between(low, high) + ")"
	}
	return a.value(x)
}

// says joins the axis's name to a spelled value.
func (a Axis) says(value string) string { return named(a.Name, value) }

func named(name, value string) string {
	if name == "" {
		return value
	}
	return shorten(name, longestHover) + ": " + value
}

// spellValue writes x down to the second digit of a width. With no width it
// writes a whole number in full, and any other to five digits.
func spellValue(x, width float64) string {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return "no value"
	case width > 0 && x != 0:
		return spell(x, int(min(max(math.Floor(math.Log10(math.Abs(x)))-math.Floor(math.Log10(width))+2, 2), 15)))
	case x == math.Trunc(x):
		return spell(x, 15)
	}
	return spell(x, 5)
}

// reading spells a series' i-th value.
func (s Series) reading(y Axis, i int) string {
	if s.Name != "" {
		y.Name = s.Name
	}
	if s.Low == nil {
		return y.says(y.value(s.Y[i]))
	}
	return y.says(y.estimate(s.Y[i], s.Low[i], s.High[i]))
}

// readingAt spells a line's value at x, or the one before that, with its own
// place, if the line has none there. It is empty beyond the line's ends.
func (s Series) readingAt(across, y Axis, x float64) string {
	i, found := slices.BinarySearch(s.X[:len(s.Y)], x)
	switch {
	case found:
		return s.reading(y, i)
	case i == 0 || i == len(s.Y):
		return ""
	}
	return s.reading(y, i-1) + " at " + across.value(s.X[i-1])
}

// hoverSeries lets lines be read by strips, and any other mark by itself.
func hoverSeries(x, y Axis, series []Series, bands []Band) painter {
	return func(c draw.Canvas, tx, ty func(float64) vg.Length) {
		var lines []Series
		var places []float64
		for _, s := range series {
			if s.isLine() {
				lines = append(lines, s)
				for _, i := range s.shown(x, y) {
					places = append(places, s.X[i])
				}
			}
		}
		hoverStrips(c, places, tx, func(at float64) []string {
			text := []string{x.says(x.value(at))}
			for _, s := range lines {
				text = append(text, s.readingAt(x, y, at))
			}
			for _, b := range bands {
				if i, found := slices.BinarySearch(b.X, at); found && y.shows(b.Low[i]) && y.shows(b.High[i]) {
					text = append(text, named(b.Name, y.between(b.Low[i], b.High[i])))
				}
			}
			return text
		})
		for _, s := range series {
			s.hoverMarks(c, x, y, tx, ty)
		}
	}
}

func (s Series) hoverMarks(c draw.Canvas, x, y Axis, tx, ty func(float64) vg.Length) {
	if s.Style == Upright {
		for i, at := range s.X {
			text := x.value(at)
			if s.Low != nil {
				text = x.estimate(at, s.Low[i], s.High[i])
			}
			if x.shows(at) {
				hoverBox(c, vg.Point{X: tx(at) - reach/2, Y: c.Min.Y}, vg.Point{X: tx(at) + reach/2, Y: c.Max.Y}, named(s.Name, text))
			}
		}
		return
	}
	shown := s.shown(x, y)
	for _, i := range shown {
		here := vg.Point{X: tx(s.X[i]), Y: ty(s.Y[i])}
		if s.Style == Columns && x.shows(s.X[i+1]) {
			// A low column can be read from just above it.
			top := vg.Point{X: tx(s.X[i+1]), Y: max(here.Y, c.Min.Y+2*reach)}
			hoverBox(c, vg.Point{X: here.X, Y: c.Min.Y}, top, x.says(x.between(s.X[i], s.X[i+1])), y.says(y.value(s.Y[i])))
		} else if s.hasMarkers(len(shown)) || s.Style == Level {
			hoverNear(c, here, x.says(x.value(s.X[i])), s.reading(y, i))
		}
	}
}

// reading spells a bar's value, and its exact value if it has one.
func (b Bar) reading(name string, value Axis) string {
	text := named(name, value.estimate(b.Value, b.Low, b.High))
	if value.shows(b.Exact) {
		text += ", exact " + value.value(b.Exact)
	}
	return text
}

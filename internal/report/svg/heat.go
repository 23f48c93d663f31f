package svg

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// MostCells is how many cells a heat map has on a side. Beyond that, each is the
// mean of several.
const MostCells = 50

// ramp rises steadily in lightness, so it reads in grey and to colour-blind eyes.
var ramp = []color.NRGBA{{0x44, 0x01, 0x54, 0xff}, {0x3b, 0x52, 0x8b, 0xff}, {0x21, 0x91, 0x8c, 0xff}, {0x5e, 0xc9, 0x62, 0xff}, {0xfd, 0xe7, 0x25, 0xff}}

func shade(share float64) color.NRGBA {
	at := min(max(share, 0), 1) * float64(len(ramp)-1)
	from, to := ramp[int(at)], ramp[int(math.Ceil(at))]
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (at-math.Floor(at))*(float64(b)-float64(a))) }
	return color.NRGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 0xff}
}

// Heat draws cells[i][j] at the i-th of x's labels and the j-th of y's. It rings
// the cell at markX and markY, unless they are negative.
func Heat(x, y, z Axis, cells [][]float64, markX, markY int) (string, error) {
	const keySteps = 40
	var values span
	for _, column := range cells {
		values.see(z, column...)
	}
	scale := func(v float64) float64 { return v }
	if z.Log {
		scale = math.Log
	}
	share := func(v float64) float64 {
		if values.low == values.high {
			return 0.5
		}
		return (scale(v) - scale(values.low)) / max(scale(values.high)-scale(values.low), math.SmallestNonzeroFloat64)
	}
	p := newPlot(x, y)
	span{}.fit(&p.X, x)
	span{}.fit(&p.Y, y)
	p.Add(painter(func(c draw.Canvas, tx, ty func(float64) vg.Length) {
		corner := func(i, j int) vg.Point { return vg.Point{X: tx(float64(i) - 0.5), Y: ty(float64(j) - 0.5)} }
		nx, ny := len(x.Labels), len(y.Labels)
		for i, di := 0, (nx+MostCells-1)/MostCells; i < nx; i += di {
			for j, dj := 0, (ny+MostCells-1)/MostCells; j < ny; j += dj {
				if mean := meanOf(z, cells[i:min(i+di, nx)], j, min(j+dj, ny)); z.shows(mean) {
					// The overlap hides the seams that smoothing would leave.
					box(c, shade(share(mean)), corner(i, j), corner(min(i+di, nx), min(j+dj, ny)).Add(vg.Point{X: 0.5, Y: 0.5}))
					hoverBox(c, corner(i, j), corner(min(i+di, nx), min(j+dj, ny)), x.cells(i, min(i+di, nx)), y.cells(j, min(j+dj, ny)), z.says(z.value(mean)))
				}
			}
		}
		if markX >= 0 && markY >= 0 {
			// Neither is a colour that a dark page changes, since the cells stay as they are.
			outline := color.Color(color.Gray{0xfa})
			if share(cells[markX][markY]) > 0.5 {
				outline = color.Black
			}
			ring(c, vg.Point{X: tx(float64(markX)), Y: ty(float64(markY))}, outline)
		}
	}))
	key := newPlot(Axis{Name: " "}, z)
	values.fit(&key.Y, z)
	key.X.Min, key.X.Max, key.X.Width, key.X.Tick.Length, key.X.Tick.Marker = 0, 1, 0, 0, plot.ConstantTicks{{Label: " "}}
	key.Add(painter(func(c draw.Canvas, _, ty func(float64) vg.Length) {
		level := func(i int) float64 {
			if z.Log {
				return math.Exp(scale(key.Y.Min) + (scale(key.Y.Max)-scale(key.Y.Min))*float64(i)/keySteps)
			}
			return key.Y.Min + (key.Y.Max-key.Y.Min)*float64(i)/keySteps
		}
		for i := range keySteps {
			from, to := level(i), level(i+1)
			box(c, shade(share((from+to)/2)), vg.Point{X: c.Min.X, Y: ty(from)}, vg.Point{X: c.Min.X + 14, Y: ty(to) + 0.5})
		}
	}))
	keyWidth := vg.Length(0)
	for _, tick := range (ticker{z}).Ticks(key.Y.Min, key.Y.Max) {
		keyWidth = max(keyWidth, key.Y.Tick.Label.Width(tick.Label))
	}
	keyWidth += 52 // The title, ticks and colours.
	return render(z.title()+" over "+x.title()+" and "+y.title(), height, func(c draw.Canvas) {
		p.Draw(draw.Crop(c, 0, -keyWidth-10, 0, 0))
		key.Draw(draw.Crop(c, c.Size().X-keyWidth, 0, 0, 0))
	})
}

// cells names the labels from one index up to another.
func (a Axis) cells(from, to int) string {
	text := a.value(float64(from))
	if to > from+1 {
		text += " to " + a.value(float64(to-1))
	}
	return a.says(text)
}

func meanOf(z Axis, columns [][]float64, from, to int) float64 {
	var sum, n float64
	for _, column := range columns {
		for _, v := range column[from:to] {
			if z.shows(v) {
				sum, n = sum+v, n+1
			}
		}
	}
	return sum / n
}

package svg

import (
	"fmt"
	"html"
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A canvas is a vg.Canvas that writes SVG. gonum's own uses style attributes,
// which a strict policy forbids, and several times the bytes.
type canvas struct {
	out, hovers   strings.Builder
	width, height vg.Length
	pen
	saved []pen
}

// A pen is the state that Push saves. Its matrix takes a point to the SVG's own
// coordinates, whose y runs down.
type pen struct {
	colour           color.Color
	line             vg.Length
	dashes           []vg.Length
	a, b, c, d, e, f float64
}

func newCanvas(title string, w, h vg.Length) *canvas {
	c := &canvas{width: w, height: h, pen: pen{colour: color.Black, line: 1, a: 1, d: -1, f: float64(h)}}
	fmt.Fprintf(&c.out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %s %s" role="img" aria-label="%s" font-family="Liberation Sans,Arial,Helvetica,sans-serif">`,
		number(float64(w)), number(float64(h)), escape(title))
	return c
}

func (c *canvas) finish() string {
	return c.out.String() + `<g class="hover" fill="none" pointer-events="all">` + c.hovers.String() + "</g></svg>"
}

func escape(s string) string { return html.EscapeString(printable(s)) }

// printable replaces the characters that XML cannot hold, or that reorder text.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == 0xfffe || r == 0xffff {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

func number(x float64) string { return strconv.FormatFloat(math.Round(x*10)/10, 'f', -1, 64) }

func (c *canvas) at(p vg.Point) (x, y string) {
	return number(c.a*float64(p.X) + c.c*float64(p.Y) + c.e), number(c.b*float64(p.X) + c.d*float64(p.Y) + c.f)
}

func (c *canvas) paint(attribute string) string {
	n := color.NRGBAModel.Convert(c.colour).(color.NRGBA)
	paint := fmt.Sprintf(` %s="#%02x%02x%02x"`, attribute, n.R, n.G, n.B) + classOf(attribute, n)
	if n.A < 0xff {
		paint += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(n.A)/0xff)
	}
	return paint
}

func (c *canvas) path(path vg.Path) string {
	var d strings.Builder
	to := func(command string, p vg.Point) {
		x, y := c.at(p)
		d.WriteString(command + x + " " + y)
	}
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			to("M", part.Pos)
		case vg.LineComp:
			to("L", part.Pos)
		case vg.ArcComp:
			// One SVG arc cannot be a whole circle, so each is drawn in halves.
			sweep, radius := 0, number(float64(part.Radius))
			if part.Angle < 0 {
				sweep = 1
			}
			for _, share := range []float64{0.5, 1} {
				sin, cos := math.Sincos(part.Start + share*part.Angle)
				to(fmt.Sprintf("A%s %s 0 0 %d ", radius, radius, sweep), part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius)))
			}
		case vg.CloseComp:
			d.WriteString("Z")
		}
	}
	return d.String()
}

func (c *canvas) Stroke(path vg.Path) {
	if c.line <= 0 || c.colour == nil {
		return
	}
	fmt.Fprintf(&c.out, `<path d="%s" fill="none"%s stroke-width="%s"`, c.path(path), c.paint("stroke"), number(float64(c.line)))
	if len(c.dashes) == 2 {
		fmt.Fprintf(&c.out, ` stroke-dasharray="%s %s"`, number(float64(c.dashes[0])), number(float64(c.dashes[1])))
	}
	c.out.WriteString("/>")
}

func (c *canvas) Fill(path vg.Path) {
	if c.colour != nil {
		fmt.Fprintf(&c.out, `<path d="%s"%s/>`, c.path(path), c.paint("fill"))
	}
}

func (c *canvas) FillString(face font.Face, p vg.Point, text string) {
	x, y := c.at(p)
	fmt.Fprintf(&c.out, `<text x="%s" y="%s" font-size="%s"%s`, x, y, number(float64(face.Font.Size)), c.paint("fill"))
	// A reader's font may be wider than the one that the layout measured.
	fmt.Fprintf(&c.out, ` textLength="%s" lengthAdjust="spacingAndGlyphs"`, number(float64(face.Width(text))))
	if c.b != 0 {
		fmt.Fprintf(&c.out, ` transform="rotate(%s %s %s)"`, number(math.Atan2(c.b, c.a)*180/math.Pi), x, y)
	}
	fmt.Fprintf(&c.out, ">%s</text>", escape(text))
}

func (c *canvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.a, c.b, c.c, c.d = c.a*cos+c.c*sin, c.b*cos+c.d*sin, c.c*cos-c.a*sin, c.d*cos-c.b*sin
}

func (c *canvas) Translate(p vg.Point) {
	c.e, c.f = c.e+c.a*float64(p.X)+c.c*float64(p.Y), c.f+c.b*float64(p.X)+c.d*float64(p.Y)
}

func (c *canvas) Scale(x, y float64)                          { c.a, c.b, c.c, c.d = c.a*x, c.b*x, c.c*y, c.d*y }
func (c *canvas) Size() (w, h vg.Length)                      { return c.width, c.height }
func (c *canvas) SetLineWidth(w vg.Length)                    { c.line = w }
func (c *canvas) SetLineDash(dashes []vg.Length, _ vg.Length) { c.dashes = dashes }
func (c *canvas) SetColor(colour color.Color)                 { c.colour = colour }
func (c *canvas) Push()                                       { c.saved = append(c.saved, c.pen) }
func (c *canvas) Pop()                                        { c.pen, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }

// DrawImage is part of vg.Canvas. No chart here has an image.
func (c *canvas) DrawImage(vg.Rectangle, image.Image) { panic("chart: images are not supported") }

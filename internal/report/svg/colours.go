package svg

import (
	"fmt"
	"image/color"
	"strings"
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart. Series
// differ in their markers too.
var (
	palette = []color.NRGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
		{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, ink,
	}
	plain  = palette[0]
	stress = palette[1]
	ink    = color.NRGBA{0x22, 0x26, 0x2b, 0xff}
	paper  = color.NRGBA{0xff, 0xff, 0xff, 0xff}
	faint  = color.NRGBA{0xe4, 0xe7, 0xeb, 0xff}
	rule   = color.NRGBA{0x8a, 0x91, 0x99, 0xff}
)

// themed holds the colours that change on a dark page. The others suit both.
var themed = []struct {
	light      color.NRGBA
	name, dark string
}{
	{ink, "ink", "var(--ink)"},
	{paper, "paper", "var(--paper)"},
	{faint, "grid", "var(--line)"},
	{plain, "blue", "#3d9fe6"},
	{stress, "orange", "#ff8440"},
	{palette[2], "green", "#25c497"},
	{palette[5], "sky", "#b3e2ff"},
}

// classOf returns the class attribute by which CSS changes a fill or a stroke, if it does.
func classOf(attribute string, colour color.NRGBA) string {
	for _, t := range themed {
		if t.light == translucent(colour, 0xff) {
			return fmt.Sprintf(` class="%s-%s"`, attribute, t.name)
		}
	}
	return ""
}

// CSS shades the mark under the pointer, and gives charts their colours on a dark
// page, which must define --ink, --paper and --line. Without it a chart is light.
func CSS() string {
	var css strings.Builder
	css.WriteString("svg .hover > :hover { fill: var(--ink); fill-opacity: .1; }\n@media screen and (prefers-color-scheme: dark) {\n")
	for _, t := range themed {
		fmt.Fprintf(&css, "  .fill-%[1]s { fill: %[2]s; } .stroke-%[1]s { stroke: %[2]s; }\n", t.name, t.dark)
	}
	return css.String() + "}\n"
}

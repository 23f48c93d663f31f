package svg

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// MostNodes is the largest graph that is laid out.
	MostNodes = 400
	// MostEdges is how many edges are drawn. The least weighty are left out.
	MostEdges    = 1500
	layoutRounds = 120
)

// An Edge joins two nodes, given by index.
type Edge struct {
	From, To int
	// Weight, from 0 to 1, is how much to stress it.
	Weight float64
	Label  string
	// Hover is the lines of text shown under the pointer.
	Hover []string
}

// Graph draws a network, with its weightier edges thick and coloured. Labels
// never overlap: those of the weightiest edges and their ends are placed first,
// and one that finds no room is left out.
func Graph(nodes []string, edges []Edge) (string, error) {
	if len(nodes) > MostNodes {
		return "", fmt.Errorf("a network of %d nodes is too large to draw", len(nodes))
	}
	edges = slices.SortedStableFunc(slices.Values(edges), func(a, b Edge) int { return cmp.Compare(a.Weight, b.Weight) })
	edges = edges[max(len(edges)-MostEdges, 0):]
	places := layOut(len(nodes), edges)
	return render("the network", height*1.3, func(c draw.Canvas) {
		at := fitInto(draw.Crop(c, 36, -24, 16, -12), places)
		radius := vg.Length(max(2, 5-float64(len(nodes))/40))
		for _, e := range edges {
			e.paint(c, at[e.From], at[e.To])
		}
		for i, name := range nodes {
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: plain, Radius: radius, Shape: draw.CircleGlyph{}}, at[i])
			hoverNear(c, at[i], shorten(name, longestHover))
		}
		labelGraph(c, nodes, edges, at, radius)
	})
}

func (e Edge) paint(c draw.Canvas, from, to vg.Point) {
	line := draw.LineStyle{Color: translucent(rule, 0xa0), Width: 1}
	if e.Weight > 0 {
		line = draw.LineStyle{Color: translucent(stress, uint8(0x70+0x8f*min(e.Weight, 1))), Width: vg.Length(1 + 5*min(e.Weight, 1))}
	}
	c.StrokeLines(line, []vg.Point{from, to})
	if along := to.Sub(from); len(e.Hover) > 0 && along != (vg.Point{}) {
		side := vg.Point{X: -along.Y, Y: along.X}.Scale(vg.Length(4 / math.Hypot(float64(along.X), float64(along.Y))))
		var lines []string
		for _, text := range e.Hover {
			lines = append(lines, shorten(text, 2*longestHover))
		}
		hoverOver(c, []vg.Point{from.Add(side), to.Add(side), to.Sub(side), from.Sub(side)}, lines...)
	}
}

// labelGraph wants the edges in ascending order of weight.
func labelGraph(c draw.Canvas, nodes []string, edges []Edge, at []vg.Point, radius vg.Length) {
	room, style := labeller{within: c.Rectangle}, lettering(11)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	for _, node := range at {
		room.taken = append(room.taken, around(node, vg.Point{X: radius, Y: radius}))
	}
	for _, e := range edges {
		room.lines = append(room.lines, [2]vg.Point{at[e.From], at[e.To]})
	}
	halfOf := func(text string) vg.Point { return vg.Point{X: style.Width(text)/2 + 1.5, Y: 6} }
	label := func(text string, centres []vg.Point) {
		if centre, found := room.place(halfOf(text), centres); found {
			box(c, translucent(paper, 0xd0), centre.Sub(halfOf(text)), centre.Add(halfOf(text)))
			c.FillText(style, centre, text)
		}
	}
	tried := make([]bool, len(nodes))
	name := func(node int) {
		if text := shorten(nodes[node], 16); !tried[node] {
			label(text, beside(at[node], halfOf(text), radius))
		}
		tried[node] = true
	}
	for _, e := range slices.Backward(edges) {
		if e.Label != "" {
			middle := at[e.From].Add(at[e.To]).Scale(0.5)
			style.Color = stress
			label(e.Label, append([]vg.Point{middle}, beside(middle, halfOf(e.Label), 3)...))
			style.Color = ink
		}
		name(e.From)
		name(e.To)
	}
	for node := range nodes {
		name(node)
	}
}

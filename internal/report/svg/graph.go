package svg

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// MostNodes is the largest graph that is laid out.
	MostNodes = 400
	// Beyond mostNamed nodes, only the ends of Named edges are named.
	mostNamed    = 30
	layoutRounds = 120
	// Beyond mostEdges, the least weighty are left out.
	mostEdges = 1500
)

// An Edge joins two nodes, given by index.
type Edge struct {
	From, To int
	// Weight, from 0 to 1, is how much to stress it.
	Weight float64
	Label  string
	// Named has its ends named even in a large graph.
	Named bool
}

// Graph draws a network, with its weightier edges thick and coloured.
func Graph(nodes []string, edges []Edge) (string, error) {
	if len(nodes) > MostNodes {
		return "", fmt.Errorf("a network of %d nodes is too large to draw", len(nodes))
	}
	edges = slices.SortedStableFunc(slices.Values(edges), func(a, b Edge) int { return cmp.Compare(a.Weight, b.Weight) })
	edges = edges[max(len(edges)-mostEdges, 0):]
	places := layOut(len(nodes), edges)
	return render("the network", height*1.2, func(c draw.Canvas) {
		at := fitInto(draw.Crop(c, 44, -32, 14, -20), places)
		named := slices.Repeat([]bool{len(nodes) <= mostNamed}, len(nodes))
		style := lettering(11)
		style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
		label := func(middle vg.Point, text string) {
			half := vg.Point{X: style.Width(text)/2 + 2, Y: 6}
			box(c, color.NRGBA{0xff, 0xff, 0xff, 0xe0}, middle.Sub(half), middle.Add(half))
			c.FillText(style, middle, text)
		}
		for _, e := range edges {
			line := draw.LineStyle{Color: translucent(rule, 0xa0), Width: 1}
			if e.Weight > 0 {
				line = draw.LineStyle{Color: translucent(stress, uint8(0x70+0x8f*min(e.Weight, 1))), Width: vg.Length(1 + 5*min(e.Weight, 1))}
			}
			c.StrokeLines(line, []vg.Point{at[e.From], at[e.To]})
		}
		for _, e := range edges {
			if e.Named {
				named[e.From], named[e.To] = true, true
			}
			if e.Label != "" {
				label(at[e.From].Add(at[e.To]).Scale(0.5), e.Label)
			}
		}
		for i, name := range nodes {
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: plain, Radius: vg.Length(max(2, 5-float64(len(nodes))/40)), Shape: draw.CircleGlyph{}}, at[i])
			if named[i] {
				label(at[i].Add(vg.Point{Y: 13}), shorten(name, 16))
			}
		}
	})
}

// layOut places nodes so that their distances follow their hops, by stress
// majorisation from a fixed start: the same graph always looks the same.
func layOut(n int, edges []Edge) []r2.Vec {
	g, places := simple.NewUndirectedGraph(), make([]r2.Vec, n)
	for i := range places {
		g.AddNode(simple.Node(i))
	}
	for _, e := range edges {
		if e.From != e.To {
			g.SetEdge(g.NewEdge(simple.Node(e.From), simple.Node(e.To)))
		}
	}
	hops, far := make([][]float64, n), 0
	for i := range hops {
		tree := path.DijkstraFrom(simple.Node(i), g)
		for j := range n {
			if hops[i] = append(hops[i], tree.WeightTo(int64(j))); math.IsInf(hops[i][j], 1) {
				hops[i][j] = 2 + math.Sqrt(float64(n))
			}
		}
	}
	// Distances from far-apart nodes give a start that is already untangled.
	var pivots [4]int
	nearest := slices.Repeat([]float64{math.Inf(1)}, n)
	for p := 0; p < len(pivots) && n > 0; p++ {
		if p == 0 {
			far = slices.Index(hops[0], slices.Max(hops[0]))
		}
		pivots[p] = far
		for j := range nearest {
			nearest[j] = min(nearest[j], hops[far][j])
		}
		far = slices.Index(nearest, slices.Max(nearest))
	}
	for i := range places {
		sin, cos := math.Sincos(float64(i))
		places[i] = r2.Vec{X: hops[pivots[0]][i] - hops[pivots[1]][i] + cos/4, Y: hops[pivots[2]][i] - hops[pivots[3]][i] + sin/4}
	}
	for range layoutRounds {
		for i := range places {
			var sum r2.Vec
			weights := 0.0
			for j, d := range hops[i] {
				if away := r2.Sub(places[i], places[j]); j != i && away != (r2.Vec{}) {
					sum, weights = r2.Add(sum, r2.Scale(1/(d*d), r2.Add(places[j], r2.Scale(d, r2.Unit(away))))), weights+1/(d*d)
				}
			}
			if weights > 0 {
				places[i] = r2.Scale(1/weights, sum)
			}
		}
	}
	return places
}

// fitInto stretches places over a canvas.
func fitInto(c draw.Canvas, places []r2.Vec) []vg.Point {
	var across, up span
	for _, p := range places {
		across.see(Axis{}, p.X)
		up.see(Axis{}, p.Y)
	}
	// A line of nodes must not have its wobble stretched into a zigzag.
	share := func(x float64, s span) float64 { return 0.5 + (x-(s.low+s.high)/2)/max(s.high-s.low, 1.5) }
	points := make([]vg.Point, len(places))
	for i, p := range places {
		points[i] = vg.Point{X: c.X(share(p.X, across)), Y: c.Y(share(p.Y, up))}
	}
	return points
}

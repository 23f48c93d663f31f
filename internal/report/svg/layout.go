package svg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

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

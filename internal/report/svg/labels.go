package svg

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// A labeller finds places for labels where they cover no other label and no node.
type labeller struct {
	within vg.Rectangle
	taken  []vg.Rectangle
	// lines are better not covered.
	lines [][2]vg.Point
}

func around(centre, half vg.Point) vg.Rectangle {
	return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

// place takes the free centre that covers the fewest lines, and the first among equals.
func (l *labeller) place(half vg.Point, centres []vg.Point) (best vg.Point, found bool) {
	fewest := 0
	for _, centre := range centres {
		// A label that would cross the border is moved within it.
		centre.X = min(max(centre.X, l.within.Min.X+half.X), l.within.Max.X-half.X)
		centre.Y = min(max(centre.Y, l.within.Min.Y+half.Y), l.within.Max.Y-half.Y)
		r := around(centre, half)
		if slices.ContainsFunc(l.taken, func(t vg.Rectangle) bool { return overlap(r, t) }) {
			continue
		}
		if covered := l.covered(centre, half); !found || covered < fewest {
			best, fewest, found = centre, covered, true
		}
	}
	if found {
		l.taken = append(l.taken, around(best, half))
	}
	return best, found
}

// covered counts the lines that cross a box.
func (l *labeller) covered(centre, half vg.Point) (count int) {
	for _, line := range l.lines {
		along, away := line[1].Sub(line[0]), centre.Sub(line[0])
		extent := vg.Point{X: max(along.X, -along.X), Y: max(along.Y, -along.Y)}
		side := along.X*away.Y - along.Y*away.X
		if max(side, -side) < extent.X*half.Y+extent.Y*half.X && overlap(around(centre, half), around(line[0].Add(along.Scale(0.5)), extent.Scale(0.5))) {
			count++
		}
	}
	return count
}

// beside lists the centres at which a label stands next to a node.
func beside(node, half vg.Point, radius vg.Length) (centres []vg.Point) {
	for _, way := range []vg.Point{{Y: 1}, {Y: -1}, {X: 1}, {X: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: -1}} {
		centres = append(centres, node.Add(vg.Point{X: way.X * (half.X + radius + 0.5), Y: way.Y * (half.Y + radius + 0.5)}))
	}
	return centres
}

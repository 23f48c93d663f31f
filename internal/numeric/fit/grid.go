package fit

import (
	"math"
	"sort"
)

const (
	// Rounding is ignored while a value has fewer than leastTwins equals on
	// average, as it then moves no test.
	leastTwins = 0.5
	// Fewer than fewestMarks different values say nothing of a shape between them.
	fewestMarks = 4
	// A gap may miss a whole number of steps by gridSlack of one, as when seconds
	// are written as minutes to three decimals.
	gridSlack = 0.1
	// Values within floatNoise of the sample's range are the same value.
	floatNoise = 1e-9
)

// A grid is the marks origin + k·step that a sample was rounded to. Mark 0 is the
// least value, and mark last the greatest. A step of 0 means exact values.
type grid struct {
	origin, step, last float64
	// reach is how far above a mark, in steps, the values written as it go: ½ if
	// they were rounded to the nearest, 1 if down, and 0 if up.
	reach float64
}

// findGrid returns the grid of sorted values, if they have one that matters.
func findGrid(sorted []float64) grid {
	span := sorted[len(sorted)-1] - sorted[0]
	noise := float64(floatNoise * span)
	least, marks, twins, run := span, 1, 0, 0
	for i, x := range sorted[1:] {
		if gap := x - sorted[i]; gap <= noise {
			run++
			twins += 2 * run
		} else {
			marks, run = marks+1, 0
			if gap < least {
				least = gap
			}
		}
	}
	if marks < fewestMarks || float64(twins) < leastTwins*float64(len(sorted)) {
		return grid{}
	}
	// The gaps of one step measure it, until a longer stretch does so better.
	var total, ones, steps float64
	for i, x := range sorted[1:] {
		if gap := x - sorted[i]; gap > noise && gap < 1.5*least {
			total, ones = total+gap, ones+1
		}
	}
	step := total / ones
	for i, x := range sorted[1:] {
		gap := x - sorted[i]
		if gap <= noise {
			continue
		}
		whole := math.Round(gap / step)
		if !(math.Abs(gap/step-whole) <= gridSlack) {
			return grid{}
		}
		steps += whole
		if steps > ones {
			step = (x - sorted[0]) / steps
		}
	}
	return grid{origin: sorted[0], step: span / steps, last: steps, reach: 0.5}
}

// mark is the number of the mark nearest to x.
func (g grid) mark(x float64) float64 { return math.Round((x - g.origin) / g.step) }

// edge is where the values written as mark k end, and those of k+1 begin.
func (g grid) edge(k float64) float64 { return math.FMA(k+g.reach, g.step, g.origin) }

// round writes exact values as the sample's were.
func (g grid) round(values []float64) {
	for i, x := range values {
		values[i] = math.FMA(math.Ceil((x-g.origin)/g.step-g.reach), g.step, g.origin)
	}
}

// upTo counts the sorted values at mark k or below.
func (g grid) upTo(sorted []float64, k float64) int {
	return sort.Search(len(sorted), func(i int) bool { return g.mark(sorted[i]) > k })
}

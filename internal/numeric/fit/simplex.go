package fit

import (
	"cmp"
	"math"
	"slices"
)

// A point is a family's parameters. With only one, the second is ignored.
type point [2]float64

// maximise climbs a log-likelihood by Nelder and Mead's method, which needs no
// slope and so copes with the ends of a range. It is written here because a
// library's sums could be fused on one CPU and not on another.
func maximise(start, stride point, height func(point) float64) point {
	const mostSteps, tolerance = 200, 0.003
	type vertex struct {
		point
		height float64
	}
	at := func(p point) vertex { return vertex{p, height(p)} }
	along := func(from, to point, t float64) point {
		return point{math.FMA(t, to[0]-from[0], from[0]), math.FMA(t, to[1]-from[1], from[1])}
	}
	v := []vertex{at(start), at(point{start[0] + stride[0], start[1]}), at(point{start[0], start[1] + stride[1]})}
	for step := 0; ; step++ {
		slices.SortStableFunc(v, func(a, b vertex) int { return cmp.Compare(b.height, a.height) })
		if step == mostSteps || !(v[0].height-v[2].height > tolerance) {
			return v[0].point
		}
		middle := along(v[0].point, v[1].point, 0.5)
		next := at(along(middle, v[2].point, -1))
		if next.height > v[0].height {
			if further := at(along(middle, v[2].point, -2)); further.height > next.height {
				next = further
			}
		} else if next.height <= v[1].height {
			next = at(along(middle, v[2].point, 0.5))
			if next.height <= v[2].height {
				v[1], next = at(middle), at(along(v[0].point, v[2].point, 0.5))
			}
		}
		v[2] = next
	}
}

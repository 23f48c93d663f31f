package fit

import (
	"cmp"
	"math"
	"slices"
)

// A point is a family's parameters. Those that it lacks are ignored.
type point [3]float64

// maximise climbs a log-likelihood in the first n parameters by Nelder and Mead's
// method, which needs no slope and so copes with the ends of a range. It is written
// here because a library's sums could be fused on one CPU and not on another.
func maximise(start, stride point, n int, tolerance float64, height func(point) float64) point {
	mostSteps := 200 * (n - 1)
	type vertex struct {
		point
		height float64
	}
	at := func(p point) vertex { return vertex{p, height(p)} }
	along := func(from, to point, t float64) point {
		for i := range n {
			from[i] = math.FMA(t, to[i]-from[i], from[i])
		}
		return from
	}
	v := []vertex{at(start)}
	for i := range n {
		p := start
		p[i] += stride[i]
		v = append(v, at(p))
	}
	for step := 0; ; step++ {
		slices.SortStableFunc(v, func(a, b vertex) int { return cmp.Compare(b.height, a.height) })
		if step == mostSteps || !(v[0].height-v[n].height > tolerance) {
			return v[0].point
		}
		middle, worst := v[0].point, v[n].point
		for i := 1; i < n; i++ {
			middle = along(middle, v[i].point, 1/float64(i+1))
		}
		next := at(along(middle, worst, -1))
		if next.height > v[0].height {
			if further := at(along(middle, worst, -2)); further.height > next.height {
				next = further
			}
		} else if next.height <= v[n-1].height {
			next = at(along(middle, worst, 0.5))
			if next.height <= v[n].height {
				for i := 1; i < n; i++ {
					v[i] = at(along(v[0].point, v[i].point, 0.5))
				}
				next = at(along(v[0].point, worst, 0.5))
			}
		}
		v[n] = next
	}
}

package vec

import "math"

// Retime moves clocks that run down at a rate on to their next rate, which is not
// negative. A clock has left to use up, and runs out at due. Where which[i] == c, it
// starts again with fresh[i]. No two of the columns may overlap.
func Retime(due, left, rate, next, now, fresh, which []float64, c float64) {
	n := len(due)
	retime(due, leading(left, n), leading(rate, n), leading(next, n), leading(now, n), leading(fresh, n), leading(which, n), c)
}

// Accrue keeps the area under values that change in steps, and their extremes. Where
// from[i] != to[i], the value from[i] has held between since[i] and now[i]. No two of
// the columns may overlap.
func Accrue(area, since, low, high, from, to, now []float64) {
	n := len(area)
	accrue(area, leading(since, n), leading(low, n), leading(high, n), leading(from, n), leading(to, n), leading(now, n))
}

func retimeGo(due, left, rate, next, now, fresh, which []float64, c float64) {
	for i := range due {
		switch {
		case which[i] == c:
			left[i] = fresh[i]
		case next[i] == rate[i]:
			rate[i] = next[i]
			continue
		case now[i] < due[i] && due[i] < math.Inf(1):
			left[i] = (due[i] - now[i]) * rate[i]
		}
		rate[i], due[i] = next[i], either(next[i] == 0, math.Inf(1), now[i]+left[i]/next[i])
	}
}

func accrueGo(area, since, low, high, from, to, now []float64) {
	for i := range area {
		if from[i] == to[i] {
			continue
		}
		if now[i] > since[i] {
			area[i] += float64(from[i] * (now[i] - since[i]))
		}
		since[i], low[i], high[i] = now[i], min(low[i], to[i]), max(high[i], to[i])
	}
}

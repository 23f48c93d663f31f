package states

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// A panel is sampled at 2^levels equal steps.
	levels = 4
	// tolerance is a panel's error, relative to the integral so far.
	tolerance = 1e-11
	// roundoff is the absolute error of a CDF near 1.
	roundoff = 0x1p-52
	// mostSamples bounds the CDF values taken for one race.
	mostSamples = 1 << 19
)

// A race is durations that are never negative, all drawn at once. Ties go to the first.
type race []random.Distribution

func (r race) canWin(i int) bool {
	low, _ := r[i].Support()
	for j, d := range r {
		_, high := d.Support()
		tieWon := i < j && random.IsConstant(r[i]) && random.IsConstant(d)
		if j != i && (high < low || high == low && !tieWon) {
			return false
		}
	}
	return true
}

// outcome returns the mean of the shortest duration, and each one's chance of being it.
func (r race) outcome() (mean float64, wins []float64, ok bool) {
	if len(r) == 1 {
		return r[0].Mean(), []float64{1}, true
	}
	// varying is the race without its constants, the least of which is the timer.
	var varying race
	timer, end, rate, memoryless := -1, math.Inf(1), 0.0, true
	for i, d := range r {
		switch {
		case random.IsConstant(d):
			if d.Mean() < end {
				timer, end = i, d.Mean()
			}
			continue
		case random.IsExponential(d):
			rate += 1 / d.Mean()
		case discrete(d):
			return 0, nil, false
		default:
			memoryless = false
		}
		varying = append(varying, d)
	}
	sums := []float64{end}
	if !memoryless {
		sums = varying.integrate(end)
		if sums == nil {
			return 0, nil, false
		}
	} else if rate > 0 {
		sums[0] = -math.Expm1(-rate*end) / rate
		for _, d := range varying {
			sums = append(sums, sums[0]/d.Mean())
		}
	}
	mean, wins = sums[0], make([]float64, len(r))
	for i, d := range r {
		if i == timer {
			wins[i] = varying.survival(end)
		} else if !random.IsConstant(d) {
			sums = sums[1:]
			wins[i] = max(sums[0], 0)
		}
	}
	return mean, wins, math.Abs(floats.Sum(wins)-1) < 1e-8
}

// firstTime returns the least time at which reached holds, as it must from then on.
func firstTime(reached func(t float64) bool) float64 {
	// Floats that are not negative are ordered as their bits are.
	top := int(math.Float64bits(math.MaxFloat64))
	return math.Float64frombits(uint64(sort.Search(top, func(bits int) bool { return reached(math.Float64frombits(uint64(bits))) })))
}

// discrete reports whether the CDF is known to jump, or does so at the median.
func discrete(d random.Distribution) bool {
	if random.Atoms(d) != nil {
		return true
	}
	median := firstTime(func(t float64) bool { return d.CDF(t) >= 0.5 })
	return d.CDF(median)-d.CDF(math.Nextafter(median, -1)) > 1e-10
}

// tails returns the chances that d is at most t, and that it is more.
func tails(d random.Distribution, t float64) (lower, upper float64) {
	if random.IsExponential(d) {
		return -math.Expm1(-t / d.Mean()), math.Exp(-t / d.Mean())
	}
	lower = d.CDF(t)
	return lower, 1 - lower
}

// survival returns the chance that the race lasts beyond t.
func (r race) survival(t float64) float64 {
	product := 1.0
	for _, d := range r {
		_, upper := tails(d, t)
		product *= upper
	}
	return product
}

// integrate returns, for continuous durations and up to the time end, the
// integral of the survival followed by each chance of winning. It returns nil
// if they cannot be found accurately.
func (r race) integrate(end float64) []float64 {
	last := min(end, firstTime(func(t float64) bool { return r.survival(t) < 1e-30 }))
	median := firstTime(func(t float64) bool { return r.survival(t) <= 0.5 })
	// Panels double in width from the median, and meet wherever a duration can begin.
	cuts := []float64{0, last}
	for t := median; t > 0 && t < last; t *= 2 {
		cuts = append(cuts, t)
	}
	for _, d := range r {
		if low, _ := d.Support(); low < last {
			cuts = append(cuts, low)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	q := quadrature{race: r, sums: make([]float64, 1+len(r))}
	for i := 1; i < len(cuts); i++ {
		if !q.add(cuts[i-1], cuts[i]) {
			return nil
		}
	}
	// A heavy tail still adds to the mean where its CDF has rounded to 1.
	if last < end && last*r.survival(last/2) > 1e-8*q.sums[0] && last*roundoff > 1e-8*q.sums[0] {
		return nil
	}
	return q.sums
}

// A quadrature sums a race's integrals over panels, from left to right.
type quadrature struct {
	race
	sums    []float64
	samples int
}

// add halves a panel until Romberg's rule settles. It reports false if that takes too long.
func (q *quadrature) add(from, to float64) bool {
	q.samples += len(q.race) << levels
	if q.samples > mostSamples {
		return false
	}
	rules, settled := q.trapezia(from, to), true
	for order := 1; order <= levels; order++ {
		factor := 1 / float64(int(1)<<(2*order)-1)
		for l := levels; l >= order; l-- {
			for i := range rules[l] {
				rules[l][i] += (rules[l][i] - rules[l-1][i]) * factor
			}
		}
	}
	for i, best := range rules[levels] {
		noise := 16 * roundoff
		if i == 0 {
			noise *= to - from
		}
		settled = settled && math.Abs(best-rules[levels-1][i]) <= tolerance*(q.sums[i]+best)+noise
	}
	if middle := from + (to-from)/2; !settled && from < middle && middle < to {
		return q.add(from, middle) && q.add(middle, to)
	}
	floats.Add(q.sums, rules[levels])
	return true
}

// trapezia applies the trapezium rule with 1, 2, 4… steps. A chance of winning
// is the rivals' survival integrated against the winner's CDF, which needs no density.
func (r race) trapezia(from, to float64) (rules [levels + 1][]float64) {
	const steps = 1 << levels
	type curve struct{ lower, upper, rivals [steps + 1]float64 }
	curves := make([]curve, len(r))
	var all [steps + 1]float64
	for k := range all {
		t, before, after := from+(to-from)*(float64(k)/steps), 1.0, 1.0
		for i, d := range r {
			c := &curves[i]
			c.lower[k], c.upper[k] = tails(d, t)
			c.rivals[k], before = before, before*c.upper[k]
		}
		for i := len(r) - 1; i >= 0; i-- {
			curves[i].rivals[k] *= after
			after *= curves[i].upper[k]
		}
		all[k] = before
	}
	for l := range rules {
		sums, step := make([]float64, 1+len(r)), steps>>l
		for a, b := 0, step; b <= steps; a, b = b, b+step {
			sums[0] += (all[a] + all[b]) / 2 * (to - from) * (float64(step) / steps)
			for i := range curves {
				c := &curves[i]
				sums[1+i] += (c.rivals[a] + c.rivals[b]) / 2 * (c.lower[b] - c.lower[a])
			}
		}
		rules[l] = sums
	}
	return rules
}

package result

import (
	"cmp"
	"math"
	"slices"
)

// A column holds one figure at every point, with bounds on it.
//
// Student's bounds fail on skewed values, and the luckiest of many rivals then
// rules the true best out. So a point's bounds count only once it has the values
// that its skewness asks for.
type column struct {
	name string
	// maximize is set when greater values are better.
	maximize bool
	// tail is the probability that one bound is wrong.
	tail    float64
	entries []entry
	// ofEstimate is set when the subject is an estimate. Then flat marks the points at which its values have not varied.
	ofEstimate bool
	flat       map[int]bool
}

// An entry is a point's mean and its bounds, negated when the greatest is sought.
// What is unknown is NaN, which compares as false and so rules nothing out.
type entry struct {
	mean, low, high float64
	// chosenLow and chosenHigh hold on both sides at once, at every point. They are not negated.
	chosenLow, chosenHigh float64
	// skewness is negated with the mean, so above 0 the long tail is the worse side.
	count, skewness, trustedFrom float64
	// skewed is set when the bounds do not count.
	skewed bool
}

// newColumn starts with nothing known of any point.
func newColumn(name string, maximize bool, points int, tail float64) *column {
	nan := math.NaN()
	unknown := entry{mean: nan, low: nan, high: nan, chosenLow: nan, chosenHigh: nan}
	return &column{name: name, maximize: maximize, tail: tail, entries: slices.Repeat([]entry{unknown}, points), flat: map[int]bool{}}
}

// enter takes a point's measurement, if it is of the column's metric.
func (c *column) enter(point int, m measurement) {
	s := m.estimator()
	if m.metric.GetName() != c.name || s.Count() == 0 {
		return
	}
	e := entry{mean: s.Value(), count: float64(s.Count()), skewness: s.Skewness(), trustedFrom: s.TrustedFrom()}
	e.low, e.high = m.interval(1 - 2*c.tail)
	e.chosenLow, e.chosenHigh = m.interval(1 - c.tail)
	c.put(point, e)
}

// enterEstimate is enter for an estimate. One with few values in its tail gets no bounds.
func (c *column) enterEstimate(point int, m estimation) {
	if m.planned.GetName() != c.name {
		return
	}
	c.ofEstimate = true
	e := entry{mean: m.Value(), count: float64(m.Count()), skewness: m.Skewness(), trustedFrom: m.TrustedFrom()}
	e.low, e.high = m.interval(1 - 2*c.tail)
	e.chosenLow, e.chosenHigh = m.interval(1 - c.tail)
	if support, ok := m.Support(); ok && support.Few() || m.Misled() {
		e.low, e.high, e.skewness, e.trustedFrom = math.NaN(), math.NaN(), 0, 0
	}
	c.flat[point] = m.assess().Constant
	c.put(point, e)
}

func (c *column) put(point int, e entry) {
	if c.maximize {
		e.mean, e.low, e.high, e.skewness = -e.mean, -e.high, -e.low, -e.skewness
	}
	c.entries[point] = e
}

// allowForConstants sets the bounds of the points at which the metric has not
// varied, and warns of them. It says whether the metric varies at any.
func (c *column) allowForConstants(points []Point) (random bool) {
	name := c.name
	for i := range c.entries {
		e, p := &c.entries[i], &points[i]
		if c.flat[i] {
			c.allowForUnseen(e)
		} else if c.ofEstimate {
			random = random || e.low != e.high
		}
		m, found := p.Metrics.Get(name)
		if !found || m.N == 0 {
			continue
		}
		if !p.flat(name, m) {
			random = random || !p.Baseline || !m.Delta
			continue
		}
		e.skewness, e.trustedFrom = 0, 0
		if !p.looksCertain(name, m) {
			e.low, e.high = e.mean, e.mean
			continue
		}
		p.warnOfConstant(name, m)
		if e.low == e.high || m.Min < m.Max {
			c.allowForUnseen(e)
		}
	}
	return random
}

// freeOfChance makes each point's value its bounds.
func (c *column) freeOfChance() {
	for i := range c.entries {
		e := &c.entries[i]
		e.low, e.high = e.mean, e.mean
	}
}

// allowForUnseen allows, as the stopping rules do, for a rare value that is yet to be seen.
func (c *column) allowForUnseen(e *entry) {
	unseen := -math.Log(c.tail) / e.count * cmp.Or(math.Abs(e.mean), 1)
	e.low, e.high = e.mean-unseen, e.mean+unseen
}

// chosen gives an interval for a point that was picked for its value. It is never narrower than the point's bounds.
func (c *column) chosen(point int) (low, high Number) {
	e := c.entries[point]
	if c.maximize {
		e.low, e.high = -e.high, -e.low
	}
	return Number(min(e.low, e.chosenLow)), Number(max(e.high, e.chosenHigh))
}

package result

import (
	"cmp"
	"math"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// NoMean is why a point that finished is not ranked: the metric had no value there.
const NoMean = "no_mean"

// Best says which point has the least mean of a metric, or the greatest.
type Best struct {
	Metric   string `json:"metric"`
	Maximize bool   `json:"maximize"`
	// Confidence is the least probability that the true best is a candidate.
	Confidence float64 `json:"confidence"`
	// Point has the best mean of the ranked points, and is the first of any that
	// tie. It is nil if none is ranked.
	Point *int `json:"point"`
	// Candidates cannot be ruled out. They ascend, and include Point.
	Candidates []int      `json:"candidates"`
	Unranked   []Unranked `json:"unranked"`
}

// An Unranked point can neither win nor rule another out.
type Unranked struct {
	Point int `json:"point"`
	// Reason is Failed, NotMet, Running or NoMean.
	Reason string `json:"reason"`
}

// A contest selects a subset of k points that holds the true best.
//
// Each mean gets one-sided bounds at α/k, and a point is ruled out when its
// lower bound is above another's upper one. To lose the true best, its own lower
// bound or one of the other k−1 upper bounds must be wrong. By Bonferroni's
// inequality that has probability at most α, however the points are correlated
// and whatever their counts.
//
// Student's bounds fail on skewed values, and the luckiest of many rivals then
// rules the true best out. So a point's bounds count only once it has the values
// that its skewness asks for.
type contest struct {
	goal       *pb.Best
	confidence float64
	tail       float64 // α/k
	entries    []entry
	// ofEstimate is set when the subject is an estimate. Then flat marks the points at which its values have not varied.
	ofEstimate bool
	flat       map[int]bool
}

// An entry is a point's mean and its bounds, negated when the greatest is sought.
// What is unknown is NaN, which compares as false and so rules nothing out.
type entry struct {
	mean, low, high float64
	// skewness is negated with the mean, so above 0 the long tail is the worse side.
	count, skewness, trustedFrom float64
	// skewed is set when the bounds do not count.
	skewed bool
}

// newContest returns nil if the plan asks for no best point.
func newContest(plan *pb.Plan) *contest {
	if plan.GetBest() == nil {
		return nil
	}
	c := &contest{goal: plan.GetBest(), entries: make([]entry, len(plan.GetPoints())), flat: map[int]bool{}}
	for _, l := range plan.GetLayouts() {
		c.confidence = max(c.confidence, l.GetGoal().GetConfidence())
	}
	c.tail = (1 - c.confidence) / float64(max(len(c.entries), 2))
	for i := range c.entries {
		c.entries[i] = entry{mean: math.NaN(), low: math.NaN(), high: math.NaN()}
	}
	return c
}

// enter takes a point's measurement, if it is of the contest's metric.
func (c *contest) enter(point int, m measurement) {
	s := m.estimator()
	if c == nil || m.metric.GetName() != c.goal.GetMetric() || s.Count() == 0 {
		return
	}
	e := entry{mean: s.Value(), count: float64(s.Count()), skewness: s.Skewness(), trustedFrom: s.TrustedFrom()}
	e.low, e.high = m.interval(1 - 2*c.tail)
	c.put(point, e)
}

// enterEstimate is enter for an estimate. One with few values in its tail gets no bounds.
func (c *contest) enterEstimate(point int, m estimation) {
	if c == nil || m.planned.GetName() != c.goal.GetMetric() {
		return
	}
	c.ofEstimate = true
	e := entry{mean: m.Value(), count: float64(m.Count()), skewness: m.Skewness(), trustedFrom: m.TrustedFrom()}
	e.low, e.high = m.interval(1 - 2*c.tail)
	if support, ok := m.Support(); ok && support.Few() {
		e.low, e.high, e.skewness, e.trustedFrom = math.NaN(), math.NaN(), 0, 0
	}
	c.flat[point] = m.assess().Constant
	c.put(point, e)
}

func (c *contest) put(point int, e entry) {
	if c.goal.GetMaximize() {
		e.mean, e.low, e.high, e.skewness = -e.mean, -e.high, -e.low, -e.skewness
	}
	c.entries[point] = e
}

// allowForConstants sets the bounds of the points at which the metric has not
// varied, and warns of them. If it varies at none, it is taken to be free of chance.
func (c *contest) allowForConstants(points []Point) {
	name, random := c.goal.GetMetric(), false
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
	if random {
		return
	}
	for i := range c.entries {
		e := &c.entries[i]
		e.low, e.high = e.mean, e.mean
	}
}

// allowForUnseen allows, as the stopping rules do, for a rare value that is yet to be seen.
func (c *contest) allowForUnseen(e *entry) {
	unseen := -math.Log(c.tail) / e.count * cmp.Or(math.Abs(e.mean), 1)
	e.low, e.high = e.mean-unseen, e.mean+unseen
}

// decide also adds its warnings to the points.
func (c *contest) decide(points []Point) *Best {
	if c == nil {
		return nil
	}
	best := &Best{
		Metric: c.goal.GetMetric(), Maximize: c.goal.GetMaximize(), Confidence: c.confidence,
		Candidates: []int{}, Unranked: []Unranked{},
	}
	c.allowForConstants(points)
	c.markSkewed()
	bar := math.Inf(1)
	for i, e := range c.entries {
		if reason := whyUnranked(points[i].State, e); reason != "" {
			best.Unranked = append(best.Unranked, Unranked{i, reason})
			continue
		}
		if best.Point == nil || e.mean < c.entries[*best.Point].mean {
			best.Point = new(i)
		}
		if !e.skewed && e.high < bar {
			bar = e.high
		}
	}
	for i, e := range c.entries {
		// A long tail on the worse side only makes the lower bound safer.
		if !(e.low > bar) || e.skewed && e.skewness < 0 {
			best.Candidates = append(best.Candidates, i)
		}
	}
	c.warnOfSkew(points, best.Candidates, bar)
	return best
}

func whyUnranked(state string, e entry) string {
	switch {
	case state != Met && state != Fixed:
		return state
	case math.IsNaN(e.mean):
		return NoMean
	}
	return ""
}

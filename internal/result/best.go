package result

import (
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
type contest struct {
	goal       *pb.Best
	confidence float64
	tail       float64 // α/k
	entries    []entry
	// random says that the metric is not known to be constant at every point.
	random bool
}

// An entry is a point's mean and its bounds, negated when the greatest is sought.
// What is unknown is NaN, which compares as false and so rules nothing out.
type entry struct {
	mean, low, high float64
}

// newContest returns nil if the plan asks for no best point.
func newContest(plan *pb.Plan) *contest {
	if plan.GetBest() == nil {
		return nil
	}
	c := &contest{goal: plan.GetBest(), entries: make([]entry, len(plan.GetPoints()))}
	for _, l := range plan.GetLayouts() {
		c.confidence = max(c.confidence, l.GetGoal().GetConfidence())
	}
	c.tail = (1 - c.confidence) / float64(max(len(c.entries), 2))
	for i := range c.entries {
		c.entries[i] = entry{math.NaN(), math.NaN(), math.NaN()}
	}
	return c
}

// enter takes a point's measurement, if it is of the contest's metric.
func (c *contest) enter(point int, m measurement) {
	s := m.estimator()
	if c == nil || m.metric.GetName() != c.goal.GetMetric() || s.Count() == 0 {
		return
	}
	e := entry{mean: s.Value()}
	e.low, e.high = m.interval(1 - 2*c.tail)
	switch {
	case m.zeroByDesign():
	case !s.Constant():
		c.random = true
	case e.low == e.high:
		// As in the stopping rules, allow for a rare value that is yet to be seen.
		size := math.Abs(e.mean)
		if size == 0 {
			size = 1
		}
		unseen := -math.Log(c.tail) / float64(s.Count()) * size
		e.low, e.high = e.mean-unseen, e.mean+unseen
	}
	if c.goal.GetMaximize() {
		e = entry{-e.mean, -e.high, -e.low}
	}
	c.entries[point] = e
}

// bounds takes a metric that varies within no point to be free of chance.
func (c *contest) bounds(e entry) (low, high float64) {
	if !c.random {
		return e.mean, e.mean
	}
	return e.low, e.high
}

func (c *contest) decide(points []Point) *Best {
	if c == nil {
		return nil
	}
	best := &Best{
		Metric: c.goal.GetMetric(), Maximize: c.goal.GetMaximize(), Confidence: c.confidence,
		Candidates: []int{}, Unranked: []Unranked{},
	}
	bar := math.Inf(1)
	for i, e := range c.entries {
		if reason := whyUnranked(points[i].State, e); reason != "" {
			best.Unranked = append(best.Unranked, Unranked{i, reason})
			continue
		}
		if best.Point == nil || e.mean < c.entries[*best.Point].mean {
			best.Point = new(i)
		}
		if _, high := c.bounds(e); high < bar {
			bar = high
		}
	}
	for i, e := range c.entries {
		if low, _ := c.bounds(e); !(low > bar) {
			best.Candidates = append(best.Candidates, i)
		}
	}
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

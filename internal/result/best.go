package result

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// NoMean is why a point that finished is not ranked: the metric had no value there.
const NoMean = "no_mean"

// Best says which point has the least objective, or the greatest, of those that keep the constraints.
type Best struct {
	// Answer says it in one sentence. The first release had none.
	Answer string `json:"answer,omitempty"`
	// Metric names a metric or an estimate. If Known is set it is an expression of
	// parameters, and each point has its value as Objective.
	Metric    string       `json:"metric"`
	Known     bool         `json:"known,omitempty"`
	Maximize  bool         `json:"maximize"`
	SubjectTo []Constraint `json:"subject_to,omitempty"`
	// Within is nil unless the study is a race.
	Within *Within `json:"within,omitempty"`
	// Confidence is the least probability that the true best is a candidate.
	Confidence float64 `json:"confidence"`
	// Point has the best objective of the ranked points that are shown to keep the constraints,
	// and is the first of any that tie. In a race it won or led. It is nil if there is none.
	Point *int `json:"point"`
	// CILow and CIHigh bound Point's true objective, and allow for its having been chosen.
	CILow  Number `json:"ci_low"`
	CIHigh Number `json:"ci_high"`
	// Candidates cannot be ruled out. They ascend, and include Point.
	Candidates []int `json:"candidates"`
	// Infeasible are shown to break a constraint. They ascend.
	Infeasible []int      `json:"infeasible"`
	Unranked   []Unranked `json:"unranked"`
}

// UnmarshalJSON implements json.Unmarshaler, as Metric's does.
func (b *Best) UnmarshalJSON(data []byte) error {
	type plain Best
	*b = Best{CILow: None(), CIHigh: None(), Infeasible: []int{}}
	return json.Unmarshal(data, (*plain)(b))
}

// Plain says that the study asks only for the best value of one figure: no constraints, and no race.
func (b *Best) Plain() bool { return !b.Known && len(b.SubjectTo) == 0 && b.Within == nil }

// Figures names the objective, unless it is known, and then each constraint's figure, once. b may be nil.
func (b *Best) Figures() (names []string) {
	if b == nil {
		return nil
	}
	if !b.Known {
		names = append(names, b.Metric)
	}
	for _, c := range b.SubjectTo {
		if !slices.Contains(names, c.Metric) {
			names = append(names, c.Metric)
		}
	}
	return names
}

// An Unranked point can neither win nor rule another out.
type Unranked struct {
	Point int `json:"point"`
	// Reason is Failed, NotMet, Running or NoMean.
	Reason string `json:"reason"`
}

// A contest selects a subset of k points that holds the true best.
//
// Each of the f figures that it judges gets one-sided bounds at α/(k·f), and a point is
// ruled out when its lower bound is above a feasible one's upper one. To lose the true best,
// its own lower bound or one of the other k−1 upper bounds must be wrong, or a verdict on a
// constraint, which can be wrong in only one direction. By Bonferroni's inequality that has
// probability at most α, however the points are correlated and whatever their counts.
//
// In a race it reports what the rounds decided.
type contest struct {
	record     *pb.Record
	goal       *pb.Best
	confidence float64
	objective  *column
	// constraints are in the goal's order.
	constraints []*column
	// measured holds the columns that replications fill.
	measured []*column
}

// newContest returns nil if the plan asks for no best point.
func newContest(record *pb.Record) (*contest, error) {
	plan := record.GetPlan()
	goal, k := plan.GetBest(), len(plan.GetPoints())
	if goal == nil {
		return nil, nil
	}
	c, figures := &contest{record: record, goal: goal}, len(goal.GetConstraints())
	for _, l := range plan.GetLayouts() {
		c.confidence = max(c.confidence, l.GetGoal().GetConfidence())
	}
	if !goal.GetKnown() {
		figures++
	}
	tail := (1 - c.confidence) / float64(max(k*figures, 2))
	c.objective = newColumn(goal.GetMetric(), goal.GetMaximize(), k, tail)
	if !goal.GetKnown() {
		c.measured = append(c.measured, c.objective)
	}
	for _, constraint := range goal.GetConstraints() {
		c.constraints = append(c.constraints, newColumn(constraint.GetMetric(), constraint.GetAtLeast(), k, tail))
	}
	c.measured = append(c.measured, c.constraints...)
	for i, planned := range plan.GetPoints() {
		if len(planned.GetLimits()) != len(c.constraints) || !c.soundStanding(record.GetPoints()[i].GetStanding()) {
			return nil, errors.New("its points do not match its best")
		}
		if x := planned.GetObjective(); goal.GetKnown() {
			c.objective.put(i, entry{mean: x, low: x, high: x, chosenLow: x, chosenHigh: x})
		}
	}
	return c, nil
}

func (c *contest) enter(point int, m measurement) {
	if c != nil {
		for _, figure := range c.measured {
			figure.enter(point, m)
		}
	}
}

func (c *contest) enterEstimate(point int, m estimation) {
	if c != nil {
		for _, figure := range c.measured {
			figure.enterEstimate(point, m)
		}
	}
}

// decide also adds its verdicts and warnings to the points.
func (c *contest) decide(points []Point) *Best {
	if c == nil {
		return nil
	}
	best := &Best{
		Metric: c.goal.GetMetric(), Known: c.goal.GetKnown(), Maximize: c.goal.GetMaximize(), SubjectTo: constraintsOf(c.goal),
		Confidence: c.confidence, CILow: None(), CIHigh: None(), Candidates: []int{}, Infeasible: []int{}, Unranked: []Unranked{},
	}
	for _, figure := range c.measured {
		// A constraint may be there for the very event that no point has met.
		if random := figure.allowForConstants(points); !random && figure == c.objective {
			figure.freeOfChance()
		}
		figure.markSkewed()
	}
	for i := range points {
		if best.Known {
			points[i].Objective = new(Number(c.record.GetPlan().GetPoints()[i].GetObjective()))
		}
		c.judge(i, &points[i])
		if points[i].Feasibility() == Broken {
			best.Infeasible = append(best.Infeasible, i)
		}
	}
	if c.goal.GetWithin() != nil {
		c.reportRace(best, points)
	} else {
		c.choose(best, points)
	}
	best.Answer = best.answer(points, c.record.GetPlan().GetSwept())
	return best
}

func (c *contest) choose(best *Best, points []Point) {
	entries, bar := c.objective.entries, math.Inf(1)
	for i, e := range entries {
		feasibility := points[i].Feasibility()
		if reason := whyUnranked(points[i].State, e); reason != "" && feasibility != Broken {
			best.Unranked = append(best.Unranked, Unranked{i, reason})
			continue
		}
		if feasibility != Holds {
			continue
		}
		if best.Point == nil || e.mean < entries[*best.Point].mean {
			best.Point = new(i)
		}
		if !e.skewed && e.high < bar {
			bar = e.high
		}
	}
	for i, e := range entries {
		// A long tail on the worse side only makes the lower bound safer.
		if points[i].Feasibility() != Broken && (!(e.low > bar) || e.skewed && e.skewness < 0) {
			best.Candidates = append(best.Candidates, i)
		}
	}
	if best.Point != nil {
		best.CILow, best.CIHigh = c.objective.chosen(*best.Point)
	}
	c.objective.warnOfSkew(points, best.Candidates, bar)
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

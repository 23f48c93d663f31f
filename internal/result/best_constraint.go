package result

import pb "github.com/croupier-sim/croupier/proto/croupier/v1"

// The verdicts on a constraint at a point.
const (
	Holds   = "holds"
	Broken  = "broken"
	InDoubt = "in_doubt"
)

// A Constraint bounds a metric's mean or an estimate.
type Constraint struct {
	Metric string `json:"metric"`
	// Relation is "<=" or ">=".
	Relation string `json:"relation"`
	// Bound is as the study wrote it. Each point has its value.
	Bound string `json:"bound"`
}

func (c Constraint) String() string { return c.Metric + " " + c.Relation + " " + c.Bound }

// A Verdict is how one constraint fared at one point.
type Verdict struct {
	Bound Number `json:"bound"`
	// Verdict is Holds, Broken or InDoubt.
	Verdict string `json:"verdict"`
}

// Feasibility is Broken if any of the point's constraints is, and Holds if all do, or there are none.
func (p *Point) Feasibility() string {
	all := Holds
	for _, v := range p.Constraints {
		if v.Verdict == Broken {
			return Broken
		}
		if v.Verdict != Holds {
			all = InDoubt
		}
	}
	return all
}

func constraintsOf(goal *pb.Best) (constraints []Constraint) {
	for _, c := range goal.GetConstraints() {
		relation := "<="
		if c.GetAtLeast() {
			relation = ">="
		}
		constraints = append(constraints, Constraint{c.GetMetric(), relation, c.GetBound()})
	}
	return constraints
}

// judge gives a point its verdicts. In a race they are the rounds' own.
func (c *contest) judge(point int, p *Point) {
	raced := c.record.GetPoints()[point].GetStanding().GetConstraints()
	for j, limit := range c.record.GetPlan().GetPoints()[point].GetLimits() {
		v := Verdict{Number(limit), InDoubt}
		switch {
		case c.goal.GetWithin() == nil:
			v.Verdict = c.constraints[j].verdict(point, limit, p)
		case len(raced) > 0:
			v.Verdict = feasibilities[raced[j]]
		}
		p.Constraints = append(p.Constraints, v)
	}
}

// verdict sets a point's bounds against a limit. Of skewed values, it trusts only the bound away from the long tail.
func (c *column) verdict(point int, limit float64, p *Point) string {
	e := c.entries[point]
	if c.maximize {
		limit = -limit
	}
	holds, broken := e.high <= limit, e.low > limit
	switch {
	case e.skewed && (holds && e.skewness > 0 || broken && e.skewness < 0):
		p.warnSkewed(c.name, e, "its constraint stays in doubt")
	case holds:
		return Holds
	case broken:
		return Broken
	}
	return InDoubt
}

package present

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

var verdictWords = map[string]string{result.Holds: "✓ holds", result.Broken: "✗ broken", result.InDoubt: "in doubt"}

// wordVerdict claims no doubt of a point that left a race before its constraint was settled.
func wordVerdict(p *result.Point, v result.Verdict) string {
	if v.Verdict == result.InDoubt && p.State == result.Eliminated {
		return "not settled"
	}
	return verdictWords[v.Verdict]
}

// Constraint words the verdict on one constraint at a point, with the bound if that differs from point to point.
func Constraint(r *result.Result, p *result.Point, index int) string {
	v := p.Constraints[index]
	if slices.ContainsFunc(r.Points, func(q result.Point) bool { return q.Constraints[index].Bound != v.Bound }) {
		return wordVerdict(p, v) + " (" + digits.Significant(v.Bound, 6) + ")"
	}
	return wordVerdict(p, v)
}

// ConstraintsOn words the verdicts on those of a point's constraints that bound one figure.
func ConstraintsOn(r *result.Result, p *result.Point, name string) string {
	var verdicts []string
	for i, v := range p.Constraints {
		if r.Best != nil && r.Best.SubjectTo[i].Metric == name {
			verdicts = append(verdicts, r.Best.SubjectTo[i].Relation+" "+digits.Significant(v.Bound, 6)+": "+wordVerdict(p, v))
		}
	}
	return strings.Join(verdicts, "; ")
}

// ObjectiveHeading stands over the points' known objectives. It is "" if there are none, or a swept parameter shows them.
func ObjectiveHeading(r *result.Result) string {
	if r.Best == nil || !r.Best.Known || slices.Contains(r.Swept, r.Best.Metric) {
		return ""
	}
	return r.Best.Metric
}

// Objective writes what goes under ObjectiveHeading.
func Objective(r *result.Result, p *result.Point) string {
	if ObjectiveHeading(r) == "" {
		return ""
	}
	return digits.Significant(*p.Objective, 10)
}

// Exit says when and why a point dropped out of a race, or is "".
func Exit(p *result.Point) string {
	if p.Race == nil || p.State != result.Eliminated {
		return ""
	}
	why := "no value"
	switch {
	case p.Race.BeatenBy != nil:
		why = fmt.Sprintf("beaten by %d", *p.Race.BeatenBy)
	case p.Race.Outcome == result.Infeasible:
		why = "infeasible"
	}
	return fmt.Sprintf("round %d: %s", p.Race.Round, why)
}

// Chosen gives the interval for the best point's true objective, or "" if that is known or cannot be bounded.
func Chosen(b *result.Best) string {
	text := digits.Range(b.CILow, b.CIHigh)
	if b.Known || text == "" {
		return ""
	}
	return "its true " + b.Metric + " is " + text + ", allowing for its having been chosen"
}

// Race sums up the rounds of a race, or is "".
func Race(r *result.Result) string {
	var rounds uint32
	var spent, longest uint64
	counts := map[string]int{}
	for i := range r.Points {
		if p := &r.Points[i]; p.Race != nil {
			counts[p.Race.Outcome]++
			rounds, spent, longest = max(rounds, p.Race.Round), spent+p.Race.Replications, max(longest, p.Race.Replications)
		}
	}
	if rounds == 0 {
		return ""
	}
	text := "the race ran " + digits.Counted(rounds, "round")
	if out := counts[result.Beaten] + counts[result.Infeasible]; out > 0 {
		text += " and ruled out " + digits.Counted(out, "point")
	}
	if even := float64(longest) * float64(len(r.Points)); counts[result.Running] == 0 && float64(spent) < even {
		text += ", on " + digits.Percent(float64(spent)/even, 2) + " of the replications that running every point as long would take"
	}
	return text
}

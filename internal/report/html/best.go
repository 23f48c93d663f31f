package html

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// answerCard is bestCard with the result's own sentence, the winner's interval and the course of a race.
func answerCard(r *result.Result) card {
	b, c := r.Best, bestCard(r)
	c.Lead = true
	if !b.Plain() {
		lead := "Best: "
		if r.State == result.Running && b.Point != nil {
			lead = "Best so far: "
		}
		c.Title = lead + b.Answer
	}
	if b.Point != nil && b.Within != nil && r.Points[*b.Point].Race.Outcome == result.Won && r.State != result.Running {
		c.Tone = good
	}
	for _, text := range []string{present.Chosen(b), present.Race(r)} {
		if text != "" && len(r.Points) > 1 {
			c.Lines = append(c.Lines, strings.ToUpper(text[:1])+text[1:]+".")
		}
	}
	return c
}

func bestCard(r *result.Result) card {
	b := r.Best
	aim := "least " + clip(b.Metric, longestCell)
	if b.Maximize {
		aim = "greatest " + clip(b.Metric, longestCell)
	}
	c := card{Tone: doubtOf(r), Title: "No best point: none can be ranked by the " + aim}
	lead, running := "Best: ", r.State == result.Running
	if running {
		lead, c.Title = "Best so far: ", "Points are ranked by the "+aim+" as they end"
	}
	if running && len(b.Unranked) > 0 && !slices.ContainsFunc(b.Unranked, func(u result.Unranked) bool { return u.Reason != result.Running }) {
		c.Aside = "Still running: " + digits.Counted(len(b.Unranked), "point") + "."
	} else if len(b.Unranked) > 0 {
		c.Aside = "Not ranked, having failed, missed a target, not finished or given no value: " + digits.Counted(len(b.Unranked), "point") + "."
	}
	if b.Point == nil {
		return c
	}
	c.Title = lead + pointName(r, *b.Point) + " has the " + aim
	if m, found := r.Points[*b.Point].Figure(b.Metric); found && !b.Known {
		c.Value, c.Interval = digits.Estimate(m)
		c.Interval += " " + m.Unit
	}
	others, confidence := rivals(r), " at "+digits.Level(b.Confidence)+" confidence"
	caveat := r.BestCaveat()
	if len(others) == 0 && caveat != "" {
		c.Lines = []string{"No other ranked point came close" + caveat + "."}
		return c
	}
	if len(others) == 0 {
		c.Lines = []string{"Every other ranked point is ruled out" + confidence + "."}
		if !running {
			c.Tone = good
		}
		return c
	}
	var names []string
	for _, i := range others {
		names = append(names, pointName(r, i))
	}
	c.Lines = []string{digits.Counted(len(others), "other point") + " cannot be ruled out" + confidence + caveat + ": " + listed(names, mostRivals, "; ") + "."}
	return c
}

// rivals gives the candidates other than the best point, the closest first.
func rivals(r *result.Result) []int {
	leaders := r.Leaders()
	return leaders[min(len(leaders), 1):]
}

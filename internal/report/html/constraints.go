package html

import (
	"strings"

	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

var feasibilityTones = map[string]string{result.Holds: good, result.Broken: bad, result.InDoubt: warn}

// constraintHeadings stand over constraintCells.
func constraintHeadings(b *result.Best) (cells []cell) {
	if b != nil {
		for _, c := range b.SubjectTo {
			cells = append(cells, word(c.String()))
		}
	}
	return cells
}

func constraintCells(r *result.Result, p *result.Point) (cells []cell) {
	for j := range constraintHeadings(r.Best) {
		tone := feasibilityTones[p.Constraints[j].Verdict]
		if tone == warn && p.State == result.Eliminated {
			tone = neutral
		}
		cells = append(cells, badge(tone, present.Constraint(r, p, j)))
	}
	return cells
}

// answerCard is bestCard with the result's own sentence, the winner's interval and the course of a race.
func answerCard(r *result.Result) card {
	b, c := r.Best, bestCard(r)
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

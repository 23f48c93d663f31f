package report

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

var feasibilityStyles = map[string]style{result.Holds: green, result.Broken: red, result.InDoubt: yellow}

// objectiveColumn is empty unless the objective is an expression of parameters.
func (t *table) objectiveColumn(points []result.Point) *column {
	c := &column{heading: present.ObjectiveHeading(t.result), right: true}
	for i := range points {
		c.add(present.Objective(t.result, &points[i]))
	}
	return c
}

// constraintColumns give the verdicts. The first few always stay.
func (t *table) constraintColumns(points []result.Point) (columns []*column) {
	const kept = 3
	if t.result.Best == nil {
		return nil
	}
	for j, constraint := range t.result.Best.SubjectTo {
		c := &column{heading: constraint.String(), spare: max(j+1-kept, 0)}
		for i := range points {
			colour := feasibilityStyles[points[i].Constraints[j].Verdict]
			if colour == yellow && points[i].State == result.Eliminated {
				colour = dim
			}
			c.addStyled(colour, present.Constraint(t.result, &points[i], j))
		}
		columns = append(columns, c)
	}
	return columns
}

// answer is best for a race, or for a study with constraints or a known objective.
func (t *table) answer(b *result.Best, lead string) {
	if b.Point != nil {
		t.prose(bold, lead, shorten(b.Answer))
		t.chosen(b)
		t.rivals(b)
	} else {
		t.prose(yellow, "best: ", shorten(b.Answer))
		if len(b.Candidates) > 0 && len(b.Candidates) < len(t.result.Points) {
			t.prose(yellow, gap, pointList(b.Candidates)+" cannot be ruled out at "+digits.Level(b.Confidence)+" confidence")
		}
	}
	if text := present.Race(t.result); text != "" {
		t.prose(plain, gap, text)
	}
	t.unranked(b)
}

func (t *table) chosen(b *result.Best) {
	if text := present.Chosen(b); text != "" && len(t.result.Points) > 1 {
		t.prose(plain, gap, shorten(text))
	}
}

// decisionColumns are those of CSV and Parquet.
func decisionColumns(b *result.Best) (columns []tidyColumn) {
	if b == nil {
		return nil
	}
	if b.Known {
		columns = append(columns, numberColumn("objective", func(row *tidyRow) result.Number { return *row.point.Objective }))
	}
	if len(b.SubjectTo) > 0 {
		columns = append(columns, textColumn("constraints", func(row *tidyRow) string { return row.point.Feasibility() }))
	}
	if b.Within != nil {
		columns = slices.Concat(columns, []tidyColumn{
			textColumn("race_outcome", func(row *tidyRow) string { return row.point.Race.Outcome }),
			countColumn("race_round", func(row *tidyRow) uint64 { return uint64(row.point.Race.Round) }),
		})
	}
	return columns
}

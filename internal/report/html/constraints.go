package html

import (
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

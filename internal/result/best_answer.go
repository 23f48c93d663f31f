package result

import (
	"slices"
	"strconv"
	"strings"
)

// answer words the decision as one sentence, which claims no more than was shown.
func (b *Best) answer(points []Point, swept []string) string {
	var kept []string
	for _, c := range b.SubjectTo {
		kept = append(kept, c.String())
	}
	constraints, most := strings.Join(kept, " and "), "least"
	if b.Maximize {
		most = "greatest"
	}
	aim := "the " + most + " " + b.Metric
	switch {
	case b.Point != nil:
	case len(b.Infeasible) == len(points):
		return "no point keeps " + constraints
	case b.Within != nil && slices.ContainsFunc(points, func(p Point) bool { return p.Race.Outcome == Running }):
		return "the race for " + aim + " has not been decided"
	case !slices.ContainsFunc(points, func(p Point) bool { return p.Feasibility() == Holds }):
		return "no point is shown to keep " + constraints
	default:
		return "no point can be ranked by " + aim
	}
	p, rivalled := &points[*b.Point], b.rivalled(points)
	claim, keeps := " has "+aim, " of the points that keep "
	switch {
	case b.Known && len(kept) > 0 && slices.Equal(swept, []string{b.Metric}):
		claim, keeps = " is the "+most, " that keeps "
		if rivalled {
			keeps = " that is shown to keep "
		}
	case !rivalled:
	case p.Race != nil && p.Race.Outcome == Won:
		claim = " is within " + b.Within.String() + " of " + aim
	case b.Known:
		keeps = " of the points that are shown to keep "
	default:
		claim, keeps = " seems to have "+aim, " of the points that are shown to keep "
	}
	sentence := settings(p, *b.Point, swept) + claim
	if len(kept) > 0 {
		sentence += keeps + constraints
	}
	if p.Race != nil && p.Race.Outcome == Led {
		sentence += ", but the race is undecided"
	}
	return sentence
}

// rivalled says that another candidate may be better than the best point.
func (b *Best) rivalled(points []Point) bool {
	return slices.ContainsFunc(b.Candidates, func(i int) bool {
		return i != *b.Point && (!b.Known || b.loss(&points[i]) < b.loss(&points[*b.Point]))
	})
}

// settings gives what sets a point apart.
func settings(p *Point, index int, swept []string) string {
	const mostParams = 6
	if len(swept) == 0 || len(swept) > mostParams {
		return "point " + strconv.Itoa(index)
	}
	var values []string
	for _, name := range swept {
		value, _ := p.Params.Get(name)
		if !value.IsText {
			value = Value{Text: brief(float64(value.Number)), IsText: true}
		}
		values = append(values, name+" = "+value.Text)
	}
	return strings.Join(values, ", ")
}

// brief writes a number without the digits that rounding adds.
func brief(x float64) string {
	y, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64) // FormatFloat's own digits
	return Number(y).String()
}

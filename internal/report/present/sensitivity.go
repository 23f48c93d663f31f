package present

import (
	"cmp"
	"slices"

	"github.com/croupier-sim/croupier/internal/result"
)

// ExplainIndices says what the two indices are.
const ExplainIndices = "An index is a share of the metric's variance: first is what the input explains alone, and total adds its interactions."

// A Ranking is one metric's inputs at one point, the greatest total index first.
type Ranking struct {
	Point  int
	Metric string
	Inputs result.Object[result.Indices]
}

// Rankings gives so many at most, and counts the rest. The best point's lead. A
// metric whose indices have no value has none.
func Rankings(r *result.Result, most int) (rankings []Ranking, more int) {
	best := -1
	if r.Best != nil && r.Best.Point != nil {
		best = *r.Best.Point
	}
	add := func(point int) {
		for _, m := range r.Points[point].Sensitivity {
			switch {
			case !slices.ContainsFunc(m.Value, func(x result.Member[result.Indices]) bool { return x.Value.Total.Value.Valid() }):
			case len(rankings) == most:
				more++
			default:
				rankings = append(rankings, Ranking{point, m.Name, slices.SortedStableFunc(slices.Values(m.Value), greatestTotalFirst)})
			}
		}
	}
	if best >= 0 && best < len(r.Points) {
		add(best)
	}
	for i := range r.Points {
		if i != best {
			add(i)
		}
	}
	return rankings, more
}

func greatestTotalFirst(a, b result.Member[result.Indices]) int {
	return cmp.Compare(b.Value.Total.Value, a.Value.Total.Value)
}

// IndexFigures gives a point's indices as figures, named first(METRIC, INPUT) and total(METRIC, INPUT).
func IndexFigures(p *result.Point) (figures []Figure) {
	for _, m := range p.Sensitivity {
		for _, input := range m.Value {
			of := "(" + m.Name + ", " + input.Name + ")"
			figures = append(figures, Figure{Name: "first" + of, Value: input.Value.First.Figure()}, Figure{Name: "total" + of, Value: input.Value.Total.Figure()})
		}
	}
	return figures
}

package html

import (
	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/plots"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// The page ranks mostRanked inputs, for each of mostRankings metrics or points.
const mostRankings, mostRanked = 24, 40

// sensitivity has the figures behind the tornado charts.
func sensitivity(r *result.Result) section {
	s := section{Title: plots.SensitivitySection}
	rankings, more := present.Rankings(r, mostRankings)
	hidden := 0
	for _, ranking := range rankings {
		t := table{Title: "Indices of " + ranking.Metric, Folded: len(rankings) > 1, Head: []cell{word("Input"), {Text: "First", Class: paired}, {Text: "Total", Class: paired}}}
		if len(r.Points) > 1 {
			t.Title += " at " + pointName(r, ranking.Point)
		}
		for _, input := range first(ranking.Inputs, mostRanked) {
			t.add([]cell{word(input.Name)}, indexCells(input.Value.First), indexCells(input.Value.Total))
		}
		hidden += len(ranking.Inputs) - len(t.Rows)
		s.addTable(t)
	}
	if len(rankings) > 0 {
		s.note(present.ExplainIndices)
	}
	s.omit(hidden, "row")
	s.omit(more, "table")
	return s
}

func indexCells(x result.Index) []cell {
	value, interval := digits.Estimate(x.Figure())
	return []cell{{Text: value, Class: numeric}, {Text: interval, Class: "interval"}}
}

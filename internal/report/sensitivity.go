package report

import (
	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// The table ranks mostRanked inputs, for each of mostRankings metrics or points.
const mostRankings, mostRanked = 6, 10

// sensitivity writes the inputs that matter most to each metric.
func (t *table) sensitivity() {
	rankings, more := present.Rankings(t.result, mostRankings)
	for _, r := range rankings {
		names, shown := &column{heading: "sensitivity of " + r.Metric}, r.Inputs[:min(len(r.Inputs), mostRanked)]
		var first, total []*result.Metric
		for _, input := range shown {
			names.add(input.Name)
			first, total = append(first, input.Value.First.Figure()), append(total, input.Value.Total.Figure())
		}
		if len(t.result.Points) > 1 {
			t.blank()
			t.prose(plain, "", "At "+t.name(r.Point)+":")
		}
		level := digits.Level(t.result.Points[r.Point].Confidence)
		t.grid(names, &column{heading: "first, " + level + " interval", cells: withIntervals(first)}, &column{heading: "total", cells: withIntervals(total)})
		if hidden := len(r.Inputs) - len(shown); hidden > 0 {
			t.prose(dim, "… ", digits.Counted(hidden, "more input")+"; "+seeOutput)
		}
	}
	if more > 0 {
		t.prose(dim, "… ", digits.Counted(more, "more table")+" of sensitivity; "+seeOutput)
	}
	if len(rankings) > 0 {
		t.aside(present.ExplainIndices)
	}
}

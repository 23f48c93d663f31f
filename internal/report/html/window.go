package html

import (
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/plots"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostRounds of one point's search have rows.
const mostRounds = 40

// windows has the rounds of warmup: auto, for the foremost points.
func windows(r *result.Result, ranked []int) section {
	s := section{Title: plots.WindowSection}
	searched := slices.DeleteFunc(slices.Clone(ranked), func(i int) bool { return r.Points[i].Window == nil || len(r.Points[i].Window.Rounds) == 0 })
	shown, hidden := chosen(searched, mostRows), 0
	for _, i := range shown {
		t := roundsTable(r.Points[i].Window)
		if len(r.Points) > 1 {
			t.Title, t.Folded = "Rounds at "+pointName(r, i)+": "+present.Window(&r.Points[i]), true
		}
		hidden += len(r.Points[i].Window.Rounds) - len(t.Rows)
		s.addTable(t)
	}
	s.note("Each round doubles the run, on pilot replications that are then discarded. The search ends when the start no longer shows " +
		"and the run is long enough for the precision asked, and the run is then doubled once more.")
	s.omit(hidden, "round")
	s.omit(len(searched)-len(shown), "point")
	return s
}

func roundsTable(w *result.Window) table {
	t := table{Title: "Rounds", Head: slices.Concat(numbers("Round", "Warm-up", "Horizon"), []cell{word("Metric")},
		numbers("Mean during the warm-up", "Mean after it", "Replications needed"), []cell{word("The start")})}
	for i, round := range first(w.Rounds, mostRounds) {
		needed, start := "", badge(warn, "still shows")
		if round.Needed > 0 {
			needed = digits.Grouped(round.Needed)
		}
		if round.Agrees {
			start = badge(good, "does not show")
		}
		t.add(numbers(strconv.Itoa(i+1), present.Length(round.Warmup), present.Length(round.Horizon)), []cell{word(round.Metric)},
			numbers(digits.Significant(round.WarmupMean, 4), digits.Significant(round.WindowMean, 4), needed), []cell{start})
	}
	return t
}

// windowBadges states a lone point's window.
func windowBadges(r *result.Result) []cell {
	if len(r.Points) != 1 || r.Points[0].Window == nil {
		return nil
	}
	p, tone := &r.Points[0], neutral
	if !p.Window.Steady {
		tone = doubtOf(r)
	}
	return []cell{badge(tone, present.Window(p))}
}

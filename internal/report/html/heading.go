package html

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

func summary(r *result.Result) string {
	var replications uint64
	for i := range r.Points {
		replications += r.Points[i].Replications
	}
	parts := []string{r.Kind + " model", digits.Counted(len(r.Points), "point"), digits.Counted(replications, "replication")}
	if len(r.Points) > 0 {
		confidence := r.Points[0].Confidence
		if slices.ContainsFunc(r.Points, func(p result.Point) bool { return p.Confidence != confidence }) {
			parts = append(parts, "each point's intervals at its own confidence")
		} else {
			parts = append(parts, present.Subject(r)+" with "+digits.Level(confidence)+" confidence intervals")
		}
	}
	return strings.Join(parts, " · ")
}

// standing sums up the states of all the points, shown or not.
func standing(r *result.Result) []cell {
	var badges []cell
	if r.State != result.Done {
		badges = append(badges, badge(doubtOf(r), r.State+": these figures are from the replications finished so far"))
	}
	if s := r.Shard; s != nil {
		badges = append(badges, badge(warn, fmt.Sprintf("only shard %d/%d: croupier merge gives the whole result", s.Index, s.Count)))
	}
	counts := map[string]int{}
	for i := range r.Points {
		counts[r.Points[i].State]++
	}
	for _, state := range []string{result.Met, result.NotMet, result.Eliminated, result.Failed, result.Running, result.Fixed, result.Elsewhere} {
		if state == result.Running && r.State == result.Running {
			continue // the first badge has said so
		}
		b := stateOf(r, state)
		if len(r.Points) > 1 {
			b.Text += " at " + digits.Grouped(counts[state]) + " of " + digits.Counted(len(r.Points), "point")
		}
		if counts[state] > 0 {
			badges = append(badges, b)
		}
	}
	return append(badges, windowBadges(r)...)
}

// doubtOf gives the tone for what a result lacks. That is no fault while its study runs.
func doubtOf(r *result.Result) string {
	if r.State == result.Running {
		return neutral
	}
	return warn
}

// stateOf words a point's state. One left running by a study that has ended was stopped.
func stateOf(r *result.Result, state string) cell {
	switch {
	case state == result.Met:
		return badge(good, "✓ target met")
	case state == result.NotMet:
		return badge(bad, "✗ target not met")
	case state == result.Failed:
		return badge(bad, "✗ failed")
	case state == result.Fixed:
		return badge(neutral, "ran a fixed count")
	case state == result.Running && r.State != result.Running:
		return badge(warn, "stopped")
	}
	return badge(neutral, state)
}

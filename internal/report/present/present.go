// Package present holds what the table, Markdown and the HTML report agree on:
// which metrics come first, what each is called, and how its target fared.
package present

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// Unasked is the Rank of a metric that the study does not single out.
const Unasked = 4

// Rank orders metrics by how much a reader wants them, least first: those that
// pick the best point, unmet targets, other targets, then estimates, deltas and the study's own.
func Rank(r *result.Result, m result.Member[*result.Metric]) int {
	switch target := m.Value.Target; {
	case slices.Contains(r.Best.Figures(), m.Name):
		return 0
	case target != nil && target.Met != nil && !*target.Met:
		return 1
	case target != nil:
		return 2
	case m.Value.Derived || m.Value.Defined || m.Value.Delta:
		return 3
	}
	return Unasked
}

// ByRank sorts a copy of some figures, in which estimates lead. A pooled percentile
// goes no later than the metric that is the same percentile within each replication.
func ByRank(r *result.Result, figures result.Object[*result.Metric]) []Figure {
	rank := func(m Figure) int {
		if e := m.Value.Estimate; e != nil && e.Offered {
			name := strings.Replace(m.Name, ".each.", ".", 1)
			if twin, found := figures.Get(name); found {
				return min(Rank(r, m), Rank(r, Figure{Name: name, Value: twin}))
			}
		}
		return Rank(r, m)
	}
	return slices.SortedStableFunc(slices.Values(figures), func(a, b Figure) int { return rank(a) - rank(b) })
}

// Label is a metric's name with its unit.
func Label(m result.Member[*result.Metric]) string {
	if m.Value.Unit == "" {
		return m.Name
	}
	return m.Name + " (" + m.Value.Unit + ")"
}

// Exact writes a metric's closed form, or nothing. The metric may be nil.
func Exact(m *result.Metric) string {
	if m == nil || !m.Exact.Valid() {
		return ""
	}
	return digits.Significant(m.Exact, 6)
}

// A Verdict says how a metric's target fared.
type Verdict int

// A target is NotYet while its point still runs.
const (
	NoTarget Verdict = iota
	Met
	NotYet
	NotMet
)

// Judge gives the verdict on one of a point's metrics.
func Judge(r *result.Result, p *result.Point, m *result.Metric) Verdict {
	switch {
	case m.Target == nil || m.Target.Met == nil:
		return NoTarget
	case *m.Target.Met:
		return Met
	case p.State == result.Running && r.State == result.Running:
		return NotYet
	}
	return NotMet
}

// Short gives a mark, with the precision that m reached and the one wanted.
func (v Verdict) Short(p *result.Point, m *result.Metric) string {
	return v.words(p, m, [...]string{Met: "✓ ", NotYet: "not yet: ", NotMet: "✗ "})
}

// Long is Short with the mark spelt out.
func (v Verdict) Long(p *result.Point, m *result.Metric) string {
	return v.words(p, m, [...]string{Met: "✓ met: ", NotYet: "not yet: ", NotMet: "✗ not met: "})
}

func (v Verdict) words(p *result.Point, m *result.Metric, leads [NotMet + 1]string) string {
	if v == NoTarget {
		return ""
	}
	if Cautious(p, m) {
		return leads[v] + "cautious " + digits.Precision(m)
	}
	return leads[v] + digits.Precision(m)
}

package report

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/result"
)

// noChange stands for a delta whose interval does not leave out zero.
const noChange = "~"

// change writes a delta with its sign and interval, if it can be told from zero.
func change(m *result.Metric) (mean, interval string) {
	mean, interval = estimate(m)
	switch {
	case m.CILow > 0:
		return "+" + mean, interval
	case m.CIHigh < 0 || !m.Mean.Valid():
		return mean, interval
	}
	return noChange, ""
}

// markBaseline replaces the estimate of a delta that is zero by construction.
func markBaseline(c *cell, p *result.Point, m *result.Metric) {
	if p.Baseline && m != nil && m.Delta {
		*c = cell{"baseline", dim}
	}
}

// explainNoChange says what the mark means, if one of the columns has it.
func (t *table) explainNoChange(columns ...*column) {
	marked := func(c cell) bool { return strings.Contains(c.text, noChange) }
	if slices.ContainsFunc(columns, func(c *column) bool { return slices.ContainsFunc(c.cells, marked) }) {
		t.prose(dim, noChange+" ", "no detectable change from the baseline")
	}
}

package report

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// markBaseline replaces the estimate of a delta that is zero by construction.
func markBaseline(c *cell, p *result.Point, m *result.Metric) {
	if p.Baseline && m != nil && m.Delta {
		*c = cell{"baseline", dim}
	}
}

// explainNoChange says what the mark means, if one of the columns has it.
func (t *table) explainNoChange(columns ...*column) {
	marked := func(c cell) bool { return strings.Contains(c.text, digits.NoChange) }
	if slices.ContainsFunc(columns, func(c *column) bool { return slices.ContainsFunc(c.cells, marked) }) {
		t.prose(dim, digits.NoChange+" ", "no detectable change from the baseline")
	}
}

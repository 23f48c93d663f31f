package present

import (
	"math"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// needed is the count among which one value is expected beyond a quantile.
func needed(level float64) uint64 { return uint64(math.Round(1 / min(level, 1-level))) }

// Quantiles writes the quantiles of a table's metrics, and remembers what it withheld.
type Quantiles struct {
	withheld [len(result.Quantiles{})]bool
}

// Row gives a text for each of result.Levels, which is "" where the metric has too
// few values: the quantile would only be the least or the greatest of them. It
// gives nil for a metric with no quantiles to show.
func (q *Quantiles) Row(m *result.Metric) []string {
	if m.Quantiles == nil || m.Min == m.Max {
		return nil
	}
	row := make([]string, len(m.Quantiles))
	for i, level := range result.Levels() {
		if !m.Reaches(level) {
			q.withheld[i] = true
			continue
		}
		row[i] = digits.Significant(m.Quantiles[i], digits.Spread(m, 3))
	}
	return row
}

// Explain says why some quantiles were withheld, or gives "" if none was.
func (q *Quantiles) Explain() string {
	text := ""
	for i, level := range result.Levels() {
		switch {
		case !q.withheld[i] || level < 0.5:
		case text == "":
			text = digits.Percent(level, 3) + " needs " + digits.Grouped(needed(level))
		default:
			text += ", " + digits.Percent(level, 3) + " needs " + digits.Grouped(needed(level))
		}
	}
	if text == "" {
		return ""
	}
	return "A quantile is left out when there are too few values to expect one beyond it: " + text + "."
}

// Note gives a metric's note if it says why quantiles or fits are absent. One
// about too few values is left to Quantiles.Explain, which speaks once for all.
func Note(m *result.Metric) string {
	if m.Quantiles == nil || m.Fits != nil && m.Weibull == nil {
		return m.Note
	}
	return ""
}

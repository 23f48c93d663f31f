package plots

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/report/svg"
)

// ConvergenceSection heads the figures of how each target was approached.
const ConvergenceSection = "Convergence"

func (s *study) convergence() {
	s.section = ConvergenceSection
	names := slices.Concat(first(mostMetrics, s.main), first(mostMetrics, s.deltas))
	for _, name := range names {
		var series []svg.Series
		var drawn []int
		for _, point := range s.focus {
			width, wanted := svg.Series{Name: s.brief(point), Style: svg.Joined}, svg.Series{Style: svg.Dashed}
			for _, look := range s.metric(point, name).Looks {
				// A logarithmic axis has no place for 0.
				if look.HalfWidth > 0 && look.HalfWidth.Valid() {
					width.X, width.Y, wanted.Y = append(width.X, float64(look.N)), append(width.Y, float64(look.HalfWidth)), append(wanted.Y, float64(look.Wanted))
				}
			}
			wanted.X = width.X
			if len(s.focus) == 1 {
				width.Name, wanted.Name = "half-width", "target"
			}
			if len(width.X) > 1 {
				series, drawn = append(series, width, wanted), append(drawn, point)
			}
		}
		title, y := "Half-width of "+name, s.axis(name)
		y.Name, y.Log = "half-width", true
		if len(drawn) == 1 {
			title += s.at(drawn[0])
		}
		s.xy(title, "Each mark is a check of the margin of error, or half-width, which must fall to the dashed line.",
			svg.Axis{Name: "replications", Log: true, Whole: true}, y, series...)
	}
	s.cutPoints()
	s.cutMetrics(len(names), len(s.main)+len(s.deltas))
}

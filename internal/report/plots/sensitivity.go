package plots

import (
	"fmt"

	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/report/svg"
)

const (
	// SensitivitySection is the heading of the tornado charts.
	SensitivitySection = "Sensitivity"
	// mostInputs have bars in one of them.
	mostInputs = 15
)

func (s *study) sensitivity() {
	s.section = SensitivitySection
	rankings, _ := present.Rankings(s.Result, mostMetrics)
	for _, r := range rankings {
		var pairs [][2]svg.Bar
		for _, input := range first(mostInputs, r.Inputs) {
			pairs = append(pairs, [2]svg.Bar{bar(input.Name, input.Value.Total.Figure()), bar(input.Name, input.Value.First.Figure())})
		}
		title := "What drives " + r.Metric + s.at(r.Point)
		if len(pairs) < len(r.Inputs) {
			title += fmt.Sprintf(" (the largest %d of %d)", len(pairs), len(r.Inputs))
		}
		s.add(title, "Each bar is one of Sobol's indices, and its whisker the "+s.interval()+". Where total passes first, the input acts together with others.",
			func() (string, error) {
				return svg.Tornado(svg.Axis{Name: "share of the variance of " + r.Metric}, [2]string{"total", "first"}, pairs)
			})
	}
}

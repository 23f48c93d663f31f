package plots

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

// race shows the count at which each point left it, along the swept parameter if there is only one.
func (s *study) race() {
	if s.Best == nil || s.Best.Within == nil || len(s.Points) < 2 {
		return
	}
	across, place := svg.Axis{Name: "point"}, func(point int) float64 { return float64(point) }
	if len(s.factors) == 1 && len(s.factors[0].levels) == len(s.Points) {
		f := s.factors[0]
		across, place = f.axis, func(point int) float64 { return f.places[f.level[point]] }
	}
	all := []svg.Series{{Name: "not ruled out"}, {Name: "beaten"}, {Name: "infeasible"}, {Name: "no value"}}
	seriesOf := map[string]int{result.Beaten: 1, result.Infeasible: 2, result.NoMean: 3}
	var counts []float64
	for i := range s.Points {
		p := &s.Points[i]
		count := p.Race.Replications
		if p.Race.Outcome == result.Running {
			count = p.Replications
		}
		if count == 0 || p.State == result.Failed {
			continue
		}
		series := &all[seriesOf[p.Race.Outcome]]
		if i == s.best {
			series.Mark = []int{len(series.X)}
		}
		series.X, series.Y, counts = append(series.X, place(i)), append(series.Y, float64(count)), append(counts, float64(count))
	}
	if len(counts) == 0 {
		return
	}
	s.xy("When each point dropped out", "Each mark is the count at which a point was ruled out, or at which the race stopped"+s.ringed(),
		across, svg.Axis{Name: "replications", Log: slices.Max(counts) >= 8*slices.Min(counts)},
		slices.DeleteFunc(all, func(series svg.Series) bool { return len(series.X) == 0 })...)
}

// bounds gives a dashed line for each constraint on a figure, at some points.
func (s *study) bounds(name string, along factor, points []int) (lines []svg.Series) {
	if s.Best == nil {
		return nil
	}
	for j, c := range s.Best.SubjectTo {
		if c.Metric != name {
			continue
		}
		line := svg.Series{Name: c.String(), Style: svg.Dashed}
		for _, point := range points {
			line.X, line.Y = append(line.X, along.places[along.level[point]]), append(line.Y, float64(s.Points[point].Constraints[j].Bound))
		}
		lines = append(lines, line)
	}
	return lines
}

package plots

import (
	"math"

	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

// WindowSection heads the figures of how warmup: auto chose.
const WindowSection = "How the warm-up was chosen"

// agreeWithin is how many standard errors the warm-up's mean may lie from the window's.
const agreeWithin = 2

func (s *study) windows() {
	s.section = WindowSection
	for _, point := range s.focus {
		if w := s.Points[point].Window; w != nil && len(w.Rounds) > 1 {
			s.settling(point, w)
			s.startShown(point, w)
		}
	}
	s.cutPoints()
}

// chosen marks the warm-up that a search ended with, if it found one.
func chosen(w *result.Window) []svg.Series {
	if !w.Steady {
		return nil
	}
	return []svg.Series{{Name: "chosen", X: []float64{w.Warmup}, Style: svg.Upright}}
}

var warmupAxis = svg.Axis{Name: "warm-up", Log: true}

// settling draws the metric that led in the most rounds, in those rounds.
func (s *study) settling(point int, w *result.Window) {
	name, led := "", map[string]int{}
	for _, round := range w.Rounds {
		led[round.Metric]++
		if led[round.Metric] >= led[name] {
			name = round.Metric
		}
	}
	window, warmup := svg.Series{Name: "after the warm-up", Style: svg.Joined}, svg.Series{Name: "during it", Style: svg.Joined}
	for _, round := range w.Rounds {
		if round.Metric != name {
			continue
		}
		mean, margin := float64(round.WarmupMean), agreeWithin*float64(round.StandardError)
		window.X, window.Y = append(window.X, round.Warmup), append(window.Y, float64(round.WindowMean))
		warmup.Y, warmup.Low, warmup.High = append(warmup.Y, mean), append(warmup.Low, mean-margin), append(warmup.High, mean+margin)
	}
	warmup.X = window.X
	s.xy(name+" as the warm-up doubles"+s.at(point),
		"Each pair of marks is one round's means, and a whisker is two standard errors of their difference.",
		warmupAxis, s.axis(name), append([]svg.Series{window, warmup}, chosen(w)...)...)
}

func (s *study) startShown(point int, w *result.Window) {
	gap, limit := svg.Series{Name: "difference", Style: svg.Joined}, svg.Series{Name: "within chance", Style: svg.Dashed}
	for _, round := range w.Rounds {
		gap.X, limit.Y = append(gap.X, round.Warmup), append(limit.Y, agreeWithin)
		gap.Y = append(gap.Y, math.Abs(float64((round.WarmupMean-round.WindowMean)/round.StandardError)))
	}
	limit.X = gap.X
	// A model without chance has no standard errors.
	if finite(gap.Y[0]) {
		s.xy("How much the start shows"+s.at(point),
			"Each mark is how far a round's mean during the warm-up lies from its mean after it, in the metric where that is furthest.",
			warmupAxis, svg.Axis{Name: "standard errors"}, append([]svg.Series{gap, limit}, chosen(w)...)...)
	}
}

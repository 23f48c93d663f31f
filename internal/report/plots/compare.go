package plots

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostRanked points are shown beside the best, and mostEffects effects.
const mostRanked, mostEffects = 12, 12

func (s *study) comparison() {
	s.section = "Differences from the baseline"
	for _, name := range first((s.room()+1)/2, s.deltas) {
		s.differences(name)
	}
	s.cutMetrics((s.room()+1)/2, len(s.deltas))
	s.section = "The best point"
	s.ranking()
	s.race()
	s.section = "What matters most"
	s.effects()
}

func (s *study) differences(name string) {
	if len(s.Points) > svg.MostBars {
		s.overPoints(name)
		return
	}
	var bars []svg.Bar
	for i := range s.Points {
		if !s.Points[i].Baseline {
			bars = append(bars, bar(s.brief(i), s.metric(i, name)))
		}
	}
	s.bars(strings.TrimSuffix(name, ".delta")+" less the baseline's",
		"A difference whose "+s.interval()+" crosses 0 may be due to chance.", s.axis(name), bars)
}

func (s *study) ranking() {
	if s.best < 0 || len(s.Points) < 2 || s.Best.Known {
		return
	}
	column, sign := s.column(s.Best.Metric), 1
	if s.Best.Maximize {
		sign = -1
	}
	unranked := map[int]bool{}
	for _, u := range s.Best.Unranked {
		unranked[u.Point] = true
	}
	var order []int
	for i, m := range column {
		if m.Mean.Valid() && !unranked[i] && s.Points[i].Feasibility() != result.Broken && i != s.best {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(sign*cmp.Compare(column[a].Mean, column[b].Mean), a-b) })
	if s.Best.Within != nil {
		// A point that left early may owe its mean to luck.
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.Points[b].Race.Round, s.Points[a].Race.Round) })
	}
	var bars []svg.Bar
	for _, i := range first(mostRanked, slices.Insert(order, 0, s.best)) {
		b := bar(s.brief(i), column[i])
		b.Stress, b.Exact = slices.Contains(s.Best.Candidates, i), math.NaN()
		bars = append(bars, b)
	}
	s.add("The leading points by "+s.Best.Metric+leading("best", len(bars), len(order)+1), "The best is first, each has its "+s.interval()+", and those with round orange marks cannot be ruled out.",
		func() (string, error) { return svg.Dots(s.axis(s.Best.Metric), bars) })
}

// effects leaves out a lone factor, whose share is always the whole.
func (s *study) effects() {
	for _, metric := range first(mostMetrics, s.RealEffects()) {
		var bars []svg.Bar
		for _, effect := range metric.Value {
			bars = append(bars, plainBar(effect.Name, 100*float64(effect.Value)))
		}
		if largestFirst(bars); len(bars) > 1 {
			s.bars("Effects on "+metric.Name+leading("largest", mostEffects, len(bars)), "Each bar is the share of the variation among the points' "+s.noun(metric.Name)+"s that is due to one parameter, or to a pair acting together.",
				svg.Axis{Name: "share of the variation", Unit: "%"}, first(mostEffects, bars))
		}
	}
	s.cutMetrics(mostMetrics, len(s.RealEffects()))
}

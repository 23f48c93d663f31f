package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

// absent stands for a metric that a point lacks.
var absent = result.Metric{Mean: result.None(), CILow: result.None(), CIHigh: result.None(), Exact: result.None()}

// A study is a result, with the choices that all its figures share.
type study struct {
	gallery
	*result.Result
	// best is the best point's index, or -1.
	best int
	// focus holds the points shown in detail: the best, or the first few with values.
	focus []int
	// main and deltas name the estimates and metrics to plot over the points, the foremost first.
	main, deltas []string
	// factors are the axes of the grid, and scattered the parameters off it.
	factors, scattered []factor
	// unexamined counts the swept parameters beyond mostFactors.
	unexamined int
}

func newStudy(r *result.Result) *study {
	s := &study{Result: r, best: -1}
	for i := 0; i < len(r.Points) && len(s.focus) < mostPoints; i++ {
		if slices.ContainsFunc(r.Points[i].Metrics, func(m result.Member[*result.Metric]) bool { return m.Value != nil && m.Value.N > 0 }) {
			s.focus = append(s.focus, i)
		}
	}
	if len(s.focus) == 0 {
		return s
	}
	taken := map[string]bool{}
	take := func(names ...string) {
		for _, name := range names {
			if !taken[name] {
				taken[name], s.main = true, append(s.main, name)
			}
		}
	}
	if b := r.Best; b != nil {
		take(b.Figures()...)
		if b.Point != nil && *b.Point >= 0 && *b.Point < len(r.Points) {
			s.best, s.focus = *b.Point, []int{*b.Point}
		}
	}
	var others []string
	for _, m := range r.Points[s.focus[0]].Figures() {
		switch {
		case m.Value == nil || taken[m.Name]:
		case m.Value.Delta:
			s.deltas = append(s.deltas, m.Name)
			take(strings.TrimSuffix(m.Name, ".delta"))
		case m.Value.Target != nil:
			take(m.Name)
		case m.Value.Estimate != nil:
			others = append(others, m.Name)
		}
	}
	take(others...)
	s.findFactors()
	return s
}

// metric is never nil.
func (s *study) metric(point int, name string) *result.Metric {
	if m, _ := s.Points[point].Figure(name); m != nil {
		return m
	}
	return &absent
}

// column holds a metric at every point.
func (s *study) column(name string) []*result.Metric {
	column := make([]*result.Metric, len(s.Points))
	for i := range column {
		column[i] = s.metric(i, name)
	}
	return column
}

func (s *study) axis(name string) svg.Axis {
	return svg.Axis{Name: name, Unit: s.metric(s.focus[0], name).Unit}
}

// noun says what a figure's values are.
func (s *study) noun(name string) string { return present.Noun(s.metric(s.focus[0], name)) }

// label tells a point from the others.
func (s *study) label(point int) string {
	const mostParams = 3
	if len(s.Swept) == 0 || len(s.Swept) > mostParams {
		return fmt.Sprint("point ", point)
	}
	var parts []string
	for _, name := range s.Swept {
		if v, found := s.Points[point].Params.Get(name); found {
			parts = append(parts, name+" = "+spell(v))
		}
	}
	return strings.Join(parts, ", ")
}

// brief is a label that a chart will not cut short, which could make two alike.
func (s *study) brief(point int) string {
	if label := s.label(point); utf8.RuneCountInString(label) <= svg.LongestName {
		return label
	}
	var values []string
	for _, name := range s.Swept {
		v, _ := s.Points[point].Params.Get(name)
		values = append(values, spell(v))
	}
	return fmt.Sprintf("point %d: %s", point, strings.Join(values, ", "))
}

// at ends the title of one point's figure.
func (s *study) at(point int) string {
	switch {
	case len(s.Points) == 1:
		return ""
	case point == s.best:
		return " at the best point, " + s.label(point)
	}
	return " at " + s.label(point)
}

// interval names the intervals that are drawn.
func (s *study) interval() string {
	return digits.Level(s.Points[s.focus[0]].Confidence) + " interval"
}

func spell(v result.Value) string {
	if x := float64(v.Number); !v.IsText && x != math.Trunc(x) {
		return fmt.Sprintf("%.5g", x)
	}
	return v.String()
}

func bar(name string, m *result.Metric) svg.Bar {
	return svg.Bar{Name: name, Value: float64(m.Mean), Low: float64(m.CILow), High: float64(m.CIHigh), Exact: float64(m.Exact)}
}

func plainBar(name string, value float64) svg.Bar {
	b := bar(name, &absent)
	b.Value = value
	return b
}

func largestFirst(bars []svg.Bar) {
	slices.SortStableFunc(bars, func(a, b svg.Bar) int { return cmp.Compare(math.Abs(b.Value), math.Abs(a.Value)) })
}

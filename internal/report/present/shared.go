package present

import (
	"cmp"
	"slices"

	"github.com/croupier-sim/croupier/internal/result"
)

// mostWordings of a warning are each sure of a quote. Later ones compete by their figures.
const mostWordings = 3

// A Quote is one point's message, or the parts of it that set it apart.
type Quote struct {
	Point int
	Text  string
}

// A Shared is one warning at any number of points, whose messages may differ.
//
// Which figure of a message tells how bad it is, and whether more or less is
// worse, depends on the code. So the points with the least and the greatest of
// every figure are quoted, and the worst is among them.
type Shared struct {
	Code string
	// Metric is "" for a warning about no single metric.
	Metric string
	Points int
	// Varies says that the points' messages are not all the same.
	Varies bool

	first    *message
	best     *message // the best point's, if it has the warning
	wordings []*extremes
}

// extremes holds, for each figure of a wording, the first message with its least
// value and the first with its greatest.
type extremes struct {
	example         *message
	least, greatest []*message
}

func (s *Shared) add(q Quote, best bool) {
	s.Points++
	if s.first != nil && q.Text == s.first.Text && !best {
		return
	}
	m := parse(q)
	if best {
		s.best = m
	}
	s.first = cmp.Or(s.first, m)
	s.Varies = s.Varies || q.Text != s.first.Text
	i := slices.IndexFunc(s.wordings, func(e *extremes) bool { return slices.Equal(e.example.words, m.words) })
	for j := mostWordings; i < 0 && j < len(s.wordings); j++ {
		if len(s.wordings[j].least) == len(m.values) {
			i = j
		}
	}
	if i < 0 {
		all := slices.Repeat([]*message{m}, len(m.values))
		s.wordings = append(s.wordings, &extremes{m, all, slices.Clone(all)})
		return
	}
	e := s.wordings[i]
	for k, x := range m.values {
		if x < e.least[k].values[k] {
			e.least[k] = m
		}
		if x > e.greatest[k].values[k] {
			e.greatest[k] = m
		}
	}
}

// Quotes gives one message whole, the best point's if it has one, and then the
// others that hold an extreme. One that is worded like an earlier one is cut down
// to the figures that vary.
func (s *Shared) Quotes() []Quote {
	var chosen []*message
	if s.best != nil {
		chosen = append(chosen, s.best)
	}
	for _, e := range s.wordings {
		count := len(chosen)
		for k := range e.least {
			if e.least[k] != e.greatest[k] {
				chosen = append(chosen, e.greatest[k], e.least[k])
			}
		}
		if len(chosen) == count {
			chosen = append(chosen, e.example)
		}
	}
	var quotes []Quote
	for i, m := range chosen {
		alike := func(other *message) bool { return slices.Equal(other.words, m.words) }
		switch {
		case slices.ContainsFunc(chosen[:i], func(other *message) bool { return other.Text == m.Text }):
		case slices.ContainsFunc(chosen[:i], alike):
			quotes = append(quotes, Quote{m.Point, m.excerpt(func(k int) bool {
				return slices.ContainsFunc(chosen, func(other *message) bool { return alike(other) && other.figures[k] != m.figures[k] })
			})})
		default:
			quotes = append(quotes, m.Quote)
		}
	}
	return quotes
}

// Share gathers the warnings that list gives for each point. They are alike when
// their code and metric are, but a point's second on the same is one of its own.
// The best point's come first, led by those on the metric that picks it, so that a
// list that is cut keeps them. If has is not nil, it is told each point's
// warnings, as indexes into what Share returns.
func Share(r *result.Result, list func(*result.Point) []result.Warning, has func(point, index int)) []*Shared {
	type topic struct{ code, metric string }
	type key struct {
		topic
		repeat int
	}
	var all []*Shared
	indexes, repeats := map[key]int{}, map[topic]int{}
	gather := func(point int) {
		clear(repeats)
		warnings := list(&r.Points[point])
		if IsBest(r, point) {
			warnings = metricFirst(warnings, r.Best.Metric)
		}
		for _, w := range warnings {
			about := topic{w.Code, MetricOf(w)}
			k := key{about, repeats[about]}
			repeats[about]++
			index, found := indexes[k]
			if !found {
				index, indexes[k] = len(all), len(all)
				all = append(all, &Shared{Code: about.code, Metric: about.metric})
			}
			all[index].add(Quote{point, w.Message}, IsBest(r, point))
			if has != nil {
				has(point, index)
			}
		}
	}
	if r.Best != nil && r.Best.Point != nil {
		gather(*r.Best.Point)
	}
	for i := range r.Points {
		if !IsBest(r, i) {
			gather(i)
		}
	}
	return all
}

func metricFirst(warnings []result.Warning, metric string) []result.Warning {
	var its, rest []result.Warning
	for _, w := range warnings {
		if MetricOf(w) == metric {
			its = append(its, w)
		} else {
			rest = append(rest, w)
		}
	}
	return append(its, rest...)
}

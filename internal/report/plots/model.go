package plots

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostLinks links are ranked, and mostLabels labelled on the map.
const mostLinks, mostLabels = 12, 5

// shares gives a bar, in per cent, for each of a point's metrics with a suffix.
func (s *study) shares(point int, suffix string) (bars []svg.Bar) {
	for _, m := range s.Points[point].Metrics {
		if name, found := strings.CutSuffix(m.Name, suffix); found && m.Value != nil && !m.Value.Derived {
			bars = append(bars, percent(bar(name, m.Value)))
		}
	}
	return bars
}

func percent(b svg.Bar) svg.Bar {
	b.Value, b.Low, b.High, b.Exact = 100*b.Value, 100*b.Low, 100*b.High, 100*b.Exact
	return b
}

// groups draws each group that asks for a chart.
func (s *study) groups() {
	for i := range s.Groups {
		g := &s.Groups[i]
		if g.Chart == nil {
			continue
		}
		s.section = g.Chart.Section
		for _, point := range s.focus {
			var bars []svg.Bar
			for _, part := range s.Parts(s.Points[point].Metrics) {
				if part.Group == g {
					bars = append(bars, percent(bar(part.Name, part.Metrics[g.Key])))
				}
			}
			caption := "Each bar is " + g.Chart.Bar + ", with its " + s.interval() + "."
			if filled := slices.DeleteFunc(slices.Clone(bars), func(b svg.Bar) bool { return b.Value == 0 }); len(filled) > 0 && len(filled) < len(bars) {
				caption += fmt.Sprintf(" It is 0 for %d of the %d, which have no bar.", len(bars)-len(filled), len(bars))
				bars = filled
			}
			s.bars(g.Chart.Title+s.at(point), caption, svg.Axis{Name: g.Chart.Axis, Unit: "%"}, bars)
		}
		s.cutPoints()
	}
}

// network stresses the links that set the task's time, if the study counted
// that, and otherwise those with the most messages for their capacity.
func (s *study) network() {
	if s.section = "The network"; s.Network == nil {
		return
	}
	counted, point := map[string]svg.Bar{}, 0
	if len(s.focus) > 0 {
		for _, b := range s.shares(s.focus[0], ".bottleneck") {
			counted[b.Name], point = b, s.focus[0]
		}
	}
	title, measure := "Bottleneck links", "how often a link set the task's time"
	axis, format := svg.Axis{Name: "share of replications", Unit: "%"}, "%.3g%%"
	if len(counted) == 0 {
		title, measure = "Most crowded links", "how many messages a link carries for its capacity"
		axis, format = svg.Axis{Name: "messages per Gbit/s of capacity"}, ""
	}
	bars := make([]svg.Bar, len(s.Network.Links))
	for i, l := range s.Network.Links {
		if bars[i] = counted[l.From+"-"+l.To]; len(counted) == 0 {
			bars[i] = plainBar("", 1000*float64(l.Flows)/float64(l.Capacity))
		}
		if bars[i].Name = l.From + " → " + l.To; !finite(bars[i].Value) {
			bars[i].Value = 0
		}
	}
	nodes := s.Network.Nodes
	if len(nodes) > 0 && len(nodes) <= svg.MostNodes {
		joined := edges(s.Network, bars, format, axis)
		caption := "Thickness and orange show " + measure + ", in its worse direction. A node is named where there is room, and always on hover."
		if len(joined) > svg.MostEdges {
			caption += fmt.Sprintf(" The thickest %d of %d lines are drawn.", svg.MostEdges, len(joined))
		}
		s.add("The network"+s.at(point), caption, func() (string, error) { return svg.Graph(nodes, joined) })
	}
	bars = slices.DeleteFunc(bars, func(b svg.Bar) bool { return b.Value <= 0 })
	largestFirst(bars)
	caption := "Each bar shows " + measure + "."
	if len(bars) < len(s.Network.Links) {
		caption += fmt.Sprintf(" It is 0 for %d of the %d one-way links.", len(s.Network.Links)-len(bars), len(s.Network.Links))
	}
	s.bars(title+s.at(point)+leading("largest", mostLinks, len(bars)), caption, axis, first(mostLinks, bars))
	if len(nodes) > svg.MostNodes {
		s.remark(fmt.Sprintf("There is no map of a network with more than %d nodes.", svg.MostNodes))
	}
	s.cut(1, len(s.Points), "point")
}

// edges joins each pair of nodes once, by the greater of its links' bars. The
// greatest are labelled in the given format, if there is one.
func edges(network *result.Network, bars []svg.Bar, format string, axis svg.Axis) []svg.Edge {
	index := map[string]int{}
	for i, name := range network.Nodes {
		index[name] = i
	}
	var all, kept []svg.Edge
	hovers := map[[2]int][]string{}
	for i, l := range network.Links {
		from, knownFrom := index[l.From]
		if to, knownTo := index[l.To]; knownFrom && knownTo {
			all = append(all, svg.Edge{From: min(from, to), To: max(from, to), Weight: bars[i].Value})
			ends := [2]int{min(from, to), max(from, to)}
			hovers[ends] = append(hovers[ends], fmt.Sprintf("%s: %.4g%s %s", bars[i].Name, bars[i].Value, axis.Unit, strings.TrimPrefix(axis.Name, "share ")))
		}
	}
	slices.SortStableFunc(all, func(a, b svg.Edge) int { return cmp.Compare(b.Weight, a.Weight) })
	seen := map[[2]int]bool{}
	for _, e := range all {
		if seen[[2]int{e.From, e.To}] {
			continue
		}
		seen[[2]int{e.From, e.To}], e.Hover = true, hovers[[2]int{e.From, e.To}]
		if e.Weight > 0 {
			if len(kept) < mostLabels && format != "" {
				e.Label = fmt.Sprintf(format, e.Weight)
			}
			e.Weight /= all[0].Weight
		}
		kept = append(kept, e)
	}
	return kept
}

package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostParts is how many members of each group a table shows.
const mostParts = 10

// meanOf is 0 for a measure that is absent or has no value.
func meanOf(p result.Part, measure string) float64 {
	if m := p.Metrics[measure]; m != nil && m.Mean.Valid() {
		return float64(m.Mean)
	}
	return 0
}

// listed gives the metrics that deserve a row, or a sweep's column, of their own.
// It leaves out those in a part's row, but for a few that the study asks about:
// unmet targets before the others.
func (t *table) listed(metrics result.Object[*result.Metric]) result.Object[*result.Metric] {
	owners := present.Gathered(t.result, metrics)
	var whole, unmet, asked result.Object[*result.Metric]
	for _, m := range metrics {
		_, owned := owners[m.Name]
		switch target := m.Value.Target; {
		case !owned:
			whole = append(whole, m)
		case target != nil && target.Met != nil && !*target.Met:
			unmet = append(unmet, m)
		case target != nil || m.Value.Quantiles != nil:
			asked = append(asked, m)
		}
	}
	asked = append(unmet, asked...)
	return append(whole, asked[:min(len(asked), mostParts)]...)
}

// groups writes a row for each member of each group that has measures.
func (t *table) groups(metrics result.Object[*result.Metric]) {
	all := t.result.Parts(metrics)
	for i := range t.result.Groups {
		g := &t.result.Groups[i]
		parts := slices.DeleteFunc(slices.Clone(all), func(p result.Part) bool { return p.Group != g })
		if len(g.Measures) == 0 || len(parts) == 0 {
			continue
		}
		slices.SortStableFunc(parts, func(a, b result.Part) int { return cmp.Compare(meanOf(b, g.Key), meanOf(a, g.Key)) })
		t.partRows(g, parts[:min(len(parts), mostParts)])
		if hidden := len(parts) - mostParts; hidden > 0 {
			t.prose(dim, "… ", digits.Grouped(hidden)+" more, none "+clip(cmp.Or(g.Greater, "greater"))+"; "+seeOutput)
		}
	}
}

// partRows puts a part's closed forms, if it has any, in a row under its own.
func (t *table) partRows(g *result.Group, parts []result.Part) {
	names, marks := &column{heading: g.Name}, &column{}
	exact := make([]bool, len(parts))
	for i, p := range parts {
		mark := t.notes.marks(0, func(metric string) bool {
			measure, found := strings.CutPrefix(metric, p.Name+".")
			return found && g.Gathers(measure)
		})
		if i == 0 && g.Greatest != "" && meanOf(p, g.Key) > 0 {
			mark = strings.TrimSpace("← " + g.Greatest + " " + mark)
		}
		names.add(p.Name)
		marks.addStyled(yellow, mark)
		for measure, m := range p.Metrics {
			exact[i] = exact[i] || m.Exact.Valid() && g.Gathers(measure)
		}
		if exact[i] {
			names.addStyled(dim, gap+"exact")
			marks.add("")
		}
	}
	columns := []*column{names}
	for _, m := range g.Measures {
		positive := func(p result.Part) bool { return meanOf(p, m.Name) > 0 }
		if !m.Hidden && (!m.UnlessZero || slices.ContainsFunc(parts, positive)) {
			columns = append(columns, &column{heading: m.Name, spare: int(m.Spare), cells: partCells(parts, m.Name, exact)})
		}
	}
	t.grid(append(columns, marks)...)
}

func partCells(parts []result.Part, measure string, exact []bool) []cell {
	values := make([]*result.Metric, len(parts))
	for i, p := range parts {
		// The interval of a 0/1 metric would only clutter the row of an idle part.
		values[i] = p.Metrics[measure]
		if values[i] != nil && values[i].Min == values[i].Max {
			constant := *values[i]
			constant.CILow, values[i] = result.None(), &constant
		}
	}
	var cells []cell
	for i, c := range withIntervals(values) {
		cells = append(cells, c)
		if exact[i] {
			indent := c.text[:len(c.text)-len(strings.TrimLeft(c.text, " "))]
			cells = append(cells, cell{strings.TrimRight(indent+present.Exact(values[i]), " "), dim})
		}
	}
	return cells
}

// foldMissing gives a point's warnings, with a group's own in place of all those
// about its members' missing values. Groups that word it alike share one, and a
// target keeps its own.
func foldMissing(r *result.Result, p *result.Point, warnings []result.Warning) []result.Warning {
	const code, mostNamed = "missing", 5
	if !slices.ContainsFunc(warnings, func(w result.Warning) bool { return w.Code == code }) {
		return warnings
	}
	owners := present.Gathered(r, p.Metrics)
	for _, m := range p.Metrics {
		if m.Value.Target != nil {
			delete(owners, m.Name)
		}
	}
	var kept []result.Warning
	members := map[string][]string{} // by message
	for _, w := range warnings {
		if part, found := owners[present.MetricOf(w)]; found && w.Code == code && part.Group.Missing != "" {
			members[part.Group.Missing] = append(members[part.Group.Missing], part.Name)
		} else {
			kept = append(kept, w)
		}
	}
	for _, message := range slices.Sorted(maps.Keys(members)) {
		names := slices.Compact(members[message])
		list := strings.Join(names[:min(len(names), mostNamed)], ", ")
		if len(names) > mostNamed {
			list += " and " + digits.Grouped(len(names)-mostNamed) + " more"
		}
		kept = append(kept, result.Warning{Code: code, Message: strings.Replace(message, "{members}", list, 1)})
	}
	return kept
}

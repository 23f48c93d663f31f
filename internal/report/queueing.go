package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostPlaces is how many stations a table shows, and how many classes.
const mostPlaces = 10

// placeMetrics are the columns of a station's or a class's row, each with its
// rank among those that a narrow page drops.
var placeMetrics = []struct {
	name  string
	spare int
}{{"utilization", 0}, {"queue", 3}, {"response", 0}, {"wait", 4}, {"throughput", 2}, {"loss", 1}}

// A place is a station or a class of a queueing network.
type place struct {
	name string
	// metrics is keyed by what follows the name.
	metrics map[string]*result.Metric
}

// placeOf splits the name of a station's or a class's metric. Only the
// percentiles, such as response.p99.9, have a dot and belong to neither.
func placeOf(m result.Member[*result.Metric]) (name, metric string, found bool) {
	dot := strings.LastIndexByte(m.Name, '.')
	if dot < 0 || m.Value.Derived {
		return "", "", false
	}
	name, metric = m.Name[:dot], m.Name[dot+1:]
	found = metric == "in_system"
	for _, known := range placeMetrics {
		found = found || metric == known.name
	}
	return name, metric, found
}

// mean is 0 for a metric that is absent or has no value.
func (p place) mean(metric string) float64 {
	if m := p.metrics[metric]; m != nil && m.Mean.Valid() {
		return float64(m.Mean)
	}
	return 0
}

// placesOf gives the stations, busiest first, and the classes, slowest first.
func placesOf(metrics result.Object[*result.Metric]) (stations, classes []place) {
	var all []place
	for _, m := range metrics {
		name, metric, found := placeOf(m)
		if !found {
			continue
		}
		if len(all) == 0 || all[len(all)-1].name != name {
			all = append(all, place{name, map[string]*result.Metric{}})
		}
		all[len(all)-1].metrics[metric] = m.Value
	}
	for _, p := range all {
		if p.metrics["utilization"] != nil {
			stations = append(stations, p)
		} else {
			classes = append(classes, p)
		}
	}
	slices.SortStableFunc(stations, func(a, b place) int { return cmp.Compare(b.mean("utilization"), a.mean("utilization")) })
	slices.SortStableFunc(classes, func(a, b place) int { return cmp.Compare(b.mean("response"), a.mean("response")) })
	return stations, classes
}

// featured leaves out the stations' and classes' metrics, but for a few that the
// study asks about: unmet targets before the others.
func featured(metrics result.Object[*result.Metric]) result.Object[*result.Metric] {
	var whole, unmet, asked result.Object[*result.Metric]
	for _, m := range metrics {
		_, _, found := placeOf(m)
		switch target := m.Value.Target; {
		case !found:
			whole = append(whole, m)
		case target != nil && target.Met != nil && !*target.Met:
			unmet = append(unmet, m)
		case target != nil || m.Value.Quantiles != nil:
			asked = append(asked, m)
		}
	}
	asked = append(unmet, asked...)
	return append(whole, asked[:min(len(asked), mostPlaces)]...)
}

// places writes a row for each station, and for each class.
func (t *table) places(metrics result.Object[*result.Metric]) {
	stations, classes := placesOf(metrics)
	t.placeRows("station", stations)
	if hidden := len(stations) - mostPlaces; hidden > 0 {
		t.prose(dim, "… ", digits.Grouped(hidden)+" more, none busier; "+seeOutput)
	}
	t.placeRows("class", classes)
	if hidden := len(classes) - mostPlaces; hidden > 0 {
		t.prose(dim, "… ", digits.Grouped(hidden)+" more, none slower; "+seeOutput)
	}
}

// placeRows puts a place's closed forms, if it has any, in a row under its own.
func (t *table) placeRows(heading string, places []place) {
	places = places[:min(len(places), mostPlaces)]
	names, marks := &column{heading: heading}, &column{}
	exact := make([]bool, len(places))
	for i, p := range places {
		mark := t.notes.marks(0, func(metric string) bool {
			rest, found := strings.CutPrefix(metric, p.name+".")
			return found && p.metrics[rest] != nil
		})
		if i == 0 && p.mean("utilization") > 0 {
			mark = strings.TrimSpace("← bottleneck " + mark)
		}
		names.add(p.name)
		marks.addStyled(yellow, mark)
		for _, m := range p.metrics {
			exact[i] = exact[i] || m.Exact.Valid()
		}
		if exact[i] {
			names.addStyled(dim, gap+"exact")
			marks.add("")
		}
	}
	columns := []*column{names}
	for _, metric := range placeMetrics {
		if metric.name != "loss" || slices.ContainsFunc(places, func(p place) bool { return p.mean("loss") > 0 }) {
			columns = append(columns, &column{heading: metric.name, spare: metric.spare, cells: placeCells(places, metric.name, exact)})
		}
	}
	t.grid(append(columns, marks)...)
}

func placeCells(places []place, metric string, exact []bool) []cell {
	values := make([]*result.Metric, len(places))
	for i, p := range places {
		// The interval of a 0/1 metric would only clutter an idle station's row.
		if values[i] = p.metrics[metric]; values[i] != nil && values[i].Min == values[i].Max {
			constant := *values[i]
			constant.CILow, values[i] = result.None(), &constant
		}
	}
	var cells []cell
	for i, c := range estimates(values) {
		if cells = append(cells, c); exact[i] {
			indent := c.text[:len(c.text)-len(strings.TrimLeft(c.text, " "))]
			cells = append(cells, cell{strings.TrimRight(indent+exactOf(values[i]), " "), dim})
		}
	}
	return cells
}

// foldMissing gives a point's warnings, with one in place of all those about
// stations and classes where no customer finished. A target keeps its own.
func foldMissing(p *result.Point) []result.Warning {
	const mostNamed = 5
	lesser := map[string]string{}
	for _, m := range p.Metrics {
		if name, _, found := placeOf(m); found && m.Value.Missing > 0 && m.Value.Target == nil {
			lesser[m.Name] = name
		}
	}
	var kept []result.Warning
	var names []string
	for _, w := range p.Warnings {
		if name, found := lesser[metricOf(w)]; found && w.Code == "missing" {
			names = append(names, name)
		} else {
			kept = append(kept, w)
		}
	}
	if names = slices.Compact(names); len(names) == 0 {
		return kept
	}
	list := strings.Join(names[:min(len(names), mostNamed)], ", ")
	if len(names) > mostNamed {
		list += " and " + digits.Grouped(len(names)-mostNamed) + " more"
	}
	return append(kept, result.Warning{Code: "missing", Message: fmt.Sprintf(
		"response and wait leave out the replications in which no customer finished, for %s; %s", list, result.NoCustomerAdvice)})
}

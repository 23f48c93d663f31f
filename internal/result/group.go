package result

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Group is a sort of part of a model, such as a station. Each member has metrics
// named MEMBER.MEASURE. The fields, and the rule for who is a member, are those of
// engine.Group.
type Group struct {
	Name     string    `json:"name"`
	Key      string    `json:"key"`
	Greater  string    `json:"greater,omitempty"`
	Greatest string    `json:"greatest,omitempty"`
	Measures []Measure `json:"measures,omitempty"`
	Missing  string    `json:"missing,omitempty"`
	Chart    *Chart    `json:"chart,omitempty"`
}

// A Measure is one metric of each member of a group, and a column of its row.
type Measure struct {
	Name       string `json:"name"`
	Spare      uint32 `json:"spare,omitempty"`
	Hidden     bool   `json:"hidden,omitempty"`
	UnlessZero bool   `json:"unless_zero,omitempty"`
}

// A Chart words the bar chart of a group's key.
type Chart struct {
	Section string `json:"section"`
	Title   string `json:"title"`
	Bar     string `json:"bar"`
	Axis    string `json:"axis"`
}

// Gathers says whether a measure belongs to a member's row.
func (g *Group) Gathers(measure string) bool {
	return slices.ContainsFunc(g.Measures, func(m Measure) bool { return m.Name == measure })
}

// A Part is one member of a group, at one point.
type Part struct {
	Name  string
	Group *Group
	// Metrics is keyed by measure, and has the group's key.
	Metrics map[string]*Metric
}

// Parts finds the members of the result's groups among a point's metrics, in
// their order. Derived metrics and deltas belong to none.
func (r *Result) Parts(metrics Object[*Metric]) []Part {
	if len(r.Groups) == 0 {
		return nil
	}
	var parts []Part
	index := map[string]int{}
	for _, m := range metrics {
		dot := strings.LastIndexByte(m.Name, '.')
		if dot < 0 || m.Value.Derived || m.Value.Delta {
			continue
		}
		name := m.Name[:dot]
		if _, found := index[name]; !found {
			index[name] = len(parts)
			parts = append(parts, Part{Name: name, Metrics: map[string]*Metric{}})
		}
		parts[index[name]].Metrics[m.Name[dot+1:]] = m.Value
	}
	for i, part := range parts {
		parts[i].Group = r.groupOf(part.Metrics)
	}
	return slices.DeleteFunc(parts, func(part Part) bool { return part.Group == nil })
}

// groupOf returns the group of a member with some measures, or nil.
func (r *Result) groupOf(measures map[string]*Metric) (first *Group) {
	for i := range r.Groups {
		g := &r.Groups[i]
		if measures[g.Key] == nil {
			continue
		}
		if len(g.Measures) == len(measures) && !slices.ContainsFunc(g.Measures, func(m Measure) bool { return measures[m.Name] == nil }) {
			return g
		}
		first = cmp.Or(first, g)
	}
	return first
}

// guideOf may return nil, which says nothing.
func guideOf(plan *pb.Plan) *pb.Guide {
	if guide := plan.GetGuide(); guide != nil {
		return guide
	}
	return releasedGuide(plan.GetKind())
}

func groupsOf(guide *pb.Guide) (groups []Group) {
	for _, g := range guide.GetGroups() {
		group := Group{Name: g.GetName(), Key: g.GetKey(), Greater: g.GetGreater(), Greatest: g.GetGreatest(), Missing: g.GetMissing()}
		for _, m := range g.GetMeasures() {
			group.Measures = append(group.Measures, Measure{m.GetName(), m.GetSpare(), m.GetHidden(), m.GetUnlessZero()})
		}
		if c := g.GetChart(); c != nil {
			group.Chart = &Chart{c.GetSection(), c.GetTitle(), c.GetBar(), c.GetAxis()}
		}
		groups = append(groups, group)
	}
	return groups
}

// checkGroups bounds the work of a report, which is the metrics times these.
func checkGroups(groups []Group) error {
	const most = 100
	if len(groups) > most || slices.ContainsFunc(groups, func(g Group) bool { return len(g.Measures) > most }) {
		return fmt.Errorf("it has more than %d groups, or measures in a group", most)
	}
	return nil
}

package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// An outline is what check says of a study. Its lists are never null in JSON.
type outline struct {
	Study string `json:"study"`
	Seed  uint64 `json:"seed"`
	Kind  string `json:"kind"`
	// Facts are those of the first point.
	Facts  []string `json:"facts"`
	Points int      `json:"points"`
	Swept  []string `json:"swept"`
	// Metrics are those of any point.
	Metrics []string `json:"metrics"`
	// brief is Metrics with one entry for all the observations of a variable.
	brief []string
	// Estimates are likewise, and are left out if there are none.
	Estimates []string           `json:"estimates,omitempty"`
	Stopping  []stopping         `json:"stopping"`
	Files     []outlineFile      `json:"files"`
	Data      []result.Reading   `json:"data"`
	Fits      []result.SampleFit `json:"fits"`
	Warnings  []outlineWarning   `json:"warnings"`
}

// A stopping is the goal that some of a study's points share.
type stopping struct {
	Points       int      `json:"points"`
	Replications uint64   `json:"replications,omitempty"`
	Min          uint64   `json:"min,omitempty"`
	Max          uint64   `json:"max,omitempty"`
	Confidence   float64  `json:"confidence"`
	Rule         string   `json:"rule"`
	Joint        bool     `json:"joint,omitempty"`
	Targets      []target `json:"targets,omitempty"`
	// aimed, if set by alike, counts the points that have each target.
	aimed map[target]int
}

type target struct {
	Metric   string  `json:"metric"`
	Relative float64 `json:"relative,omitempty"`
	Absolute float64 `json:"absolute,omitempty"`
	SD       float64 `json:"sd,omitempty"`
}

type outlineFile struct {
	Path   string `json:"path"`
	Bytes  int    `json:"bytes"`
	SHA256 string `json:"sha256"`
}

type outlineWarning struct {
	// Point is nil for a warning about the whole study.
	Point   *int   `json:"point"`
	Code    string `json:"code"`
	Metric  string `json:"metric,omitempty"`
	Message string `json:"message"`
}

func outlineOf(planned *plannedStudy) *outline {
	plan, bundle := planned.plan, planned.Bundle()
	o := &outline{
		Study: plan.GetName(), Seed: plan.GetSeed(), Kind: plan.GetKind(), Points: len(plan.GetPoints()),
		Facts: append([]string{}, planned.Facts(0)...), Swept: append([]string{}, plan.GetSwept()...),
		Files: []outlineFile{}, Data: result.Readings(plan), Fits: result.SampleFits(plan), Warnings: []outlineWarning{},
	}
	for _, w := range plan.GetWarnings() {
		o.Warnings = append(o.Warnings, outlineWarning{nil, w.GetCode(), w.GetMetric(), w.GetMessage()})
	}
	seen := map[string]bool{}
	var metrics []*pb.Metric
	// Layouts that stop alike share an entry.
	var entryOf []int
	entries := map[string]int{}
	for _, layout := range plan.GetLayouts() {
		s := stoppingOf(layout)
		key := fmt.Sprintf("%#v", s)
		if _, found := entries[key]; !found {
			entries[key], o.Stopping = len(o.Stopping), append(o.Stopping, s)
		}
		entryOf = append(entryOf, entries[key])
		for _, metric := range layout.GetMetrics() {
			if !seen[metric.GetName()] {
				seen[metric.GetName()] = true
				o.Metrics, metrics = append(o.Metrics, metric.GetName()), append(metrics, metric)
			}
		}
		for _, estimate := range layout.GetEstimates() {
			if !seen[estimate.GetName()] {
				seen[estimate.GetName()] = true
				o.Estimates = append(o.Estimates, estimate.GetName())
			}
		}
	}
	o.brief = briefly(metrics)
	for i, point := range plan.GetPoints() {
		o.Stopping[entryOf[point.GetLayout()]].Points++
		for _, w := range point.GetWarnings() {
			o.Warnings = append(o.Warnings, outlineWarning{&i, w.GetCode(), w.GetMetric(), w.GetMessage()})
		}
	}
	for _, file := range bundle.Source.GetFiles() {
		o.Files = append(o.Files, outlineFile{file.GetPath(), len(bundle.Files[file.GetPath()]), file.GetSha256()})
	}
	return o
}

// briefly names the metrics, with each variable's observations as a range after the rest.
func briefly(metrics []*pb.Metric) (names []string) {
	var variables []string
	curves := map[string][]*pb.Metric{}
	for _, m := range metrics {
		if m.GetObserved() == nil {
			names = append(names, m.GetName())
			continue
		}
		variable := m.GetObserved().GetVariable()
		if curves[variable] == nil {
			variables = append(variables, variable)
		}
		curves[variable] = append(curves[variable], m)
	}
	for _, variable := range variables {
		curve := curves[variable]
		slices.SortFunc(curve, func(a, b *pb.Metric) int { return cmp.Compare(a.GetObserved().GetAt(), b.GetObserved().GetAt()) })
		name := curve[0].GetName()
		if len(curve) > 1 {
			name += fmt.Sprintf(" to %s (%d in all)", curve[len(curve)-1].GetName(), len(curve))
		}
		names = append(names, name)
	}
	return names
}

func stoppingOf(layout *pb.Layout) stopping {
	goal := layout.GetGoal()
	s := stopping{Replications: goal.GetReplications(), Confidence: goal.GetConfidence(), Rule: result.RuleName(goal), Joint: goal.GetJoint()}
	if s.Replications > 0 {
		return s
	}
	s.Min, s.Max = goal.GetMin(), goal.GetMax()
	for _, t := range goal.GetTargets() {
		s.Targets = append(s.Targets, target{result.TargetName(layout, t), t.GetRelative(), t.GetAbsolute(), t.GetSd()})
	}
	for _, m := range goal.GetSensitivity().GetMetrics() {
		s.Targets = append(s.Targets, target{Metric: "each index of " + layout.GetMetrics()[m].GetName(), Absolute: goal.GetSensitivity().GetAbsolute()})
	}
	return s
}

func (o *outline) describeModel() string {
	if len(o.Facts) == 0 {
		return o.Kind
	}
	text := o.Kind + ": " + strings.Join(o.Facts, ", ")
	if o.Points > 1 {
		text += " (at point 0)"
	}
	return text
}

func (o *outline) describePoints() string {
	if len(o.Swept) == 0 {
		return fmt.Sprint(o.Points)
	}
	return fmt.Sprintf("%d, over %s", o.Points, strings.Join(o.Swept, ", "))
}

// alike joins the entries that differ only in their targets, as a baseline's does for having no deltas.
func alike(all []stopping) (joined []stopping) {
	for _, s := range all {
		i := slices.IndexFunc(joined, func(j stopping) bool {
			return len(j.Targets) > 0 && len(s.Targets) > 0 && j.Min == s.Min && j.Max == s.Max && j.Confidence == s.Confidence && j.Rule == s.Rule && j.Joint == s.Joint
		})
		if i < 0 {
			i, joined = len(joined), append(joined, s)
			joined[i].Points, joined[i].Targets, joined[i].aimed = 0, nil, map[target]int{}
		}
		j := &joined[i]
		j.Points += s.Points
		for _, t := range s.Targets {
			if _, listed := j.aimed[t]; !listed {
				j.Targets = append(j.Targets, t)
			}
			j.aimed[t] += s.Points
		}
	}
	return joined
}

// describe gives a line for the count, and one for each target.
func (s stopping) describe(allPoints int) []string {
	where := "a point"
	if s.Points < allPoints {
		where = "a point, for " + words.Count(s.Points, "point")
	}
	if s.Replications > 0 {
		return []string{words.Count(s.Replications, "replication") + " " + where}
	}
	if len(s.Targets) == 0 {
		return []string{words.Count(s.Min, "replication") + " " + where + " (its own baseline, or its targets are known exactly)"}
	}
	how := fmt.Sprintf("%.6g%% confidence", 100*s.Confidence)
	if s.Joint {
		how += " jointly"
	}
	if s.Rule != "chebyshev" {
		how += ", by the " + s.Rule + " rule"
	}
	lines := []string{fmt.Sprintf("%d to %d replications %s, until with %s:", s.Min, s.Max, where, how)}
	for _, t := range s.Targets {
		line := "  " + t.describe()
		if s.aimed[t] < s.Points {
			line += ", at " + words.Count(s.aimed[t], "point")
		}
		lines = append(lines, line)
	}
	return lines
}

func (t target) describe() string {
	var widths []string
	if t.Relative > 0 {
		widths = append(widths, fmt.Sprintf("±%.6g%%", 100*t.Relative))
	}
	if t.Absolute > 0 {
		widths = append(widths, fmt.Sprintf("±%g", t.Absolute))
	}
	text := t.Metric + " is within " + strings.Join(widths, " or ")
	if t.SD > 0 {
		text += fmt.Sprintf(", its sd being at most %g", t.SD)
	}
	return text
}

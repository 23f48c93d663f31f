package study

import (
	"cmp"
	"context"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
	"github.com/croupier-sim/croupier/internal/study/advice"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Plan validates every point. It remembers its answer, unless ctx ended first.
// While the metrics are not known, the points share one layout that has none.
// Callers do not change the plan.
func (s *Study) Plan(ctx context.Context) (*pb.Plan, error) {
	s.planning.Lock()
	defer s.planning.Unlock()
	if s.plan == nil && s.planErr == nil {
		plan, err := s.makePlan(ctx)
		if err != nil && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.plan, s.planErr = plan, advice.Improve(s.root.Node, err)
	}
	return s.plan, s.planErr
}

func (s *Study) makePlan(ctx context.Context) (*pb.Plan, error) {
	plan := &pb.Plan{
		Name: s.name, Seed: s.seed, Kind: s.kind.Name, Params: s.params.names,
		Independent: s.independent, Generator: generators[s.generator],
		Unbound: s.unbound(), SkipFailures: s.skipFailures, Guide: plannedGuide(s.kind.Guide), DataUncertainty: s.dataUncertainty,
		Sampling: s.sampling, SobolApplies: true,
	}
	for i, a := range s.grid.axes {
		plan.Swept = append(plan.Swept, a.name)
		if i >= s.grid.listed {
			plan.Grid = append(plan.Grid, &pb.Axis{Param: a.name, Size: uint32(max(len(a.values), 1))})
		}
	}
	layouts := layoutTable{index: map[string]uint32{}}
	values := valueTable{}
	fits := fitTable{warnings: map[distspec.Verdict][]*pb.Warning{}}
	doubts := doubtTable{index: map[string]uint32{}}
	resamples := resampleTable{seen: map[*distspec.Sample]bool{}}
	graph := false // A graph's file is never a plain table.
	plan.Points = make([]*pb.PlannedPoint, s.grid.size)
	for i := range plan.Points {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p, err := s.point(i)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			plan.Network = plannedNetwork(p.model)
			_, graph = p.model.(engine.Grapher)
		}
		plan.SobolApplies = plan.GetSobolApplies() && s.sobolApplies(p)
		l := &p.layout
		if l.open {
			l = cmp.Or(layouts.last, &layout{stopping: l.stopping})
		}
		if err := s.planBest(plan, p); err != nil {
			return nil, err
		}
		plan.Points[i] = p.planned(layouts.add(l), values)
		plan.Points[i].Warnings = append(plan.Points[i].Warnings, fits.add(p.fits)...)
		doubts.add(plan.Points[i], s.worstDoubts(p))
		if err := resamples.add(s, p, plan.Points[i]); err != nil {
			return nil, err
		}
	}
	plan.Layouts, plan.Fits, plan.InputDoubts = layouts.list, fits.list, doubts.list
	declared := Declared()
	marks, readings := s.Bearing(declared), dataspec.Readings(s.params.defaults)
	if !graph && len(plan.Fits) == 0 && dataspec.AllPlain(readings) {
		delete(marks, revision.Data)
	}
	for _, part := range s.laterParts(plan) {
		marks[part] = declared[part]
	}
	plan.Fingerprint = marks.Fingerprint()
	for _, r := range readings {
		plan.Readings = append(plan.Readings, &pb.Reading{File: r.File, Column: r.Name, Number: uint32(r.Number), N: uint64(r.N), Min: r.Min, Max: r.Max, Unit: r.Unit})
	}
	for _, note := range s.params.defaults.Notes() {
		plan.Warnings = append(plan.Warnings, &pb.Warning{Code: note.Code, Message: note.Message})
	}
	return plan, nil
}

func namesEstimate(l *pb.Layout) bool {
	return slices.ContainsFunc(l.GetEstimates(), (*pb.Estimate).GetDigested)
}

func (p *point) planned(layout uint32, values valueTable) *pb.PlannedPoint {
	planned := &pb.PlannedPoint{Layout: layout, Baseline: p.baseline, Search: p.search, Objective: p.objective, Limits: p.limits, Params: make([]*pb.Value, len(p.values))}
	for i, v := range p.values {
		planned.Params[i] = values.proto(v)
	}
	planned.Warnings = plannedWarnings(p.description.Warnings)
	record := func(name string, exact *float64) {
		if exact == nil {
			return
		}
		if planned.Exact == nil {
			planned.Exact = map[string]float64{}
		}
		planned.Exact[name] = *exact
	}
	for _, m := range p.description.Metrics {
		record(m.Name, m.Exact)
	}
	for _, e := range p.layout.estimates {
		record(e.name, p.exactEstimate(&e))
	}
	return planned
}

// mostDrawn bounds the nodes and links that a plan carries for reports.
const mostDrawn = 10_000

func plannedNetwork(model engine.Model) *pb.Network {
	grapher, ok := model.(engine.Grapher)
	if !ok {
		return nil
	}
	nodes, links := grapher.Graph()
	if len(nodes)+len(links) > mostDrawn {
		return nil
	}
	network := &pb.Network{Nodes: nodes}
	for _, l := range links {
		network.Links = append(network.Links, &pb.Link{From: l.From, To: l.To, Capacity: l.Capacity, Flows: uint32(l.Flows)})
	}
	return network
}

func plannedWarnings(warnings []engine.Warning) (planned []*pb.Warning) {
	for _, w := range warnings {
		planned = append(planned, &pb.Warning{Code: w.Code, Metric: w.Metric, Message: w.Message})
	}
	return planned
}

// A valueTable lets the points of a grid share their equal values.
type valueTable map[spec.Value]*pb.Value

func (t valueTable) proto(v spec.Value) *pb.Value {
	p, ok := t[v]
	if !ok {
		// As text, a long identifier keeps its digits in every format and reader.
		p = new(pb.Value)
		if v.IsText || v.Digits != "" {
			p.Value = &pb.Value_Text{Text: v.String()}
		} else {
			p.Value = &pb.Value_Number{Number: v.Number}
		}
		t[v] = p
	}
	return p
}

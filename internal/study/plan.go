package study

import (
	"context"

	"github.com/croupier-sim/croupier/internal/spec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Plan validates every point. It remembers its answer, unless ctx ended first.
// Callers do not change the plan.
func (s *Study) Plan(ctx context.Context) (*pb.Plan, error) {
	s.planning.Lock()
	defer s.planning.Unlock()
	if s.plan == nil && s.planErr == nil {
		plan, err := s.makePlan(ctx)
		if err != nil && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.plan, s.planErr = plan, err
	}
	return s.plan, s.planErr
}

func (s *Study) makePlan(ctx context.Context) (*pb.Plan, error) {
	plan := &pb.Plan{Name: s.name, Seed: s.seed, Kind: s.kind.Name, Params: s.params.names}
	for _, a := range s.grid.axes {
		plan.Swept = append(plan.Swept, a.name)
	}
	layouts := layoutTable{index: map[string]uint32{}}
	values := valueTable{}
	plan.Points = make([]*pb.PlannedPoint, s.grid.size)
	for i := range plan.Points {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p, err := s.point(i)
		if err != nil {
			return nil, err
		}
		plan.Points[i] = p.planned(layouts.add(&p.layout), values)
	}
	plan.Layouts = layouts.list
	return plan, nil
}

func (p *point) planned(layout uint32, values valueTable) *pb.PlannedPoint {
	planned := &pb.PlannedPoint{Layout: layout, Params: make([]*pb.Value, len(p.values))}
	for i, v := range p.values {
		planned.Params[i] = values.proto(v)
	}
	for _, w := range p.description.Warnings {
		planned.Warnings = append(planned.Warnings, &pb.Warning{Code: w.Code, Metric: w.Metric, Message: w.Message})
	}
	for _, m := range p.description.Metrics {
		if m.Exact == nil {
			continue
		}
		if planned.Exact == nil {
			planned.Exact = map[string]float64{}
		}
		planned.Exact[m.Name] = *m.Exact
	}
	return planned
}

// A valueTable lets the points of a grid share their equal values.
type valueTable map[spec.Value]*pb.Value

func (t valueTable) proto(v spec.Value) *pb.Value {
	p, ok := t[v]
	if !ok {
		if p = new(pb.Value); v.IsText {
			p.Value = &pb.Value_Text{Text: v.Text}
		} else {
			p.Value = &pb.Value_Number{Number: v.Number}
		}
		t[v] = p
	}
	return p
}

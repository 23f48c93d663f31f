package result

import (
	"errors"
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var pointStates = map[pb.PointState]string{
	pb.PointState_POINT_STATE_RUNNING:    Running,
	pb.PointState_POINT_STATE_MET:        Met,
	pb.PointState_POINT_STATE_FIXED:      Fixed,
	pb.PointState_POINT_STATE_NOT_MET:    NotMet,
	pb.PointState_POINT_STATE_FAILED:     Failed,
	pb.PointState_POINT_STATE_ELSEWHERE:  Elsewhere,
	pb.PointState_POINT_STATE_ELIMINATED: Eliminated,
}

// A layout is a plan's layout with what its points would each look up.
type layout struct {
	*pb.Layout
	targets []*pb.Target // by metric; nil for one that is no target
	byName  []int        // the metrics' indexes, in order of name
	// aimed gives, by an estimate's name, its index among the goal's targets.
	aimed map[string]int
	// companions lists those that enter the digest, in its order.
	companions []*pb.Statistic
}

func newLayout(planned *pb.Layout) (layout, error) {
	metrics := planned.GetMetrics()
	l := layout{Layout: planned, targets: make([]*pb.Target, len(metrics)), byName: orderByName(metrics)}
	if c := planned.GetGoal().GetConfidence(); !(c > 0 && c < 1) {
		return l, fmt.Errorf("it has a confidence of %v", c)
	}
	if rule := planned.GetGoal().GetRule(); rules[rule] == "" {
		return l, fmt.Errorf("it has the unknown rule %d", rule)
	}
	for _, e := range planned.GetEstimates() {
		if err := stats.VerifyEstimate(e, metrics); err != nil {
			return l, err
		}
	}
	if err := stats.VerifySensitivity(planned); err != nil {
		return l, err
	}
	l.aimed, l.companions = map[string]int{}, digestedCompanions(planned)
	for i, t := range planned.GetGoal().GetTargets() {
		if e := t.GetEstimate(); e != nil {
			l.aimed[e.GetName()] = i
			continue
		}
		if uint64(t.GetMetric()) >= uint64(len(metrics)) {
			return l, errors.New("a target names no metric")
		}
		l.targets[t.GetMetric()] = t
	}
	return l, nil
}

// A builder makes a record's points, which must be taken in order for the
// digest's sake.
type builder struct {
	sketch    stats.Sketch
	record    *pb.Record
	guide     *pb.Guide
	layouts   []layout
	digest    *digest
	contest   *contest // nil unless the best point is sought
	curveRows int
}

func (b *builder) point(index int) (Point, error) {
	plan, progress := b.record.GetPlan(), b.record.GetPoints()[index]
	planned := plan.GetPoints()[index]
	state, known := pointStates[progress.GetState()]
	if !known {
		return Point{}, fmt.Errorf("it has the unknown state %d", progress.GetState())
	}
	if uint64(planned.GetLayout()) >= uint64(len(b.layouts)) || len(planned.GetParams()) != len(plan.GetParams()) {
		return Point{}, errors.New("it does not match the plan")
	}
	l := b.layouts[planned.GetLayout()]
	p := Point{
		Params:     params(plan.GetParams(), planned.GetParams()),
		State:      state,
		Rule:       rules[l.GetGoal().GetRule()],
		Confidence: stats.Confidence(l.GetGoal()),
		Baseline:   planned.GetBaseline(),
		Warnings:   recordedWarnings(planned.GetWarnings()),
	}
	if l.GetGoal().GetJoint() {
		p.JointConfidence = l.GetGoal().GetConfidence()
	}
	if state != Failed {
		if err := p.addWindow(planned.GetSearch(), progress.GetWindow(), l.GetMetrics(), len(plan.GetPoints()) <= MostDetailed); err != nil {
			return Point{}, err
		}
	}
	if state == Failed {
		failure := progress.GetFailure()
		if failure == nil {
			return Point{}, errors.New("it failed with no cause")
		}
		p.Error = fmt.Sprintf("replication %d: %s", failure.GetReplication(), failure.GetMessage())
		p.Replay = ReplayCommand(b.record.GetSource(), index, failure.GetReplication())
		b.digest.addFailure(failure.GetReplication())
		return p, nil
	}
	if state == Elsewhere {
		b.digest.addPoint(0, nil, nil)
		return p, nil
	}
	summaries, err := decodeSummaries(progress, len(l.GetMetrics()))
	if err != nil {
		return Point{}, err
	}
	p.Replications = progress.GetReplications()
	b.digest.addPoint(p.Replications, summaries, l.byName)
	b.digest.addCompanions(summaries, l.companions)
	b.digest.addDifferences(l, summaries)
	p.Metrics = slices.Grow(p.Metrics, len(summaries))
	// A skipped replication is missing from every metric.
	skipped := plan.GetSkipFailures() && !slices.ContainsFunc(summaries, func(s *stats.Summary) bool { return s.Missing() == 0 })
	for i, s := range summaries {
		m := measurement{
			guide: b.guide, metric: l.GetMetrics()[i], goal: l.GetGoal(), target: l.targets[i],
			summary: s, baseline: p.Baseline, skipped: skipped, detailed: len(plan.GetPoints()) <= MostDetailed,
			looks: looksAt(progress.GetLooks(), slices.Index(l.GetGoal().GetTargets(), l.targets[i])), sketch: &b.sketch,
		}
		m.addTo(&p, planned.GetExact(), b.curveRows)
		b.contest.enter(index, m)
	}
	for _, e := range l.GetEstimates() {
		if unpooled(e, summaries) {
			continue
		}
		m := newEstimation(e, l, summaries, p.Baseline)
		if i, found := l.aimed[e.GetName()]; found {
			m.target, m.looks = l.GetGoal().GetTargets()[i], looksAt(progress.GetLooks(), i)
		}
		m.addTo(&p, planned.GetExact())
		b.contest.enterEstimate(index, m)
	}
	p.addSensitivity(l, summaries)
	p.warnOfPercentiles(plan.GetKind(), l)
	if plan.GetDataUncertainty() {
		p.addDataIntervals(l, summaries, planned.GetLeastSample())
	}
	if err := p.warnOfInputs(plan.GetInputDoubts(), planned, l); err != nil {
		return Point{}, err
	}
	p.warnOfIgnored(p.warnOfUnfired(progress.GetIgnored()))
	return p, nil
}

func params(names []string, values []*pb.Value) Object[Value] {
	o := make(Object[Value], len(names))
	for i, v := range values {
		_, isText := v.GetValue().(*pb.Value_Text)
		o[i] = Member[Value]{names[i], Value{Number: Number(v.GetNumber()), Text: v.GetText(), IsText: isText}}
	}
	return o
}

// decodeSummaries gives a summary for each metric: empty ones while nothing is pooled.
func decodeSummaries(progress *pb.Progress, metrics int) ([]*stats.Summary, error) {
	encoded := progress.GetSummaries()
	if len(encoded) == 0 && progress.GetReplications() == 0 {
		return slices.Repeat([]*stats.Summary{{}}, metrics), nil
	}
	if len(encoded) != metrics {
		return nil, fmt.Errorf("it has %d summaries for %d metrics", len(encoded), metrics)
	}
	summaries := make([]*stats.Summary, metrics)
	for i := range summaries {
		s, err := stats.FromProto(encoded[i])
		if err != nil {
			return nil, err
		}
		if seen := s.N() + s.Missing(); seen != progress.GetReplications() {
			return nil, fmt.Errorf("a summary covers %d of its %d replications", seen, progress.GetReplications())
		}
		summaries[i] = s
	}
	return summaries, nil
}

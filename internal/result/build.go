package result

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/version"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var studyStates = map[pb.StudyState]string{
	pb.StudyState_STUDY_STATE_RUNNING:   Running,
	pb.StudyState_STUDY_STATE_DONE:      Done,
	pb.StudyState_STUDY_STATE_CANCELLED: Cancelled,
}

var pointStates = map[pb.PointState]string{
	pb.PointState_POINT_STATE_RUNNING:    Running,
	pb.PointState_POINT_STATE_MET:        Met,
	pb.PointState_POINT_STATE_FIXED:      Fixed,
	pb.PointState_POINT_STATE_NOT_MET:    NotMet,
	pb.PointState_POINT_STATE_FAILED:     Failed,
	pb.PointState_POINT_STATE_ELSEWHERE:  Elsewhere,
	pb.PointState_POINT_STATE_ELIMINATED: Eliminated,
}

var rules = map[pb.Rule]string{
	pb.Rule_RULE_UNSPECIFIED: Chebyshev,
	pb.Rule_RULE_STUDENT:     "student",
	pb.Rule_RULE_BERNSTEIN:   "bernstein",
}

// RuleName returns a goal's rule as a study spells it.
func RuleName(goal *pb.Goal) string { return rules[goal.GetRule()] }

// The default rule and generator.
const (
	Chebyshev = "chebyshev"
	Philox    = "philox"
)

// Build computes the result of a study, finished or not. It refuses a record
// whose parts do not agree. For a study that was refused, the error is the reason.
func Build(record *pb.Record) (*Result, error) {
	if study := record.GetStudy(); study.GetState() == pb.StudyState_STUDY_STATE_REFUSED {
		return nil, errors.New(study.GetError())
	}
	r, err := build(record)
	if err != nil {
		return nil, fmt.Errorf("the study's record is damaged, or from another version of croupier: %w", err)
	}
	return r, nil
}

func build(record *pb.Record) (*Result, error) {
	plan, study := record.GetPlan(), record.GetStudy()
	state, known := studyStates[study.GetState()]
	switch {
	case plan == nil:
		return nil, errors.New("it has no plan")
	case !known:
		return nil, fmt.Errorf("it has the unknown state %d", study.GetState())
	case len(record.GetPoints()) != len(plan.GetPoints()):
		return nil, fmt.Errorf("it has %d points and its plan %d", len(record.GetPoints()), len(plan.GetPoints()))
	}
	factors, err := factorsOf(plan)
	if err != nil {
		return nil, err
	}
	b := builder{record: record, guide: guideOf(plan), digest: newDigest(), curveRows: curveRows(len(plan.GetPoints()))}
	if b.contest, err = newContest(record); err != nil {
		return nil, err
	}
	shard, err := shardOf(record)
	if err != nil {
		return nil, err
	}
	if shard != nil {
		b.contest, factors = nil, nil // Both need the whole of every point.
	}
	for _, planned := range plan.GetLayouts() {
		l, err := newLayout(planned)
		if err != nil {
			return nil, err
		}
		b.layouts = append(b.layouts, l)
	}
	points := make([]Point, len(plan.GetPoints()))
	for i := range points {
		if points[i], err = b.point(i); err != nil {
			return nil, fmt.Errorf("point %d: %w", i, err)
		}
	}
	shares, noise := effects(plan, b.layouts, factors, points)
	return &Result{
		Format:       Format,
		Study:        plan.GetName(),
		Kind:         plan.GetKind(),
		Seed:         plan.GetSeed(),
		Generator:    cmp.Or(plan.GetGenerator(), Philox),
		Streams:      streams(plan),
		Sampling:     samplingOf(plan),
		State:        state,
		Digest:       b.digest.String(),
		Fingerprint:  plan.GetFingerprint(),
		Swept:        append([]string{}, plan.GetSwept()...),
		Grid:         gridOf(plan),
		Points:       points,
		Best:         b.contest.decide(points),
		Effects:      shares,
		EffectsNoise: noise,
		Data:         Readings(plan),
		Fits:         SampleFits(plan),
		Warnings:     recordedWarnings(plan.GetWarnings()),
		Groups:       groupsOf(b.guide),
		Network:      networkOf(plan.GetNetwork()),
		Source:       sourceOf(record.GetSource()),
		Shard:        shard,
		Run: Run{
			ID:       study.GetId(),
			Seconds:  float64(max(study.GetUpdatedMs()-study.GetSubmittedMs(), 0)) / 1000,
			Workers:  study.GetWorkers(),
			Reused:   reused(record),
			Sums:     sumsOf(record),
			Version:  version.String(),
			Warnings: recordedWarnings(study.GetWarnings()),

			SuggestsSobol: suggestsSobol(record),
		},
	}, nil
}

func streams(plan *pb.Plan) string {
	if plan.GetIndependent() {
		return "independent"
	}
	return "common"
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

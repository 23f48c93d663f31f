package result

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/croupier-sim/croupier/internal/version"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var studyStates = map[pb.StudyState]string{
	pb.StudyState_STUDY_STATE_RUNNING:   Running,
	pb.StudyState_STUDY_STATE_DONE:      Done,
	pb.StudyState_STUDY_STATE_CANCELLED: Cancelled,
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

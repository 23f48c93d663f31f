package shard

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// mostIgnored bounds a point's ignored keys.
	mostIgnored = 10
	// mostSpelt is the longest run of missing shards that is not given as a range.
	mostSpelt = 20
)

// FirstIgnored pools lists of ignored keys. Keeping the first in byte order
// gives the same ones however the replications are cut.
func FirstIgnored(lists ...[]string) []string {
	keys := slices.Concat(lists...)
	slices.Sort(keys)
	keys = slices.Compact(keys)
	return keys[:min(len(keys), mostIgnored)]
}

// Of returns which shard a record is, or nil for a whole study.
func Of(record *pb.Record) *pb.Shard { return record.GetSource().GetOverrides().GetShard() }

// A Pool merges the finished shards of one study, in any order. It holds one
// record's worth of summaries, however many it is given. The zero value is empty.
type Pool struct {
	// lowest gives the source and the plan, which may hold a shard's own path for
	// the study. Choosing by index keeps the order of parts out of the result.
	lowest *pb.Record
	points []*pb.Progress
	// seen holds a hash of each shard's points.
	seen     map[uint32][sha256.Size]byte
	longest  int64 // milliseconds
	workers  uint32
	warnings []*pb.Warning
}

// Add takes in a shard's record, unless it has that shard already. The caller
// sees to it that all have one source and count. After an error, Whole is void.
func (p *Pool) Add(record *pb.Record) error {
	if err := p.admit(record); err != nil {
		return err
	}
	hash, err := hashOf(record.GetPoints())
	if err != nil {
		return err
	}
	index := Of(record).GetIndex()
	if earlier, seen := p.seen[index]; seen {
		if earlier != hash {
			p.warn(&pb.Warning{Code: "not_reproducible", Message: fmt.Sprintf(
				"two parts for shard %d differ, and the first is used; check that the simulator draws only on its seed", index)})
		}
		return nil
	}
	p.seen[index] = hash
	for i, progress := range record.GetPoints() {
		if err := checkShare(record, i); err != nil {
			return fmt.Errorf("it is damaged: point %d: %w", i, err)
		}
		if p.points[i], err = join(p.points[i], progress); err != nil {
			return fmt.Errorf("it is damaged: point %d: %w", i, err)
		}
	}
	study := record.GetStudy()
	p.longest = max(p.longest, study.GetUpdatedMs()-study.GetSubmittedMs())
	p.workers += study.GetWorkers()
	p.warn(study.GetWarnings()...)
	return nil
}

// hashOf leaves out what may differ between two sound runs of a shard.
func hashOf(points []*pb.Progress) ([sha256.Size]byte, error) {
	bare := proto.CloneOf(&pb.Record{Points: points})
	for _, p := range bare.GetPoints() {
		p.Prefixes, p.Reused = nil, 0
		for _, s := range p.GetSummaries() {
			s.Drift, s.Cut, s.Each = nil, nil, nil // An older release keeps none.
		}
	}
	encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(bare)
	return sha256.Sum256(encoded), err
}

// admit checks that a record measures what the others do.
func (p *Pool) admit(record *pb.Record) error {
	plan := record.GetPlan()
	if len(record.GetPoints()) != len(plan.GetPoints()) {
		return errors.New("it is damaged: its points do not match its plan")
	}
	if p.lowest == nil {
		p.points, p.seen = make([]*pb.Progress, len(plan.GetPoints())), map[uint32][sha256.Size]byte{}
	} else if how := revision.Of(p.lowest.GetPlan(), p.lowest.GetSource()).Differs(revision.Of(plan, record.GetSource())); how != "" {
		return fmt.Errorf("its numbers cannot be combined with those of shard %d, since the release that ran it has %s; run the older release's shards again with the newer one", Of(p.lowest).GetIndex(), how)
	} else if held := p.lowest.GetPlan(); len(plan.GetPoints()) != len(p.points) ||
		!slices.EqualFunc(held.GetLayouts(), plan.GetLayouts(), sameLayout) {
		return fmt.Errorf("its points or metrics are not those of shard %d; run every shard with one version of croupier and of the simulator", Of(p.lowest).GetIndex())
	}
	if p.lowest == nil || Of(record).GetIndex() < Of(p.lowest).GetIndex() {
		p.lowest = &pb.Record{Source: record.GetSource(), Plan: plan}
	}
	return nil
}

func sameLayout(a, b *pb.Layout) bool {
	return proto.Equal(stats.WithoutOffers(a), stats.WithoutOffers(b))
}

func (p *Pool) warn(warnings ...*pb.Warning) {
	for _, w := range warnings {
		if !slices.ContainsFunc(p.warnings, func(held *pb.Warning) bool { return proto.Equal(held, w) }) {
			p.warnings = append(p.warnings, w)
		}
	}
}

// checkShare refuses a point that is not the shard's share of it, run to its end.
func checkShare(record *pb.Record, point int) error {
	layouts, layout := record.GetPlan().GetLayouts(), record.GetPlan().GetPoints()[point].GetLayout()
	if uint64(layout) >= uint64(len(layouts)) {
		return errors.New("it does not match the plan")
	}
	goal, progress := layouts[layout].GetGoal(), record.GetPoints()[point]
	first, end := Share(Of(record), point, goal)
	var sound bool
	switch progress.GetState() {
	case pb.PointState_POINT_STATE_ELSEWHERE:
		sound = first == end
	case pb.PointState_POINT_STATE_FAILED:
		sound = first < end && progress.GetFailure() != nil
	case pb.PointState_POINT_STATE_FIXED:
		sound = progress.GetFirst() == first && progress.GetReplications() == end-first
	case pb.PointState_POINT_STATE_MET, pb.PointState_POINT_STATE_NOT_MET:
		sound = first < end && (goal.GetReplications() == 0 || warmup.Unstable(progress.GetWindow()))
	}
	if !sound {
		return errors.New("it does not hold the shard's share")
	}
	return nil
}

// join pools two shares of a point, of which a may be nil. The lowest failure
// wins, as it is the one that a whole run would have met.
func join(a, b *pb.Progress) (*pb.Progress, error) {
	const failed = pb.PointState_POINT_STATE_FAILED
	switch {
	case b.GetState() == pb.PointState_POINT_STATE_ELSEWHERE:
		return a, nil
	case a == nil, b.GetState() == failed && (a.GetState() != failed || b.GetFailure().GetReplication() < a.GetFailure().GetReplication()):
		return b, nil
	case a.GetState() == failed:
		return a, nil
	case warmup.StageOf(a.GetWindow()) != warmup.StageOf(b.GetWindow()):
		return nil, errors.New("its warm-up is not that of another shard")
	case b.GetReplications() == 0:
		return a, nil
	case a.GetReplications() == 0:
		return b, nil
	case len(a.GetSummaries()) != len(b.GetSummaries()):
		return nil, fmt.Errorf("it has %d summaries, and another shard %d", len(b.GetSummaries()), len(a.GetSummaries()))
	}
	joined := &pb.Progress{
		Point: a.GetPoint(), State: a.GetState(), First: min(a.GetFirst(), b.GetFirst()),
		Replications: a.GetReplications() + b.GetReplications(), Ignored: FirstIgnored(a.GetIgnored(), b.GetIgnored()),
		Reused: a.GetReused() + b.GetReused(), Window: a.GetWindow(),
	}
	for i, encoded := range a.GetSummaries() {
		sum, errA := stats.FromProto(encoded)
		other, errB := stats.FromProto(b.GetSummaries()[i])
		if err := cmp.Or(errA, errB); err != nil {
			return nil, err
		}
		sum.Merge(other)
		joined.Summaries = append(joined.Summaries, sum.Proto())
	}
	return joined, nil
}

// Whole returns the record of the whole study, or names the shards that are missing.
func (p *Pool) Whole() (*pb.Record, error) {
	count := Of(p.lowest).GetCount()
	switch absent := uint64(count) - uint64(len(p.seen)); {
	case p.lowest == nil:
		return nil, errors.New("there is no part to merge")
	case absent == 1:
		return nil, fmt.Errorf("shard %s of %d is missing; run it with --shard %[1]s/%[2]d, and merge again", p.missing(count), count)
	case absent > 1:
		return nil, fmt.Errorf("shards %s of %d are missing; run each with --shard I/%[2]d, and merge again", p.missing(count), count)
	}
	source := proto.CloneOf(p.lowest.GetSource())
	source.Overrides.Shard = nil
	study := &pb.Study{
		Name: p.lowest.GetPlan().GetName(), State: pb.StudyState_STUDY_STATE_DONE,
		UpdatedMs: p.longest, Workers: p.workers, Warnings: p.warnings,
	}
	return &pb.Record{Study: study, Source: source, Plan: p.lowest.GetPlan(), Points: p.points}, nil
}

// missing lists the shards not seen, in time that does not grow with count.
func (p *Pool) missing(count uint32) string {
	var list []string
	var next uint32
	for _, present := range append(slices.Sorted(maps.Keys(p.seen)), count) {
		if present-next > mostSpelt {
			list, next = append(list, fmt.Sprintf("%d-%d", next, present-1)), present
		}
		for ; next < present; next++ {
			list = append(list, strconv.FormatUint(uint64(next), 10))
		}
		next++
	}
	return strings.Join(list, ", ")
}

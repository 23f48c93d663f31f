package coordinator

import (
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// readEarlier decodes the work that a submission starts from, if it has any.
func (s *submission) readEarlier(encoded []byte) error {
	if len(encoded) == 0 {
		return nil
	}
	s.earlier = &pb.Earlier{}
	if err := proto.Unmarshal(encoded, s.earlier); err != nil {
		return status.Errorf(codes.InvalidArgument, "%s: the earlier work sent with it is damaged: %v", s.source.GetFileName(), err)
	}
	s.source.Learnt = s.earlier.GetLearnt()
	return nil
}

// startingFrom returns the plan with earlier work in it, so that the two are
// committed as one. Work that does not fit the plan is left out, with a warning.
func startingFrom(earlier *pb.Earlier, plan *pb.Plan, source *pb.Source) (*pb.Plan, []*pb.Warning) {
	if len(earlier.GetBatches()) == 0 {
		return plan, nil
	}
	unused := func(why string) (*pb.Plan, []*pb.Warning) {
		return plan, []*pb.Warning{{Code: revision.NotReused, Message: "the earlier work is not used, since " + why}}
	}
	if how := revision.Of(plan, source).Differs(revision.Parse(earlier.GetFingerprint())); how != "" {
		return unused("the release that did it has " + how)
	}
	sameLayout := func(a, b *pb.Layout) bool { return proto.Equal(a, b) }
	if !plan.GetUnbound() && !slices.EqualFunc(plan.GetLayouts(), earlier.GetLayouts(), sameLayout) {
		return unused("it has other metrics than this study")
	}
	encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(earlier)
	if err != nil {
		return unused(err.Error())
	}
	started := proto.CloneOf(plan)
	started.Earlier = encoded
	return started, nil
}

// carryEarlier moves the earlier work in a study's unbound plan to its bound one.
func (t *term) carryEarlier(id string, bound *pb.Plan, source *pb.Source) (*pb.Plan, error) {
	var encoded []byte
	if err := t.view(id, func(s *ledger.Study) { encoded = s.Plan.GetEarlier() }); err != nil {
		return nil, err
	}
	earlier := &pb.Earlier{}
	if err := proto.Unmarshal(encoded, earlier); err != nil {
		return nil, err
	}
	bound, warnings := startingFrom(earlier, bound, source)
	if len(warnings) == 0 {
		return bound, nil
	}
	// A checkpoint would not do: an unbound study takes none.
	bound = proto.CloneOf(bound)
	bound.Warnings = append(bound.Warnings, warnings...)
	return bound, nil
}

package stats

import (
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// An estimate that a model offers, and that the study does not name, changes no
// number and no digest. So work from a release that lacks it is as good as any,
// except that the estimate then has no value.

// Dispensable reports whether all that a metric carries is single values, for such estimates alone.
func Dispensable(l *pb.Layout, m *pb.Metric) bool {
	carry := m.GetCarry()
	return carry.GetEach() != nil && proto.Equal(carry, &pb.Carry{Each: carry.GetEach()}) &&
		!slices.ContainsFunc(l.GetEstimates(), (*pb.Estimate).GetDigested)
}

// WithoutOffers returns the layout as a release that offers no estimates plans it.
func WithoutOffers(l *pb.Layout) *pb.Layout {
	bare := proto.CloneOf(l)
	for _, m := range bare.GetMetrics() {
		if Dispensable(l, m) {
			m.Carry = nil
		}
	}
	bare.Estimates = slices.DeleteFunc(bare.Estimates, func(e *pb.Estimate) bool { return !e.GetDigested() })
	return bare
}

// Conform is Carries for a metric of a layout. It lets a summary lack single values
// that are dispensable, and drops those that the plan does not ask for.
func (s *Summary) Conform(l *pb.Layout, m *pb.Metric, first, count uint64) error {
	carry, has := m.GetCarry(), s.Companion(Each) != nil
	switch {
	case has && carry == nil:
		s.SetCompanion(Each, nil)
	case !has && Dispensable(l, m):
		carry = nil
	}
	return s.Carries(carry, first, count)
}

// Agree reports whether two runs of a batch gave the same sums. Checks and single
// values that only one of them kept do not count.
func Agree(a, b *pb.Batch) bool {
	a, b = proto.CloneOf(a), proto.CloneOf(b)
	for i := range min(len(a.GetSummaries()), len(b.GetSummaries())) {
		x, y := companionFields(a.GetSummaries()[i]), companionFields(b.GetSummaries()[i])
		for c := range Each + 1 {
			if *x[c] == nil || *y[c] == nil {
				*x[c], *y[c] = nil, nil
			}
		}
	}
	return proto.Equal(a, b)
}

package dealer

import (
	"cmp"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// memory is the weight that a cost keeps of its past at each measurement.
const memory = 0.75

// A cost is a moving estimate of the time that one replication takes.
type cost struct{ nanoseconds, replications float64 }

func (c *cost) add(replications uint64, nanoseconds int64) {
	c.nanoseconds = memory*c.nanoseconds + float64(max(nanoseconds, 1))
	c.replications = memory*c.replications + float64(replications)
}

// each returns nanoseconds a replication, or 0 before any measurement.
func (c cost) each() float64 {
	if c.replications == 0 {
		return 0
	}
	return c.nanoseconds / c.replications
}

func (s *study) measure(point int, outcome *pb.Outcome) {
	s.width = uint64(outcome.GetWidth())
	s.cost.add(outcome.GetBatch().GetCount(), outcome.GetNanoseconds())
	s.points[point].cost.add(outcome.GetBatch().GetCount(), outcome.GetNanoseconds())
}

// fitting returns how many of a point's replications, at most most, fit in room
// nanoseconds. Until a cost is measured that is 1. After that it is a whole
// block at least, or a model with a costly block would be dealt one at a time and
// never be seen to go faster.
func (s *study) fitting(point int, room float64, most uint64) uint64 {
	each := s.costOf(point)
	if each == 0 {
		return 1
	}
	return min(most, max(1, s.width, uint64(room/each)))
}

// costOf returns a point's own cost, or failing that its study's.
func (s *study) costOf(point int) float64 {
	return cmp.Or(s.points[point].cost.each(), s.cost.each())
}

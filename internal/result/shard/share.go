// Package shard splits a study among runs that share no coordinator, and merges
// their parts into the record of the whole.
package shard

import (
	"math/bits"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Share returns the replications of a point that a shard may run: all of them
// when it is nil.
//
// A fixed count is split by replication, and the shards take turns at the odd
// ones. A point with a target goes whole to one shard, since only a complete
// prefix can say when to stop.
func Share(shard *pb.Shard, point int, goal *pb.Goal) (first, end uint64) {
	count := uint64(max(shard.GetCount(), 1))
	turn := (uint64(shard.GetIndex()) + count - uint64(point)%count) % count
	fixed := goal.GetReplications()
	switch {
	case fixed > 0:
		// A design's blocks stay whole.
		cut := func(part uint64) uint64 {
			return min(stats.RoundUp(goal.GetSampling(), fraction(fixed, part, count)), fixed)
		}
		return cut(turn), cut(turn + 1)
	case turn == 0:
		return 0, goal.GetMax()
	default:
		return 0, 0
	}
}

// fraction is n·part/whole, rounded up, for a part no greater than the whole.
func fraction(n, part, whole uint64) uint64 {
	high, low := bits.Mul64(n, part)
	quotient, rest := bits.Div64(high, low, whole)
	return quotient + min(rest, 1)
}

// Package warmup finds a point's warm-up and horizon, by rounds of pilot
// replications on a window that doubles. Each decision is a pure function of a
// complete round, with the same bits on every CPU.
package warmup

import (
	"math"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Pilots is how many replications a round has.
const Pilots = 128

// A Stage is one round of pilots, or the replications that count, on one window.
// Stage 0 is a point that has no search. A point's stages only rise.
//
// Between the ledger and the workers a replication is known by its position: its
// stage in the high bits, and its index in the rest. So no two stages share a
// position, and work that is late, repeated or adopted cannot be taken for another stage's.
type Stage uint8

// indexBits leaves room for the 2^53 replications that a study may ask for.
const indexBits = 56

// StageOf returns the stage that a search has come to, or 0 for nil.
func StageOf(w *pb.Window) Stage {
	switch {
	case w == nil:
		return 0
	case Seeking(w):
		return Stage(2*w.GetDoublings() + 1)
	default:
		return Stage(2*w.GetDoublings() + 2)
	}
}

// Split returns the parts of a position.
func Split(position uint64) (Stage, uint64) { return Stage(position >> indexBits), Index(position) }

// Index returns a position's replication, counted within its stage.
func Index(position uint64) uint64 { return position & (1<<indexBits - 1) }

// Position is the reverse of Split.
func (s Stage) Position(index uint64) uint64 { return uint64(s)<<indexBits + index }

// Pilot reports whether the stage's replications are discarded.
func (s Stage) Pilot() bool { return s%2 == 1 }

// Doublings is how often the stage's window has been doubled.
func (s Stage) Doublings() int { return (int(s) - 1) / 2 }

// Times returns the warm-up and the horizon after so many doublings.
func Times(search *pb.Search, doublings int) (warmup, horizon float64) {
	horizon = math.Ldexp(search.GetHorizon(), doublings)
	return horizon / 4, horizon
}

// Seeking reports whether there is a search, and it goes on.
func Seeking(w *pb.Window) bool {
	return w != nil && w.GetState() == pb.WindowState_WINDOW_STATE_UNSPECIFIED
}

// Unstable reports whether a search has ended with no steady state. The point
// then runs at most Pilots replications, to have something to show.
func Unstable(w *pb.Window) bool {
	return w != nil && !Seeking(w) && w.GetState() != pb.WindowState_WINDOW_STATE_FOUND
}

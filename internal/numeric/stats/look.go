package stats

import (
	"math"
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// growth limits how far one look's estimate is trusted: the next look is at the
// first mark from this many times the present count, at the latest.
const growth = 8

// marks are the counts at which looks fall, in hundredths of a power of ten.
var marks = [...]uint64{100, 112, 125, 140, 160, 180, 200, 224, 250, 280, 315, 355, 400, 450, 500, 560, 630, 710, 800, 900}

// NextMark gives the least mark greater than n, or the greatest uint64 if there
// is none. Marks below 100 are rounded to whole numbers, halves upwards.
func NextMark(n uint64) uint64 {
	for divisor := uint64(100); divisor > 1 && n < 100; divisor /= 10 {
		for _, m := range marks {
			if mark := (m + divisor/2) / divisor; mark > n {
				return mark
			}
		}
	}
	scale := uint64(1)
	for n/scale >= marks[len(marks)-1] {
		scale *= 10
	}
	i := 0
	for marks[i] <= n/scale {
		i++
	}
	if marks[i] > math.MaxUint64/scale {
		return math.MaxUint64
	}
	return marks[i] * scale
}

// Verdict is the outcome of a look.
type Verdict struct {
	State pb.PointState
	// Next is the count at which to look again. It is 0 once the point has ended.
	Next uint64
}

// FirstLook gives the count at which a point is first looked at: its fixed
// count, or else min. Targets with a known sd and an absolute half-width put it
// off to the count that they all need, though never past max.
func FirstLook(goal *pb.Goal) uint64 {
	if goal.GetReplications() > 0 {
		return goal.GetReplications()
	}
	first := max(1, goal.GetMin())
	for _, t := range goal.GetTargets() {
		if isProved(t) {
			first = max(first, toCount(provedCount(goal, t)))
		}
	}
	return min(first, goal.GetMax())
}

// possibleLooks bounds the number of counts at which a point could be looked
// at, whatever its values: the first look, the marks after it, and max.
func possibleLooks(goal *pb.Goal) int {
	looks := 1
	if goal.GetReplications() == 0 {
		for n := goal.GetMin(); n < goal.GetMax(); n = NextMark(n) {
			looks++
		}
	}
	return looks
}

// Look decides whether a point stops, given the summaries of its first n
// replications, one for each metric. A goal with neither a fixed count nor
// targets is met at min.
func Look(goal *pb.Goal, n uint64, summaries []*Summary) Verdict {
	if first := FirstLook(goal); n < first {
		return Verdict{pb.PointState_POINT_STATE_RUNNING, first}
	}
	if goal.GetReplications() > 0 {
		return Verdict{State: pb.PointState_POINT_STATE_FIXED}
	}
	needed, met, spent := need(goal, summaries)
	switch {
	case met:
		return Verdict{State: pb.PointState_POINT_STATE_MET}
	case spent, n >= goal.GetMax(), givesUp(goal, n, summaries):
		return Verdict{State: pb.PointState_POINT_STATE_NOT_MET}
	}
	return Verdict{pb.PointState_POINT_STATE_RUNNING, markFor(goal, n, min(needed, trustedCount(goal, n)))}
}

// A point is given up at the first look from these counts at which a target has
// had no value. Where other metrics have values the model does run, and the target
// may only be rare, so it gets longer.
const (
	// GiveUpEmpty is for a point at which no metric has had a value.
	GiveUpEmpty = 5_000
	giveUpRare  = 500_000
)

// givesUp moves no look, so a point that is not given up ends as it would have.
func givesUp(goal *pb.Goal, n uint64, summaries []*Summary) bool {
	if n < GiveUpEmpty || n < giveUpRare && slices.ContainsFunc(summaries, func(s *Summary) bool { return s.n > 0 }) {
		return false
	}
	return slices.ContainsFunc(goal.GetTargets(), func(t *pb.Target) bool {
		wanted := t.GetRelative() > 0 || t.GetAbsolute() > 0
		return wanted && uint64(t.GetMetric()) < uint64(len(summaries)) && math.IsNaN(EstimatorOf(t, summaries).Value())
	})
}

// Expected is the best guess, after n replications, at a point's final count.
// It is for showing progress, and may be asked between looks.
func Expected(goal *pb.Goal, n uint64, summaries []*Summary) uint64 {
	first := FirstLook(goal)
	if goal.GetReplications() > 0 || n < 2 || len(summaries) == 0 {
		return max(first, n)
	}
	needed, _, spent := need(goal, summaries)
	if spent || toCount(needed) <= first || givesUp(goal, n, summaries) {
		return max(first, n)
	}
	return max(n, markFor(goal, n, needed))
}

// need gives the replications that the most demanding target asks for, whether
// all the targets are met, and whether all are either met or never can be.
func need(goal *pb.Goal, summaries []*Summary) (needed float64, met, spent bool) {
	met, spent = true, true
	all := AssessIndices(goal, summaries)
	for _, t := range goal.GetTargets() {
		if t.GetRelative() <= 0 && t.GetAbsolute() <= 0 {
			continue
		}
		if uint64(t.GetMetric()) >= uint64(len(summaries)) {
			return math.Inf(1), false, false
		}
		all = append(all, EstimatorOf(t, summaries).Assess(goal, t))
	}
	for _, a := range all {
		met = met && a.Met
		if !a.TooFine && !a.Refuted {
			needed, spent = max(needed, a.Needed), spent && a.Met
		}
	}
	return needed, met, spent
}

// markFor gives the first mark past n that is at least needed, or else max.
func markFor(goal *pb.Goal, n uint64, needed float64) uint64 {
	return min(NextLook(goal, max(n, max(1, toCount(needed))-1)), goal.GetMax())
}

// toCount converts a whole number that is not negative, and saturates.
func toCount(x float64) uint64 {
	if x < 1<<64 {
		return uint64(x)
	}
	return math.MaxUint64
}

package warmup

import (
	"math"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// MostDoublings is the last round's. Its replications have some three million events each.
	MostDoublings = 15
	// shownDoublings is the window of a model that is known to be unstable.
	shownDoublings = 5
	// mostNeeded is the most replications that the precision may need of a window.
	// With more, a bias too small for the pilots to see could still pass a standard error.
	mostNeeded = 1024
	// After enoughAgreed rounds that agree, the window is taken whatever the precision needs.
	enoughAgreed = 4
	// A study that asks for no precision is taken to want fixedRelative, and needs fixedAgreed rounds.
	fixedRelative, fixedAgreed = 0.05, 2
	// A model is unstable once a backlog has grown for growingRounds in a row, and growingDoublings are done.
	growingRounds, growingDoublings = 3, 7
	// From sparseDoublings on, a metric that seldom has a value holds the search up no more.
	sparseDoublings = 6
	// twoErrors is the chance that the mean of the pilots lies two standard errors above the truth.
	twoErrors = 0.0238
	// A difference under rounding of the mean is none. In a model without chance the bound is edge.
	rounding, edge = 1e-9, 0.01
	// A level is filling at this ratio of its mean in the window to that in the warm-up.
	// One that rises as the root of the time has 2.3, and one that rises in step with it 5.
	fillingRatio, growingRatio = 1.5, 4
)

// The checks that pilots carry in place of a replication's. Each is the metric over
// the window, less that over the whole warm-up or over its second half.
const (
	Whole = stats.Drift
	Late  = stats.Cut
)

// Begin returns a search before its first round, or nil for nil.
func Begin(search *pb.Search) *pb.Window {
	switch {
	case search == nil:
		return nil
	case search.GetUnstable():
		return &pb.Window{State: pb.WindowState_WINDOW_STATE_KNOWN_UNSTABLE, Doublings: shownDoublings}
	default:
		return &pb.Window{}
	}
}

// Judge returns the search after one more round. The summaries are the round's
// pilots', and each that the search names has the checks Whole and Late.
func Judge(search *pb.Search, goal *pb.Goal, before *pb.Window, summaries []*stats.Summary) *pb.Window {
	aim, asked := aimOf(goal)
	t := trial{search: search, aim: aim, summaries: summaries, doublings: before.GetDoublings()}
	round := t.round()
	needed := stats.Expected(aim, Pilots, summaries)
	leastAgreed := fixedAgreed
	if asked {
		round.Needed, leastAgreed = needed, 1
	}
	w := &pb.Window{Rounds: append(slices.Clip(before.GetRounds()), round), Doublings: t.doublings}
	agreed, growing := countRounds(w.GetRounds())
	last := t.doublings >= MostDoublings
	switch {
	case round.GetAgrees() && (last || agreed >= enoughAgreed || agreed >= leastAgreed && needed <= mostNeeded):
		w.State, w.Doublings = pb.WindowState_WINDOW_STATE_FOUND, t.doublings+1
	case growing >= growingRounds && t.doublings >= growingDoublings:
		w.State, w.Metric = pb.WindowState_WINDOW_STATE_GROWING, round.GetMetric()
	case last:
		w.State, w.Metric = pb.WindowState_WINDOW_STATE_EXHAUSTED, round.GetMetric()
	default:
		w.Doublings++
	}
	return w
}

// aimOf returns the precision that a window must serve, and whether the study asked
// for it. It has none of the goal's counts, so changing those keeps the window.
func aimOf(goal *pb.Goal) (aim *pb.Goal, asked bool) {
	aim = proto.CloneOf(goal)
	aim.Replications, aim.Min, aim.Max = 0, Pilots, 1<<53
	for _, t := range aim.GetTargets() {
		if t.GetRelative() > 0 || t.GetAbsolute() > 0 {
			asked = true
		} else {
			t.Relative = fixedRelative
		}
	}
	return aim, asked
}

// countRounds counts the rounds that agree, and the latest in a row in which a backlog grew.
func countRounds(rounds []*pb.Round) (agreed, growing int) {
	for _, r := range rounds {
		if r.GetAgrees() {
			agreed++
		}
		growing++
		if !r.GetGrowing() {
			growing = 0
		}
	}
	return agreed, growing
}

// A trial is one round's pilots.
type trial struct {
	search    *pb.Search
	aim       *pb.Goal
	summaries []*stats.Summary
	doublings uint32
}

func (t trial) round() *pb.Round {
	for _, m := range t.search.GetBacklogs() {
		// A queue that wanders far differs between replications. One that grows does not.
		if s := t.summaries[m]; t.rises(m, growingRatio) && s.SD() < math.Abs(s.Mean())/2 {
			r := t.describe(m)
			r.Growing = true
			return r
		}
	}
	var worst uint32
	most := -1.0
	for _, m := range t.search.GetMetrics() {
		if excess := t.excess(m); excess > most {
			worst, most = m, excess
		}
	}
	if most > 1 {
		return t.describe(worst)
	}
	for _, m := range t.search.GetLevels() {
		if t.rises(m, fillingRatio) {
			return t.describe(m)
		}
	}
	r := t.describe(worst)
	r.Agrees = true
	return r
}

// check is empty for a metric that lacks it.
func (t trial) check(m uint32, c stats.Companion) *stats.Summary {
	if d := t.summaries[m].Companion(c); d != nil {
		return d
	}
	return &stats.Summary{}
}

func (t trial) describe(m uint32) *pb.Round {
	mean, d := t.summaries[m].Mean(), t.check(m, Whole)
	return &pb.Round{Metric: m, WarmupMean: known(mean - d.Mean()), WindowMean: known(mean), StandardError: known(stats.Mean{Of: d}.StandardError())}
}

// known gives every NaN the same bits, which arithmetic does not on every CPU.
func known(x float64) float64 {
	if math.IsNaN(x) {
		return math.NaN()
	}
	return x
}

// rises reports whether a level is clearly further from 0 in the window than in the warm-up, by a ratio.
func (t trial) rises(m uint32, ratio float64) bool {
	mean, d := t.summaries[m].Mean(), t.check(m, Whole)
	rise := d.Mean()
	if mean < 0 {
		mean, rise = -mean, -rise
	}
	return rise > stats.Chance(d) && mean >= ratio*(mean-rise)
}

// excess returns how far the start shows in a metric, as a multiple of what is allowed.
// One that is large but brief fades from the warm-up's mean long after it is over. So
// once it is clearly all in the first half, the second half is judged in its place.
func (t trial) excess(m uint32) float64 {
	whole, late := t.check(m, Whole), t.check(m, Late)
	excess := t.excessOver(m, whole)
	if most := math.FMA(2, stats.Mean{Of: late}.StandardError(), math.Abs(late.Mean())); most <= math.Abs(whole.Mean())/4 {
		return min(excess, t.excessOver(m, late))
	}
	return excess
}

func (t trial) excessOver(m uint32, d *stats.Summary) float64 {
	s := t.summaries[m]
	size := math.Abs(s.Mean())
	switch {
	case d.N() < Pilots/2 && t.doublings < sparseDoublings:
		return math.Inf(1)
	case d.N() < 2 || d.Mean() == 0:
		return 0
	}
	noise := rounding * size
	flat, flatDrift := s.Max()-s.Min() <= noise, d.Max()-d.Min() <= noise
	// Nothing of the start is left in the window, as with a state that is never entered again.
	if flat && (size == 0 || !flatDrift) {
		return 0
	}
	// The metrics share the chance of a false alarm.
	errors := special.StudentQuantile(float64(d.N())-1, twoErrors/float64(len(t.search.GetMetrics())))
	allowed := max(errors*stats.Mean{Of: d}.StandardError(), noise)
	switch {
	case t.doublings >= MostDoublings:
		allowed = max(stats.Chance(d), edge*size)
	case flat:
		allowed = max(allowed, min(edge*size, t.wanted(m)/2))
	}
	return math.Abs(d.Mean()) / allowed
}

// wanted returns the half-width that is wanted of a metric, or +Inf.
func (t trial) wanted(m uint32) float64 {
	for _, target := range t.aim.GetTargets() {
		if target.GetMetric() == m {
			return max(target.GetAbsolute(), target.GetRelative()*math.Abs(t.summaries[m].Mean()))
		}
	}
	return math.Inf(1)
}

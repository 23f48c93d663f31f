package ledger

import (
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A search is a point's part in finding its own window. The zero value is a point that has none.
type search struct {
	plan *pb.Search
	// window is replaced by each round, and never changed.
	window *pb.Window
	// whole is the point's goal in the plan. first and share are the study's share of that.
	whole, share *pb.Goal
	first        uint64
	// waiting holds earlier work until the window is known.
	waiting []span
}

func (p *point) stage() warmup.Stage { return warmup.StageOf(p.search.window) }

func (p *point) seeking() bool { return warmup.Seeking(p.search.window) }

// newPoint returns one of the study's points with nothing pooled, at the stage
// that a window has come to. That is the first if it is nil.
func (w *WorkingCopy) newPoint(i int, window *pb.Window) *point {
	whole := layoutOf(w.plan, i).GetGoal()
	first, share := shareOf(w.shard, i, whole)
	p := newPoint(first, share)
	p.racer = w.contest.racer(i)
	p.startRace()
	if plan := w.plan.GetPoints()[i].GetSearch(); plan != nil {
		if window == nil {
			window = warmup.Begin(plan)
		}
		p.search = search{plan: plan, whole: whole, share: share, first: first}
		p.enter(window)
	}
	return p
}

// enter discards what is pooled, and begins the stage that a window has come to.
func (p *point) enter(window *pb.Window) {
	s := p.search
	s.window = window
	first, goal := s.first, s.share
	switch {
	case warmup.Seeking(window):
		first, goal = 0, &pb.Goal{Replications: warmup.Pilots}
	case warmup.Unstable(window):
		// A shard's share may lie beyond these, and then it has nothing to run.
		goal = &pb.Goal{Replications: max(first, min(limit(goal), warmup.Pilots))}
	}
	next := newPoint(first, goal)
	next.search, next.remembers, next.prefixRoom = s, p.remembers, p.prefixRoom
	next.racer = p.racer
	*p = *next
	p.startRace()
	if !p.seeking() {
		p.earlier = slices.DeleteFunc(s.waiting, func(e span) bool { return !p.fits(e) })
		p.search.waiting = nil
	}
}

// judgeRound goes on from a complete round of pilots.
func (p *point) judgeRound() {
	p.enter(warmup.Judge(p.search.plan, p.search.whole, p.search.window, p.prefix.summaries))
}

// seekingProgress returns the point as it is stored during its search. Pilots are
// left out, so a leader that takes over begins the round again.
func (p *point) seekingProgress(index int) *pb.Progress {
	progress := &pb.Progress{Point: uint32(index), State: p.state, First: p.search.first, Window: p.search.window, Standing: p.racer.standing}
	if p.state == pb.PointState_POINT_STATE_FAILED {
		_, horizon := warmup.Times(p.search.plan, p.stage().Doublings())
		progress.Failure = &pb.Failure{Replication: p.failure.GetReplication(), Message: fmt.Sprintf(
			"as a pilot for warmup: auto, which had found no steady state short of a horizon of %.6g, %s", horizon, p.failure.GetMessage())}
	}
	return progress
}

// behind reports whether a running point's progress comes before another.
func behind(p, other *pb.Progress) bool {
	if stage, otherStage := warmup.StageOf(p.GetWindow()), warmup.StageOf(other.GetWindow()); stage != otherStage {
		return stage < otherStage
	}
	return p.GetReplications() < other.GetReplications() || p.GetStanding().GetRound() < other.GetStanding().GetRound()
}

// fitsLayout reports whether a search names only metrics that there are.
func fitsLayout(s *pb.Search, layout *pb.Layout) bool {
	named := slices.Concat(s.GetMetrics(), s.GetLevels(), s.GetBacklogs())
	return s == nil || len(named) > 0 && int(slices.Max(named)) < len(layout.GetMetrics())
}

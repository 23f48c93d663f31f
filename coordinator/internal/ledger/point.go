package ledger

import (
	"cmp"
	"slices"
	"sort"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// keptAhead is how many spans beyond the prefix a checkpoint carries. The
// longest few hold what piles up behind a straggler. The rest are about a batch
// each, and keeping them would make the log grow with the number of workers.
const keptAhead = 2

// A point pools one point's batches. It decides only on a complete prefix of
// replications: pooling whichever finish first would favour the short ones.
type point struct {
	goal  *pb.Goal
	state pb.PointState
	// prefix starts at 0, or where a shard does, and while the point runs it ends below look,
	// or at it until a round of its race is judged.
	prefix span
	look   uint64
	// stored is the length of the prefix at the last checkpoint.
	stored uint64
	// ahead is ascending and disjoint, and does not touch the prefix. No span
	// in it crosses the look, or a mark beyond the look.
	ahead []span
	// failure is the lowest failing replication known, or nil.
	failure *pb.Failure
	// looks is kept for reports, if remembers is set.
	looks     []*pb.Look
	remembers bool
	// earlier holds another study's spans that end beyond the look.
	earlier []span
	// prefixes holds the prefix as it was at past looks, in at most prefixRoom bytes.
	prefixes   []*pb.Batch
	prefixRoom int
	// search gives the stage that all of the above belongs to.
	search search
	racer  racer
}

func newPoint(first uint64, goal *pb.Goal) *point {
	return &point{goal: goal, state: pb.PointState_POINT_STATE_RUNNING, prefix: span{first: first, end: first}, look: stats.FirstLook(goal)}
}

func (p *point) resume(layout *pb.Layout, progress *pb.Progress) error {
	if p.seeking() {
		return nil
	}
	p.look, p.failure, p.looks = progress.GetNextLook(), progress.GetFailure(), slices.Clip(progress.GetLooks())
	spans, err := decodeProgress(layout, progress)
	for _, s := range spans {
		s.stage = p.stage()
		p.pool(s)
	}
	p.prefix.reused, p.prefixes = progress.GetReused(), slices.Clip(progress.GetPrefixes())
	return err
}

// reach returns where a span that begins at first must end at the latest: at
// the look, or beyond it at the next count that a later look could fall on.
func (p *point) reach(first uint64) uint64 {
	if first < p.look {
		return p.look
	}
	if p.racing() {
		return p.racer.race.CountAfter(p.racer.index, first)
	}
	return min(stats.NextLook(p.goal, first), limit(p.goal))
}

// after returns the index of the first span ahead that ends beyond n.
func (p *point) after(n uint64) int {
	return sort.Search(len(p.ahead), func(i int) bool { return p.ahead[i].end > n })
}

func (p *point) gap(from uint64) (first, end uint64) {
	first = max(from, p.prefix.end)
	i := p.after(first)
	for ; i < len(p.ahead) && p.ahead[i].first <= first; i++ {
		first = p.ahead[i].end
	}
	end = p.reach(first)
	if i < len(p.ahead) {
		end = min(end, p.ahead[i].first)
	}
	if p.failure != nil {
		end = min(end, p.failure.GetReplication())
	}
	if first >= p.look && p.awaitsEarlier(first) {
		end = first
	}
	return first, max(first, end)
}

// pool takes in a span, if all of it is open.
func (p *point) pool(s span) bool {
	inserted := p.insert(s)
	if inserted {
		p.advance()
	}
	return inserted
}

// insert puts a span ahead of the prefix, if all of it is open.
func (p *point) insert(s span) bool {
	if first, end := p.gap(s.first); s.stage != p.stage() || first != s.first || s.end > end {
		return false
	}
	i := p.after(s.first)
	p.ahead = slices.Insert(p.ahead, i, s)
	p.join(i)
	p.join(i - 1)
	return true
}

// join makes one span of those at i and i+1, if they touch and no look can part them.
func (p *point) join(i int) {
	if i < 0 || i+1 >= len(p.ahead) {
		return
	}
	if s, next := &p.ahead[i], p.ahead[i+1]; s.end == next.first && next.end <= p.reach(s.first) {
		s.extend(next)
		p.ahead = slices.Delete(p.ahead, i+1, i+2)
	}
}

// fail notes a failure, unless that replication is done or a lower one has failed.
func (p *point) fail(failure *pb.Failure) bool {
	if first, end := p.gap(failure.GetReplication()); first != failure.GetReplication() || first == end {
		return false
	}
	p.failure = failure
	p.ahead = p.ahead[:p.after(failure.GetReplication())]
	p.advance()
	return true
}

// advance grows the prefix as far as it goes, judging at each look on the way.
func (p *point) advance() {
	for p.reachLook() {
		if p.seeking() {
			p.judgeRound()
			continue
		}
		if warmup.Unstable(p.search.window) {
			p.state = pb.PointState_POINT_STATE_NOT_MET
			return
		}
		if p.racing() {
			if !p.passRound() {
				return
			}
			continue
		}
		p.remember()
		verdict := stats.Look(p.goal, p.prefix.end, p.prefix.summaries)
		p.state = verdict.State
		if p.state != pb.PointState_POINT_STATE_RUNNING {
			return
		}
		p.keepPrefix()
		// A known sd, or the end of a race, can put a look inside a span that ran ahead.
		p.look = verdict.Next
		p.ahead = slices.DeleteFunc(p.ahead, func(s span) bool { return s.first < p.look && p.look < s.end })
	}
	if p.failure != nil && p.failure.GetReplication() == p.prefix.end {
		p.state = pb.PointState_POINT_STATE_FAILED
	}
}

// reachLook grows the prefix towards the look, and reports whether it is there.
func (p *point) reachLook() bool {
	p.recall()
	for p.prefix.end < p.look && len(p.ahead) > 0 && p.ahead[0].first == p.prefix.end {
		p.prefix.extend(p.ahead[0])
		p.ahead = slices.Delete(p.ahead, 0, 1)
	}
	return p.prefix.end >= p.look
}

func (p *point) remember() {
	if !p.remembers || p.goal.GetReplications() > 0 {
		return
	}
	look := &pb.Look{Replications: p.prefix.end}
	for _, target := range p.goal.GetTargets() {
		a := stats.EstimatorOf(target, p.prefix.summaries).Assess(p.goal, target)
		look.HalfWidths, look.Wanted = append(look.HalfWidths, a.HalfWidth), append(look.Wanted, a.Wanted)
	}
	p.looks = append(p.looks, look)
}

// progress returns the point as it is stored, less what is ahead of the prefix.
func (p *point) progress(index int) *pb.Progress {
	if p.seeking() {
		return p.seekingProgress(index)
	}
	progress := &pb.Progress{Point: uint32(index), State: p.state, First: p.prefix.first, Replications: p.prefix.count(), Window: p.search.window}
	progress.Prefixes, progress.Standing = slices.Clip(p.prefixes), p.racer.standing
	if p.state == pb.PointState_POINT_STATE_FAILED {
		progress.Failure = p.failure
		if p.prefix.count() > 0 {
			progress.Prefixes = append(progress.Prefixes, p.prefix.batch())
		}
		return progress
	}
	progress.Reused = p.prefix.reused
	progress.Summaries, progress.Ignored, progress.Looks = p.prefix.encode(), p.prefix.ignored, slices.Clip(p.looks)
	if p.state != pb.PointState_POINT_STATE_RUNNING {
		return progress
	}
	progress.NextLook, progress.Failure = p.look, p.failure
	return progress
}

// checkpoint returns a running point's progress. While the prefix moves, what is
// ahead is about to join it and is not worth storing. It then asks to be called
// again, in case the prefix has stalled by then.
func (p *point) checkpoint(index int) (progress *pb.Progress, again bool) {
	progress = p.progress(index)
	if p.seeking() {
		return progress, false
	}
	if moved := p.prefix.count() > p.stored; moved {
		p.stored = p.prefix.count()
		return progress, len(p.ahead) > 0
	}
	kept := slices.SortedStableFunc(slices.Values(p.ahead), func(a, b span) int { return cmp.Compare(b.count(), a.count()) })
	kept = kept[:min(len(kept), keptAhead)]
	slices.SortFunc(kept, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	for _, s := range kept {
		progress.Ahead = append(progress.Ahead, &pb.Batch{Point: uint32(index), First: s.first, Count: s.count(), Summaries: s.encode(), Ignored: s.ignored})
	}
	return progress, false
}

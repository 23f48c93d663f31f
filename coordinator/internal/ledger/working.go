package ledger

import (
	"fmt"
	"maps"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// mostRemembering is the most points that a study may have and keep their looks.
const mostRemembering = 200

// A WorkingCopy is the leader's working copy of one study. Its methods know a
// replication by its position (see warmup.Stage), and take only the present stage's.
type WorkingCopy struct {
	plan  *pb.Plan
	shard *pb.Shard
	// open holds the points that have begun and not ended.
	open map[int]*point
	// ended marks the points that want nothing more.
	ended   []bool
	running int
	// changed holds the points that the next checkpoint must carry: the final
	// progress of one that has ended, or nil for one that is open.
	changed map[int]*pb.Progress
	contest contest
}

// NewWorkingCopy resumes a study from what is committed.
func NewWorkingCopy(s *Study) (*WorkingCopy, error) {
	w := &WorkingCopy{
		plan: s.Plan, shard: s.Source.GetOverrides().GetShard(), open: map[int]*point{}, ended: make([]bool, len(s.Points)),
		running: len(s.Points) - s.Ended, changed: map[int]*pb.Progress{}, contest: newContest(s),
	}
	for i, progress := range s.Points {
		first, goal := s.Share(i)
		if goal == nil && progress == nil {
			w.end(&pb.Progress{Point: uint32(i), State: pb.PointState_POINT_STATE_ELSEWHERE})
			continue
		}
		if progress == nil && first >= warmup.Pilots && s.Plan.GetPoints()[i].GetSearch().GetUnstable() {
			w.point(i).advance() // The shard has none of the few replications that are run.
			w.settle(i)
			continue
		}
		w.ended[i] = ended(progress)
		if progress == nil || w.ended[i] {
			continue
		}
		p := w.newPoint(i, progress.GetWindow())
		if err := p.resume(s.Layout(i), progress); err != nil {
			return nil, fmt.Errorf("study %s, point %d: %w", s.Head.GetId(), i, err)
		}
		w.begin(i, p)
	}
	w.catchUp(s.Points)
	w.inherit()
	w.judgeRounds()
	return w, nil
}

// Points returns how many points the study has.
func (w *WorkingCopy) Points() int { return len(w.ended) }

// Metrics returns how many metrics a point has.
func (w *WorkingCopy) Metrics(point int) int { return len(layoutOf(w.plan, point).GetMetrics()) }

// Ended reports whether a point wants nothing more.
func (w *WorkingCopy) Ended(point int) bool { return w.ended[point] }

// Done reports whether every point has ended.
func (w *WorkingCopy) Done() bool { return w.running == 0 }

// Look returns the count at which a running point is next judged. All the
// replications below it are needed, unless one fails.
func (w *WorkingCopy) Look(point int) uint64 {
	p := w.point(point)
	return p.stage().Position(p.look)
}

// Gap returns the first run of replications at or after from that is still
// open and that one batch may cover. It is empty when there is none.
func (w *WorkingCopy) Gap(point int, from uint64) (first, end uint64) {
	if w.ended[point] {
		return 0, 0
	}
	p := w.point(point)
	base := p.stage().Position(0)
	stage, index := warmup.Split(max(from, base))
	if stage != p.stage() {
		return from, from
	}
	first, end = p.gap(index)
	return base + first, base + end
}

func (w *WorkingCopy) begin(i int, p *point) {
	p.remembers = len(w.ended) <= mostRemembering
	p.prefixRoom = min(pointPrefixBytes, studyPrefixBytes/len(w.ended))
	w.open[i] = p
}

// point returns a running point, beginning it if need be.
func (w *WorkingCopy) point(i int) *point {
	p := w.open[i]
	if p == nil {
		p = w.newPoint(i, nil)
		w.begin(i, p)
	}
	return p
}

// Pool adds a batch's summaries, and reports whether it did. A batch that
// overlaps what is done, or is no longer needed, changes nothing. One that
// cannot be right is an error.
func (w *WorkingCopy) Pool(batch *pb.Batch) (bool, error) {
	i := int(batch.GetPoint())
	if i >= len(w.ended) {
		return false, fmt.Errorf("point %d is not in a study of %d points", i, len(w.ended))
	}
	s, err := decodeSpan(layoutOf(w.plan, i), batch)
	if err != nil {
		return false, fmt.Errorf("point %d, replications from %d: %w", i, batch.GetFirst(), err)
	}
	if w.ended[i] || !w.point(i).pool(s) {
		return false, nil
	}
	// Pilots are not stored, so only the end of their round is news.
	if p := w.open[i]; !s.stage.Pilot() || p.stage() != s.stage || p.state != pb.PointState_POINT_STATE_RUNNING {
		w.settle(i)
	}
	w.judgeRounds()
	return true, nil
}

// Fail notes a replication that failed. Its point fails once every lower one is
// pooled, unless a look stops it first, so the outcome does not depend on the
// order in which batches finish.
func (w *WorkingCopy) Fail(point int, failure *pb.Failure) {
	stage, index := warmup.Split(failure.GetReplication())
	if w.ended[point] || w.point(point).stage() != stage {
		return
	}
	if w.point(point).fail(&pb.Failure{Replication: index, Message: failure.GetMessage()}) {
		w.settle(point)
		w.judgeRounds()
	}
}

func (w *WorkingCopy) settle(i int) {
	w.changed[i] = nil
	if p := w.open[i]; p.state != pb.PointState_POINT_STATE_RUNNING {
		w.end(p.progress(i))
	}
}

func (w *WorkingCopy) end(final *pb.Progress) {
	i := int(final.GetPoint())
	w.changed[i], w.ended[i] = final, true
	w.running--
	delete(w.open, i)
}

// Changes returns the progress of each point that has moved since the last call.
func (w *WorkingCopy) Changes() []*pb.Progress {
	var changes []*pb.Progress
	for _, i := range slices.Sorted(maps.Keys(w.changed)) {
		progress := w.changed[i]
		again := false
		if progress == nil {
			progress, again = w.open[i].checkpoint(i)
		}
		changes = append(changes, progress)
		if !again {
			delete(w.changed, i)
		}
	}
	return changes
}

// Summaries decodes a point's pooled summaries.
func Summaries(encoded []*pb.Summary) ([]*stats.Summary, error) {
	summaries := make([]*stats.Summary, len(encoded))
	for i, e := range encoded {
		var err error
		if summaries[i], err = stats.FromProto(e); err != nil {
			return nil, fmt.Errorf("summary %d: %w", i, err)
		}
	}
	return summaries, nil
}

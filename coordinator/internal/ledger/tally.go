package ledger

import (
	"fmt"
	"maps"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// mostRemembering is the most points that a study may have and keep their looks.
const mostRemembering = 200

// A Tally is the leader's working copy of one study.
type Tally struct {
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
}

// NewTally resumes a study from what is committed.
func NewTally(s *Study) (*Tally, error) {
	t := &Tally{
		plan: s.Plan, shard: s.Source.GetOverrides().GetShard(), open: map[int]*point{}, ended: make([]bool, len(s.Points)),
		running: len(s.Points) - s.Ended, changed: map[int]*pb.Progress{},
	}
	for i, progress := range s.Points {
		first, goal := s.Share(i)
		if goal == nil && progress == nil {
			t.end(&pb.Progress{Point: uint32(i), State: pb.PointState_POINT_STATE_ELSEWHERE})
			continue
		}
		if t.ended[i] = ended(progress); progress == nil || t.ended[i] {
			continue
		}
		p := newPoint(first, goal)
		if err := p.resume(s.Layout(i), progress); err != nil {
			return nil, fmt.Errorf("study %s, point %d: %w", s.Head.GetId(), i, err)
		}
		t.begin(i, p)
	}
	return t, nil
}

// Points returns how many points the study has.
func (t *Tally) Points() int { return len(t.ended) }

// Metrics returns how many metrics a point has.
func (t *Tally) Metrics(point int) int { return len(layoutOf(t.plan, point).GetMetrics()) }

// Ended reports whether a point wants nothing more.
func (t *Tally) Ended(point int) bool { return t.ended[point] }

// Done reports whether every point has ended.
func (t *Tally) Done() bool { return t.running == 0 }

// Look returns the count at which a running point is next judged. All the
// replications below it are needed, unless one fails.
func (t *Tally) Look(point int) uint64 { return t.point(point).look }

// Gap returns the first run of replications at or after from that is still
// open and that one batch may cover. It is empty when there is none.
func (t *Tally) Gap(point int, from uint64) (first, end uint64) {
	if t.ended[point] {
		return 0, 0
	}
	return t.point(point).gap(from)
}

func (t *Tally) begin(i int, p *point) {
	p.remembers = len(t.ended) <= mostRemembering
	t.open[i] = p
}

// point returns a running point, beginning it if need be.
func (t *Tally) point(i int) *point {
	p := t.open[i]
	if p == nil {
		p = newPoint(shareOf(t.shard, i, layoutOf(t.plan, i).GetGoal()))
		t.begin(i, p)
	}
	return p
}

// Pool adds a batch's summaries, and reports whether it did. A batch that
// overlaps what is done, or is no longer needed, changes nothing. One that
// cannot be right is an error.
func (t *Tally) Pool(batch *pb.Batch) (bool, error) {
	i := int(batch.GetPoint())
	if i >= len(t.ended) {
		return false, fmt.Errorf("point %d is not in a study of %d points", i, len(t.ended))
	}
	s, err := decodeSpan(layoutOf(t.plan, i), batch)
	if err != nil {
		return false, fmt.Errorf("point %d, replications from %d: %w", i, batch.GetFirst(), err)
	}
	pooled := !t.ended[i] && t.point(i).pool(s)
	if pooled {
		t.settle(i)
	}
	return pooled, nil
}

// Fail notes a replication that failed. Its point fails once every lower one is
// pooled, unless a look stops it first, so the outcome does not depend on the
// order in which batches finish.
func (t *Tally) Fail(point int, failure *pb.Failure) {
	if !t.ended[point] && t.point(point).fail(failure) {
		t.settle(point)
	}
}

func (t *Tally) settle(i int) {
	t.changed[i] = nil
	if p := t.open[i]; p.state != pb.PointState_POINT_STATE_RUNNING {
		t.end(p.progress(i))
	}
}

func (t *Tally) end(final *pb.Progress) {
	i := int(final.GetPoint())
	t.changed[i], t.ended[i] = final, true
	t.running--
	delete(t.open, i)
}

// Changes returns the progress of each point that has moved since the last call.
func (t *Tally) Changes() []*pb.Progress {
	var changes []*pb.Progress
	for _, i := range slices.Sorted(maps.Keys(t.changed)) {
		progress := t.changed[i]
		again := false
		if progress == nil {
			progress, again = t.open[i].checkpoint(i)
		}
		if changes = append(changes, progress); !again {
			delete(t.changed, i)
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

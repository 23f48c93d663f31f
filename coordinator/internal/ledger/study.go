package ledger

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/result/shard"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Study is one study's entry in the ledger.
type Study struct {
	Head                 *pb.Study
	SourceHash, PlanHash string
	// Source, Plan and Points are nil once the study has ended. Record reads them.
	Source *pb.Source
	Plan   *pb.Plan
	// Points has an entry for each of the plan's points, nil until it has progress.
	Points []*pb.Progress
	// Ended counts the points that are no longer running.
	Ended int

	pieces       Pieces
	source, plan Content
	// files holds the hashes of the source's files.
	files []string
	// archived is nil until the study ends.
	archived *pb.EndedStudy
}

// Copy returns the study as it stands. Later commands leave the copy unchanged,
// so it can be read without the ledger, as long as its Pieces are kept.
func (s *Study) Copy() *Study {
	c := *s
	c.Points = slices.Clone(s.Points)
	return &c
}

// blobs returns the hashes of the content that the study refers to.
func (s *Study) blobs() []string { return append([]string{s.SourceHash, s.PlanHash}, s.files...) }

// begun returns the points that have progress.
func (s *Study) begun() []*pb.Progress {
	return slices.DeleteFunc(slices.Clone(s.Points), func(p *pb.Progress) bool { return p == nil })
}

// advance stores a point's progress, unless the stored one is further on. An end
// always counts: a leader that has stopped a point will not speak of it again.
func (s *Study) advance(p *pb.Progress) {
	if int(p.GetPoint()) >= len(s.Points) {
		return
	}
	if old := s.Points[p.GetPoint()]; ended(old) || !ended(p) && behind(p, old) {
		return
	}
	s.Points[p.GetPoint()] = p
	if ended(p) {
		s.Ended++
	}
}

func ended(p *pb.Progress) bool {
	return p != nil && p.GetState() != pb.PointState_POINT_STATE_RUNNING
}

// Running reports whether the study still wants work.
func (s *Study) Running() bool { return s.Head.GetState() == pb.StudyState_STUDY_STATE_RUNNING }

// Layout returns what a point measures and when it stops.
func (s *Study) Layout(point int) *pb.Layout { return layoutOf(s.Plan, point) }

// Share returns the replications of a point that the study runs, and its goal
// for them. They are all the point's, unless the study is a shard.
func (s *Study) Share(point int) (first uint64, goal *pb.Goal) {
	return shareOf(s.Source.GetOverrides().GetShard(), point, s.Layout(point).GetGoal())
}

// shareOf returns a nil goal when the share is empty.
func shareOf(part *pb.Shard, point int, whole *pb.Goal) (first uint64, goal *pb.Goal) {
	first, end := shard.Share(part, point, whole)
	switch {
	case first == end:
		return 0, nil
	case end < whole.GetReplications():
		return first, &pb.Goal{Replications: end}
	default:
		return first, whole
	}
}

func layoutOf(plan *pb.Plan, point int) *pb.Layout {
	return plan.GetLayouts()[plan.GetPoints()[point].GetLayout()]
}

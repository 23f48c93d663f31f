// Package ledger keeps the books: which studies exist, and what has been pooled
// for each point. It has no clock, network or goroutine.
//
// A Ledger is the committed state, changed only by commands from the log. A
// WorkingCopy is the leader's working copy of one study: it pools batches as they
// arrive, makes the stopping decisions, and hands back checkpoints to commit.
// Whatever a working copy held but did not commit can be computed again.
package ledger

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/result/shard"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Format is the version of the commands and snapshots that this release writes.
const Format = 1

// ErrFormat marks stored data that only a later release can read.
var ErrFormat = errors.New("written by a newer release of Croupier")

func checkFormat(format uint32) error {
	if format > Format {
		return fmt.Errorf("format %d was %w, and this one reads up to format %d; upgrade it", format, ErrFormat, Format)
	}
	return nil
}

// A Ledger is the committed state. It is not safe for concurrent use, but the
// messages and content that it holds are replaced, never changed, so a reader
// may keep them.
type Ledger struct {
	pieces  Pieces
	blobs   map[string]content
	studies map[string]*Study
}

// A Study is one study's entry in the ledger.
type Study struct {
	Head                 *pb.Study
	Source               *pb.Source
	Plan                 *pb.Plan
	SourceHash, PlanHash string
	// Points has an entry for each of the plan's points, nil until it has progress.
	Points []*pb.Progress
	// Ended counts the points that are no longer running.
	Ended int
}

// New returns an empty ledger, which keeps its bulk in pieces.
func New(pieces Pieces) *Ledger {
	return &Ledger{pieces: pieces, blobs: map[string]content{}, studies: map[string]*Study{}}
}

// Apply carries out a command. It is deterministic, and a repeat changes nothing.
func (l *Ledger) Apply(command *pb.Command) error {
	if err := checkFormat(command.GetFormat()); err != nil {
		return err
	}
	switch c := command.GetCommand().(type) {
	case *pb.Command_PutBlob:
		l.putBlob(c.PutBlob)
	case *pb.Command_CreateStudy:
		return l.create(c.CreateStudy)
	case *pb.Command_Checkpoint:
		l.checkpoint(c.Checkpoint)
	case *pb.Command_Sweep:
		l.sweep()
	case *pb.Command_BindStudy:
		return l.bind(c.BindStudy)
	case *pb.Command_CancelStudy:
		l.cancel(c.CancelStudy)
	case *pb.Command_DeleteStudy:
		delete(l.studies, c.DeleteStudy.GetId())
		l.sweep()
	default:
		return fmt.Errorf("a command was %w; upgrade this one", ErrFormat)
	}
	return nil
}

// Study returns the study with this id, or nil.
func (l *Ledger) Study(id string) *Study { return l.studies[id] }

// Studies returns every study, oldest first.
func (l *Ledger) Studies() []*Study {
	return slices.SortedFunc(maps.Values(l.studies), func(a, b *Study) int {
		return cmp.Or(cmp.Compare(a.Head.GetSubmittedMs(), b.Head.GetSubmittedMs()), cmp.Compare(a.Head.GetId(), b.Head.GetId()))
	})
}

func (l *Ledger) create(c *pb.CreateStudy) error {
	if l.studies[c.GetStudy().GetId()] != nil {
		return nil
	}
	return l.enter(c.GetStudy(), c.GetSource(), c.GetPlan())
}

func (l *Ledger) bind(b *pb.BindStudy) error {
	if s := l.studies[b.GetId()]; s != nil && s.Running() && (s.Plan.GetUnbound() || b.GetReplaces() == s.PlanHash) {
		return l.enter(s.Head, b.GetSource(), b.GetPlan())
	}
	return nil
}

// enter puts a study in the ledger, with no progress.
func (l *Ledger) enter(head *pb.Study, sourceHash, planHash string) error {
	id := head.GetId()
	s := &Study{Head: head, Source: &pb.Source{}, Plan: &pb.Plan{}, SourceHash: sourceHash, PlanHash: planHash}
	if err := errors.Join(l.decode(s.SourceHash, s.Source), l.decode(s.PlanHash, s.Plan)); err != nil {
		return fmt.Errorf("study %s: %w", id, err)
	}
	for _, file := range s.Source.GetFiles() {
		if _, ok := l.Blob(file.GetSha256()); !ok {
			return fmt.Errorf("study %s: its file %q is not stored", id, file.GetPath())
		}
	}
	s.Points = make([]*pb.Progress, len(s.Plan.GetPoints()))
	l.studies[id] = s
	return nil
}

func (l *Ledger) checkpoint(c *pb.Checkpoint) {
	s := l.studies[c.GetId()]
	if s == nil || !s.Running() || s.Plan.GetUnbound() {
		return
	}
	for _, p := range c.GetPoints() {
		s.advance(p)
	}
	s.Head = proto.CloneOf(s.Head)
	s.Head.UpdatedMs = max(s.Head.UpdatedMs, c.GetTimeMs())
	s.Head.Workers = max(s.Head.Workers, c.GetWorkers())
	for _, warning := range c.GetWarnings() {
		if !slices.ContainsFunc(s.Head.Warnings, func(w *pb.Warning) bool { return proto.Equal(w, warning) }) {
			s.Head.Warnings = append(s.Head.Warnings, warning)
		}
	}
	if s.Ended == len(s.Points) {
		s.Head.State = pb.StudyState_STUDY_STATE_DONE
	}
}

func (l *Ledger) cancel(c *pb.CancelStudy) {
	if s := l.studies[c.GetId()]; s != nil && s.Running() {
		s.Head = proto.CloneOf(s.Head)
		s.Head.State, s.Head.UpdatedMs = pb.StudyState_STUDY_STATE_CANCELLED, max(s.Head.UpdatedMs, c.GetTimeMs())
		if s.Head.Error = c.GetError(); s.Head.Error != "" {
			s.Head.State = pb.StudyState_STUDY_STATE_REFUSED
		}
	}
}

// advance stores a point's progress, unless the stored one is further on.
func (s *Study) advance(p *pb.Progress) {
	if int(p.GetPoint()) >= len(s.Points) {
		return
	}
	if old := s.Points[p.GetPoint()]; ended(old) || p.GetReplications() < old.GetReplications() {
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

// Record returns the study as it stands. Later commands leave it unchanged.
func (s *Study) Record() *pb.Record {
	points := slices.Clone(s.Points)
	for i, p := range points {
		if p == nil {
			points[i] = &pb.Progress{Point: uint32(i), State: pb.PointState_POINT_STATE_RUNNING}
		}
	}
	return &pb.Record{Study: s.Head, Source: s.Source, Plan: s.Plan, Points: points}
}

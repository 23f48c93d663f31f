// Package ledger keeps the books: which studies exist, and what has been pooled
// for each point. It has no clock, network or goroutine.
//
// A Ledger is the committed state, changed only by commands from the log. A
// WorkingCopy is the leader's working copy of one study: it pools batches as they
// arrive, makes the stopping decisions, and hands back checkpoints to commit.
// Whatever a working copy held but did not commit can be computed again.
//
// Only running studies are in memory. Files, and the progress of studies that
// have ended, are in Pieces.
package ledger

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Format is the version of the commands and backups that this release writes.
const Format = 1

// ErrFormat marks stored data that only a later release can read.
var ErrFormat = errors.New("written by a newer release of Croupier")

func checkFormat(format, latest uint32) error {
	if format > latest {
		return fmt.Errorf("format %d was %w, and this one reads up to format %d; upgrade it", format, ErrFormat, latest)
	}
	return nil
}

// A Ledger is the committed state. It is not safe for concurrent use, but the
// messages and content that it holds are replaced, never changed, so a reader
// may keep them.
type Ledger struct {
	pieces  Pieces
	blobs   map[string]Content
	studies map[string]*Study
	// foreign marks a ledger that is being read from a backup. Each study is
	// verified while it is still in memory.
	foreign bool
	// brief marks a ledger that archives nothing.
	brief bool
}

// New returns an empty ledger, which keeps its bulk in pieces.
func New(pieces Pieces) *Ledger {
	return &Ledger{pieces: pieces, blobs: map[string]Content{}, studies: map[string]*Study{}}
}

// NewBrief returns a ledger for the life of one study. It leaves the study in
// memory when it ends, as pieces would only be a second copy.
func NewBrief(pieces Pieces) *Ledger {
	l := New(pieces)
	l.brief = true
	return l
}

// Apply carries out a command. It is deterministic, and a repeat changes nothing.
func (l *Ledger) Apply(command *pb.Command) error {
	if err := checkFormat(command.GetFormat(), Format); err != nil {
		return err
	}
	switch c := command.GetCommand().(type) {
	case *pb.Command_PutBlob:
		return l.putBlob(c.PutBlob)
	case *pb.Command_CreateStudy:
		return l.create(c.CreateStudy)
	case *pb.Command_Checkpoint:
		return l.checkpoint(c.Checkpoint)
	case *pb.Command_Sweep:
		l.sweep()
	case *pb.Command_BindStudy:
		return l.bind(c.BindStudy)
	case *pb.Command_CancelStudy:
		return l.cancel(c.CancelStudy)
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
	s := l.newStudy(head, sourceHash, planHash)
	s.Source, s.Plan = &pb.Source{}, &pb.Plan{}
	if err := errors.Join(l.decode(s.SourceHash, s.Source), l.decode(s.PlanHash, s.Plan)); err != nil {
		return fmt.Errorf("study %s: %w", id, err)
	}
	for _, file := range s.Source.GetFiles() {
		if _, ok := l.Content(file.GetSha256()); !ok {
			return fmt.Errorf("study %s: its file %q is not stored", id, file.GetPath())
		}
		s.files = append(s.files, file.GetSha256())
	}
	s.Points = make([]*pb.Progress, len(s.Plan.GetPoints()))
	l.studies[id] = s
	return nil
}

func (l *Ledger) newStudy(head *pb.Study, sourceHash, planHash string) *Study {
	return &Study{Head: head, SourceHash: sourceHash, PlanHash: planHash, pieces: l.pieces, source: l.blobs[sourceHash], plan: l.blobs[planHash]}
}

func (l *Ledger) checkpoint(c *pb.Checkpoint) error {
	s := l.studies[c.GetId()]
	if s == nil || !s.Running() || s.Plan.GetUnbound() {
		return nil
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
	if s.Ended < len(s.Points) {
		return nil
	}
	s.Head.State = pb.StudyState_STUDY_STATE_DONE
	return l.archive(s)
}

func (l *Ledger) cancel(c *pb.CancelStudy) error {
	s := l.studies[c.GetId()]
	if s == nil || !s.Running() {
		return nil
	}
	s.Head = proto.CloneOf(s.Head)
	s.Head.State, s.Head.UpdatedMs = pb.StudyState_STUDY_STATE_CANCELLED, max(s.Head.UpdatedMs, c.GetTimeMs())
	s.Head.Error, s.Head.CancelledBy = c.GetError(), c.GetBy()
	if s.Head.Error != "" {
		s.Head.State = pb.StudyState_STUDY_STATE_REFUSED
	}
	return l.archive(s)
}

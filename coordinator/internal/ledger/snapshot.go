package ledger

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// compactFormat is the version of a snapshot that refers to pieces.
const compactFormat = 2

// A Snapshot is a ledger as it stood. Later changes leave it as it was.
type Snapshot struct {
	pieces  Pieces
	blobs   map[string]Content
	studies []*Study
}

// Snapshot returns the ledger's state. It reads no pieces, and copies no progress.
func (l *Ledger) Snapshot() Snapshot {
	studies := l.Studies()
	for i, s := range studies {
		studies[i] = s.Copy()
	}
	return Snapshot{pieces: l.pieces, blobs: maps.Clone(l.blobs), studies: studies}
}

// Commands passes emit the commands that rebuild the ledger, with all its content.
func (s Snapshot) Commands(emit func(*pb.Command) error) error {
	for _, hash := range slices.Sorted(maps.Keys(s.blobs)) {
		var emitErr error
		err := s.blobs[hash].Commands(hash, s.pieces, func(command *pb.Command) error {
			emitErr = emit(command)
			return emitErr
		})
		if err == nil {
			continue
		}
		if user := userOf(s.studies, hash); user != nil && emitErr == nil {
			return fmt.Errorf("study %s: %w", user.Head.GetId(), err)
		}
		return err
	}
	for _, study := range s.studies {
		if err := study.commands(emit); err != nil {
			return err
		}
	}
	return nil
}

// commands creates the study running. The commands that follow end it again.
func (s *Study) commands(emit func(*pb.Command) error) error {
	head := proto.CloneOf(s.Head)
	head.State = pb.StudyState_STUDY_STATE_RUNNING
	if err := emit(CreateCommand(head, s.SourceHash, s.PlanHash)); err != nil {
		return err
	}
	err := s.eachPart(func(points []*pb.Progress) error {
		return emit(checkpointCommand(&pb.Checkpoint{Id: head.GetId(), Points: points, TimeMs: head.GetUpdatedMs()}))
	})
	if err != nil || !s.cutShort() {
		return err
	}
	return emit(CancelCommandBy(head.GetCancelledBy(), head.GetId(), head.GetUpdatedMs(), head.GetError()))
}

// countCommands returns how many commands would emit, without reading pieces.
func (s *Study) countCommands() int {
	n := 1 + len(s.archived.GetPieces())
	for range partition(s.begun()) {
		n++
	}
	if s.cutShort() {
		n++
	}
	return n
}

func (s *Study) cutShort() bool {
	return !s.Running() && s.Head.GetState() != pb.StudyState_STUDY_STATE_DONE
}

// WriteBackup encodes the snapshot in format 1, with all its pieces' content.
// The same state always gives the same bytes.
func (s Snapshot) WriteBackup(w io.Writer) error {
	count := 0
	for _, c := range s.blobs {
		count += max(1, len(c.Pieces))
	}
	for _, study := range s.studies {
		count += study.countCommands()
	}
	e := newEncoder(w)
	if err := e.write(&pb.SnapshotHeader{Format: Format, Commands: uint64(count)}); err != nil {
		return err
	}
	if err := s.Commands(func(command *pb.Command) error { return e.write(command) }); err != nil {
		return err
	}
	return e.finish()
}

// entries returns the snapshot in format 2.
func (s Snapshot) entries() []*pb.SnapshotEntry {
	var entries []*pb.SnapshotEntry
	for _, hash := range slices.Sorted(maps.Keys(s.blobs)) {
		c := s.blobs[hash]
		stored := &pb.StoredBlob{Sha256: hash, Size: c.Size, Arrived: c.Size - c.missing, Pieces: c.Pieces}
		entries = append(entries, &pb.SnapshotEntry{Entry: &pb.SnapshotEntry_Blob{Blob: stored}})
	}
	for _, study := range s.studies {
		if study.archived != nil {
			entries = append(entries, &pb.SnapshotEntry{Entry: &pb.SnapshotEntry_Ended{Ended: study.archived}})
			continue
		}
		// A study in memory reads no pieces, so this cannot fail.
		_ = study.commands(func(command *pb.Command) error {
			entries = append(entries, &pb.SnapshotEntry{Entry: &pb.SnapshotEntry_Command{Command: command}})
			return nil
		})
	}
	return entries
}

// Size returns about how many bytes Write writes.
func (s Snapshot) Size() int {
	size := proto.Size(&pb.SnapshotHeader{Pieces: s.Pieces()})
	for _, entry := range s.entries() {
		size += proto.Size(entry)
	}
	return size
}

// Write encodes the snapshot in format 2, which refers to pieces and reads none.
func (s Snapshot) Write(w io.Writer) error {
	entries, e := s.entries(), newEncoder(w)
	if err := e.write(&pb.SnapshotHeader{Format: compactFormat, Commands: uint64(len(entries)), Pieces: s.Pieces()}); err != nil {
		return err
	}
	if err := e.writeSum(); err != nil {
		return err
	}
	for _, entry := range entries {
		if err := e.write(entry); err != nil {
			return err
		}
	}
	return e.finish()
}

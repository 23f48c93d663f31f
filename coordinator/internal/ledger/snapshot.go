package ledger

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Snapshot is the commands that rebuild a ledger. Later changes to the
// ledger leave it as it was.
type Snapshot []*pb.Command

// Snapshot returns the ledger's state. It shares content rather than copy it.
func (l *Ledger) Snapshot() Snapshot {
	var commands Snapshot
	for _, hash := range slices.Sorted(maps.Keys(l.blobs)) {
		commands = append(commands, l.blobs[hash].commands(hash)...)
	}
	for _, s := range l.Studies() {
		// The study is created running, and the commands that follow end it again.
		head := proto.CloneOf(s.Head)
		head.State = pb.StudyState_STUDY_STATE_RUNNING
		commands = append(commands, CreateCommand(head, s.SourceHash, s.PlanHash))
		begun := slices.DeleteFunc(slices.Clone(s.Points), func(p *pb.Progress) bool { return p == nil })
		commands = append(commands, CheckpointCommands(&pb.Checkpoint{Id: head.GetId(), TimeMs: head.GetUpdatedMs()}, begun)...)
		if !s.Running() && s.Head.GetState() != pb.StudyState_STUDY_STATE_DONE {
			commands = append(commands, CancelCommand(head.GetId(), head.GetUpdatedMs(), head.GetError()))
		}
	}
	return commands
}

// Write encodes the snapshot.
func (s Snapshot) Write(w io.Writer) error {
	sum := sha256.New()
	buffered := bufio.NewWriterSize(io.MultiWriter(w, sum), blob.PieceSize)
	if _, err := protodelim.MarshalTo(buffered, &pb.SnapshotHeader{Format: Format, Commands: uint64(len(s))}); err != nil {
		return err
	}
	for _, command := range s {
		if _, err := protodelim.MarshalTo(buffered, command); err != nil {
			return err
		}
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	_, err := w.Write(sum.Sum(nil))
	return err
}

// Restore rebuilds a ledger from an encoded snapshot.
func Restore(r io.Reader, pieces Pieces) (*Ledger, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	end := max(0, len(data)-sha256.Size)
	if sum := sha256.Sum256(data[:end]); !bytes.Equal(sum[:], data[end:]) {
		return nil, errors.New("its checksum is wrong, so it is cut short, damaged, or not Croupier's; use another copy")
	}
	body, messages := bytes.NewReader(data[:end]), protodelim.UnmarshalOptions{MaxSize: int64(end)}
	var header pb.SnapshotHeader
	if err := messages.UnmarshalFrom(body, &header); err != nil {
		return nil, err
	}
	if err := checkFormat(header.GetFormat()); err != nil {
		return nil, err
	}
	l := New(pieces)
	for i := range header.GetCommands() {
		command := &pb.Command{}
		if err = messages.UnmarshalFrom(body, command); err == nil {
			err = l.Apply(command)
		}
		if err != nil {
			return nil, fmt.Errorf("entry %d of %d: %w", i+1, header.GetCommands(), err)
		}
	}
	return l, nil
}

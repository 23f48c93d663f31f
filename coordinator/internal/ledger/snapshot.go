package ledger

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// maxCommandBytes bounds what a damaged length can make Restore allocate.
const maxCommandBytes = 256 << 20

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
		// The study is created running, and its last checkpoint ends it again.
		head := proto.CloneOf(s.Head)
		head.State = pb.StudyState_STUDY_STATE_RUNNING
		commands = append(commands, CreateCommand(head, s.SourceHash, s.PlanHash))
		begun := slices.DeleteFunc(slices.Clone(s.Points), func(p *pb.Progress) bool { return p == nil })
		commands = append(commands, CheckpointCommands(&pb.Checkpoint{Id: head.GetId()}, begun)...)
	}
	return commands
}

// CreateCommand returns the command that adds a study.
func CreateCommand(head *pb.Study, sourceHash, planHash string) *pb.Command {
	create := &pb.CreateStudy{Study: head, Source: sourceHash, Plan: planHash}
	return &pb.Command{Format: Format, Command: &pb.Command_CreateStudy{CreateStudy: create}}
}

// CheckpointCommands spreads points over copies of a checkpoint, each small
// enough for a log entry.
func CheckpointCommands(base *pb.Checkpoint, points []*pb.Progress) []*pb.Command {
	var commands []*pb.Command
	for len(points) > 0 {
		n := 1
		for size := proto.Size(points[0]); n < len(points); n++ {
			if size += proto.Size(points[n]); size > blob.PieceSize {
				break
			}
		}
		checkpoint := proto.CloneOf(base)
		checkpoint.Points, points = points[:n], points[n:]
		commands = append(commands, &pb.Command{Format: Format, Command: &pb.Command_Checkpoint{Checkpoint: checkpoint}})
	}
	return commands
}

// Write encodes the snapshot.
func (s Snapshot) Write(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	if _, err := protodelim.MarshalTo(buffered, &pb.SnapshotHeader{Format: Format, Commands: uint64(len(s))}); err != nil {
		return err
	}
	for _, command := range s {
		if _, err := protodelim.MarshalTo(buffered, command); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// Restore rebuilds a ledger from an encoded snapshot.
func Restore(r io.Reader) (*Ledger, error) {
	buffered := bufio.NewReader(r)
	var header pb.SnapshotHeader
	if err := protodelim.UnmarshalFrom(buffered, &header); err != nil || header.GetFormat() == 0 {
		return nil, fmt.Errorf("it does not begin as a snapshot does")
	}
	if err := checkFormat(header.GetFormat()); err != nil {
		return nil, err
	}
	l := New()
	for i := range header.GetCommands() {
		command := &pb.Command{}
		err := protodelim.UnmarshalOptions{MaxSize: maxCommandBytes}.UnmarshalFrom(buffered, command)
		if err == nil {
			err = l.Apply(command)
		}
		if err != nil {
			return nil, fmt.Errorf("entry %d of %d: %w", i+1, header.GetCommands(), err)
		}
	}
	return l, nil
}

package ledger

import (
	"iter"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// CreateCommand returns the command that adds a study.
func CreateCommand(head *pb.Study, sourceHash, planHash string) *pb.Command {
	create := &pb.CreateStudy{Study: head, Source: sourceHash, Plan: planHash}
	return &pb.Command{Format: Format, Command: &pb.Command_CreateStudy{CreateStudy: create}}
}

// CancelCommand returns the command that cancels a study, or given a reason
// refuses it.
func CancelCommand(id string, timeMs int64, reason string) *pb.Command {
	return CancelCommandBy("", id, timeMs, reason)
}

// CancelCommandBy is CancelCommand, with who asked for it.
func CancelCommandBy(by, id string, timeMs int64, reason string) *pb.Command {
	return &pb.Command{Format: Format, Command: &pb.Command_CancelStudy{CancelStudy: &pb.CancelStudy{Id: id, TimeMs: timeMs, Error: reason, By: by}}}
}

// CheckpointCommands spreads points over copies of a checkpoint, each small
// enough for a log entry.
func CheckpointCommands(base *pb.Checkpoint, points []*pb.Progress) []*pb.Command {
	var commands []*pb.Command
	for part := range partition(points) {
		checkpoint := proto.CloneOf(base)
		checkpoint.Points = part
		commands = append(commands, checkpointCommand(checkpoint))
	}
	if len(commands) > 1 {
		carryStandings(commands[0].GetCheckpoint(), points)
	}
	return commands
}

func checkpointCommand(checkpoint *pb.Checkpoint) *pb.Command {
	return &pb.Command{Format: Format, Command: &pb.Command_Checkpoint{Checkpoint: checkpoint}}
}

// partition yields runs of points that each fit a piece, or are one point.
func partition(points []*pb.Progress) iter.Seq[[]*pb.Progress] {
	return func(yield func([]*pb.Progress) bool) {
		first, size := 0, 0
		for i, p := range points {
			n := proto.Size(p)
			if i > first && size+n > blob.PieceSize {
				if !yield(points[first:i]) {
					return
				}
				first, size = i, 0
			}
			size += n
		}
		if first < len(points) {
			yield(points[first:])
		}
	}
}

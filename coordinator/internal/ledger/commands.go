package ledger

import (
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
	return &pb.Command{Format: Format, Command: &pb.Command_CancelStudy{CancelStudy: &pb.CancelStudy{Id: id, TimeMs: timeMs, Error: reason}}}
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

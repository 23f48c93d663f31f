package study

import (
	"strings"

	"github.com/croupier-sim/croupier/internal/study/runner"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// mostSkippedBytes bounds the error of a replication that was skipped.
const mostSkippedBytes = 400

// Encode gives what came of running a batch as a coordinator takes it.
func Encode(batch *pb.Batch, done runner.Outcome) *pb.Outcome {
	outcome := &pb.Outcome{Batch: &pb.Batch{Point: batch.GetPoint(), First: batch.GetFirst(), Count: done.Count}, Width: uint32(done.Width), Values: done.Values}
	if done.Count > 0 {
		for _, summary := range done.Summaries {
			outcome.Batch.Summaries = append(outcome.Batch.Summaries, summary.Proto())
		}
		for _, key := range done.Ignored {
			outcome.Batch.Ignored = append(outcome.Batch.Ignored, validText(key))
		}
	}
	if f := done.Failure; f != nil {
		outcome.Failure = &pb.Failure{Replication: f.Replication, Message: validText(f.Err.Error())}
	}
	for _, f := range done.Skipped {
		// A lease has many batches, and its report must stay small.
		message := f.Err.Error()
		if half := mostSkippedBytes / 2; len(message) > mostSkippedBytes {
			message = message[:half] + " … " + message[len(message)-half:]
		}
		outcome.Skipped = append(outcome.Skipped, &pb.Failure{Replication: f.Replication, Message: validText(message)})
	}
	return outcome
}

// validText gives the valid UTF-8 that a message must hold.
func validText(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }

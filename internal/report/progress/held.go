package progress

import (
	"fmt"

	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Held names the point and the replications that a thread holds.
func Held(h *pb.InProgress) string {
	text := fmt.Sprintf("point %d", h.GetPoint())
	if h.GetLabel() != "" {
		text += " (" + h.GetLabel() + ")"
	}
	if h.GetCount() > 1 {
		text += fmt.Sprintf(", replications %d to %d", h.GetReplication(), h.GetReplication()+h.GetCount()-1)
	} else {
		text += fmt.Sprintf(", replication %d", h.GetReplication())
	}
	if more := int(h.GetMorePoints()); more > 0 {
		text += ", then " + words.Count(more, "more point")
	}
	return text
}

// Age says how long a thread has held its replications.
func Age(h *pb.InProgress) string {
	if h.GetSeconds() < 1 {
		return "under 1s"
	}
	return Duration(h.GetSeconds())
}

// Replay gives the command that runs the first of them alone.
func Replay(h *pb.InProgress) string {
	return fmt.Sprintf("croupier replay STUDY --point %d --replication %d", h.GetPoint(), h.GetReplication())
}

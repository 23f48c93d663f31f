package cli

import (
	"fmt"

	"github.com/croupier-sim/croupier/internal/report/progress"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// inProgressRows lists the work that has been out longest, and how to run the oldest alone.
func inProgressRows(s *pb.Status) []row {
	oldest := s.GetInProgress()
	if len(oldest) == 0 {
		return nil
	}
	var texts []string
	for _, h := range oldest {
		texts = append(texts, fmt.Sprintf("%s on %s: %s", progress.Age(h), h.GetWorker(), progress.Held(h)))
	}
	return append(labelled("in progress", texts...), row{"to replay", progress.Replay(oldest[0]) + ", with the run's --seed and --set"})
}

type inProgressView struct {
	Point       uint32  `json:"point"`
	Label       string  `json:"label"`
	Replication uint64  `json:"replication"`
	Count       uint64  `json:"count"`
	MorePoints  uint32  `json:"more_points"`
	Worker      string  `json:"worker"`
	Seconds     float64 `json:"seconds"`
}

// inProgressViews is nil when there are none, as in a list of studies.
func inProgressViews(s *pb.Status) (views []inProgressView) {
	for _, h := range s.GetInProgress() {
		views = append(views, inProgressView{h.GetPoint(), h.GetLabel(), h.GetReplication(), h.GetCount(), h.GetMorePoints(), h.GetWorker(), h.GetSeconds()})
	}
	return views
}

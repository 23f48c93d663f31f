package coordinator

import (
	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// status returns a study's committed progress, and the dealer's view of the rest.
func (t *term) status(id string) (*pb.Status, error) {
	var status *pb.Status
	if err := t.view(id, func(s *ledger.Study) { status = s.Status() }); err != nil {
		return nil, err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	outlook := t.dealer.Outlook(id)
	status.Workers, status.Waiting = uint32(t.dealer.Totals().Workers), outlook.Waiting
	// While every open point seeks its warm-up, nothing tells how long a replication will take.
	allSeek := status.PointsSeeking > 0 && status.PointsSeeking+status.PointsEnded >= status.Points
	// Nor does anything tell how many rounds a race will take.
	if outlook.Pace > 0 && !allSeek && status.PointsRacing == 0 {
		status.SecondsLeft = new(float64(status.ReplicationsExpected-status.Replications) / outlook.Pace)
	}
	return status, nil
}

// statuses returns the status of every study, oldest first.
func (t *term) statuses() (statuses []*pb.Status) {
	for _, id := range t.ids() {
		// An error means that the study has just been deleted.
		if status, err := t.status(id); err == nil {
			statuses = append(statuses, status)
		}
	}
	return statuses
}

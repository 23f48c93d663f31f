package coordinator

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// mostInProgress is how many leases a status describes.
const mostInProgress = 5

// detailedStatus adds to a study's status the work that has been out longest.
func (t *term) detailedStatus(id string) (*pb.Status, error) {
	status, err := t.status(id)
	if err != nil || status.GetStudy().GetState() != pb.StudyState_STUDY_STATE_RUNNING {
		return status, err
	}
	t.mu.Lock()
	status.InProgress = t.dealer.Oldest(id, mostInProgress, time.Now())
	t.mu.Unlock()
	return status, t.view(id, func(s *ledger.Study) {
		for _, held := range status.InProgress {
			held.Label = pointLabel(s.Plan, int(held.GetPoint()))
		}
	})
}

// pointLabel gives a point's swept parameters. The plan is nil if its study has just ended.
func pointLabel(plan *pb.Plan, point int) string {
	if point >= len(plan.GetPoints()) {
		return ""
	}
	var settings []string
	for i, value := range plan.GetPoints()[point].GetParams() {
		name := plan.GetParams()[i]
		if !slices.Contains(plan.GetSwept(), name) {
			continue
		}
		if _, isText := value.GetValue().(*pb.Value_Text); isText {
			settings = append(settings, fmt.Sprintf("%s=%.60s", name, value.GetText()))
		} else {
			settings = append(settings, fmt.Sprintf("%s=%v", name, value.GetNumber()))
		}
	}
	return strings.Join(settings, ", ")
}

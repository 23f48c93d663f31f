package ledger

import (
	"errors"
	"fmt"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Verify checks a ledger that came from outside. Once committed, a plan or
// progress that makes no sense would stop every leader in turn.
func (l *Ledger) Verify() error {
	for hash := range l.blobs {
		if data, whole := l.Blob(hash); !whole {
			delete(l.blobs, hash)
		} else if blob.Hash(data) != hash {
			return fmt.Errorf("content %s does not match its hash", hash)
		}
	}
	for id, s := range l.studies {
		if err := s.verify(); err != nil {
			return fmt.Errorf("study %s: %w", id, err)
		}
	}
	return nil
}

// VerifyPlan checks a plan that came from outside.
func VerifyPlan(plan *pb.Plan) error {
	if len(plan.GetPoints()) == 0 {
		return errors.New("the plan has no points")
	}
	for _, layout := range plan.GetLayouts() {
		for _, target := range layout.GetGoal().GetTargets() {
			if int(target.GetMetric()) >= len(layout.GetMetrics()) {
				return errors.New("a target names no metric")
			}
		}
	}
	for i, planned := range plan.GetPoints() {
		if int(planned.GetLayout()) >= len(plan.GetLayouts()) || len(planned.GetParams()) != len(plan.GetParams()) {
			return fmt.Errorf("point %d does not fit its plan", i)
		}
	}
	return nil
}

func (s *Study) verify() error {
	if err := VerifyPlan(s.Plan); err != nil {
		return err
	}
	for i, p := range s.Points {
		if p != nil && p.GetState() != pb.PointState_POINT_STATE_FAILED {
			if _, err := decodeProgress(s.Layout(i), p); err != nil {
				return fmt.Errorf("point %d: %w", i, err)
			}
		}
	}
	return nil
}

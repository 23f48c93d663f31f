package ledger

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// verify checks what is left to check of a ledger that came from outside. Once
// committed, a plan or progress that makes no sense would stop every leader in turn.
func (l *Ledger) verify() error {
	for id, s := range l.studies {
		if s.archived != nil {
			continue
		}
		if err := s.verify(); err != nil {
			return fmt.Errorf("study %s: %w", id, err)
		}
	}
	l.sweep()
	for hash, c := range l.blobs {
		sum := sha256.New()
		if err := c.Copy(sum, l.pieces); err != nil {
			return storage(err)
		}
		if hex.EncodeToString(sum.Sum(nil)) != hash {
			return fmt.Errorf("content %s does not match its hash", hash)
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
		if err := verifyLayout(layout); err != nil {
			return err
		}
	}
	for i, planned := range plan.GetPoints() {
		if int(planned.GetLayout()) >= len(plan.GetLayouts()) || len(planned.GetParams()) != len(plan.GetParams()) ||
			!fitsLayout(planned.GetSearch(), layoutOf(plan, i)) || !fitsBest(planned, plan.GetBest()) {
			return fmt.Errorf("point %d does not fit its plan", i)
		}
	}
	return nil
}

func verifyLayout(layout *pb.Layout) error {
	estimates := slices.Clip(layout.GetEstimates())
	for _, target := range layout.GetGoal().GetTargets() {
		if int(target.GetMetric()) >= len(layout.GetMetrics()) {
			return errors.New("a target names no metric")
		}
		if e := target.GetEstimate(); e != nil {
			estimates = append(estimates, e)
		}
	}
	for _, e := range estimates {
		if err := stats.VerifyEstimate(e, layout.GetMetrics()); err != nil {
			return err
		}
	}
	return stats.VerifySensitivity(layout)
}

// verifyOutline checks what Status relies on. It is cheap.
func (s *Study) verifyOutline() error {
	if part := s.Source.GetOverrides().GetShard(); part != nil && part.GetIndex() >= part.GetCount() {
		return fmt.Errorf("there is no shard %d of %d", part.GetIndex(), part.GetCount())
	}
	return VerifyPlan(s.Plan)
}

func (s *Study) verify() error {
	if err := s.verifyOutline(); err != nil {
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

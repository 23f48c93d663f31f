package study

import (
	"context"

	"github.com/croupier-sim/croupier/engine"
)

// Admit says why this process cannot run a point on so many threads, though
// another might. A point that is not valid is left for NewRunner or Bind to report.
func (s *Study) Admit(ctx context.Context, index, threads int) error {
	p, _ := s.point(index)
	for ; p != nil; p = p.against {
		if model, ok := p.model.(engine.Admitter); ok {
			if err := model.Admit(ctx, threads); err != nil {
				return err
			}
		}
	}
	return nil
}

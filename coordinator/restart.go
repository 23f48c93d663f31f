package coordinator

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/dealer"
	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// fingerprintFormat is the first format whose members honour fingerprints.
	fingerprintFormat = 2
	// restartRetry spaces the tries to start a study again.
	restartRetry = time.Second
)

type planner = func(ctx context.Context, source *pb.Source, content func(sha256 string) ([]byte, error)) (*pb.Plan, error)

// beginRestart starts a study again whose progress has other numbers than this
// build's. None of it is dealt meanwhile. The caller holds t.mu.
func (t *term) beginRestart(job dealer.Job, s *ledger.Study, how string) {
	ctx, stop := context.WithCancel(t.ctx)
	t.binding[job.ID] = stop
	t.dealer.Add(job)
	waiting := "waiting to start again, since this release has " + how
	t.dealer.Hold(job.ID, waiting)
	go func() {
		if marks, unchanged := t.unchanged(ctx, s.Plan, s.Source); unchanged {
			t.update(func(time.Time) { t.cleared[s.PlanHash] = marks })
			t.close(job.ID)
			if err := t.open(job.ID); err != nil {
				t.log.Error("could not carry a study on", "id", job.ID, "error", err)
			}
			return
		}
		for {
			err := t.restart(ctx, job.ID, s.Source, s.PlanHash, how)
			if err == nil || ctx.Err() != nil {
				return
			}
			t.update(func(time.Time) {
				if ctx.Err() == nil {
					t.dealer.Hold(job.ID, fmt.Sprintf("%s: %v", waiting, err))
				}
			})
			select {
			case <-time.After(restartRetry):
			case <-ctx.Done():
				return
			}
		}
	}()
}

// unchanged reports whether this build gives the numbers of a stored plan that
// looks outdated, and if so the marks that bear on it. A plan of the first release
// does not say whether its data files are plain, and only planning again shows that.
func (t *term) unchanged(ctx context.Context, stored *pb.Plan, source *pb.Source) (revision.Marks, bool) {
	plan, err := t.plan(ctx, source, t.content)
	marks := revision.Of(plan, source)
	return marks, err == nil && t.marks.Outdates(plan, source) == "" && marks.Differs(revision.Of(stored, source)) == ""
}

// restart replaces a study's plan, or refuses the study. An error is a reason to wait.
func (t *term) restart(ctx context.Context, id string, source *pb.Source, planHash, how string) error {
	// A member of the first release would keep the old progress, and part from the others.
	switch old, silent := t.laggards(ctx); {
	case old != "":
		return fmt.Errorf("%s runs an earlier release; upgrade it", old)
	case silent != "":
		return fmt.Errorf("%s does not answer, and may run an earlier release; start it, or remove it", silent)
	}
	var unread error
	plan, err := t.plan(ctx, source, func(hash string) ([]byte, error) {
		data, err := t.content(hash)
		unread = errors.Join(unread, err)
		return data, err
	})
	if trouble := errors.Join(ctx.Err(), unread); trouble != nil {
		return trouble
	}
	now := time.Now().UnixMilli()
	if err != nil {
		t.log.Info("study refused", "id", id, "error", err)
		return t.end(id, ledger.CancelCommand(id, now, fmt.Sprintf("the study had to start again, since this release has %s, and is now refused: %v", how, err)))
	}
	if t.marks.Outdates(plan, source) != "" {
		return errors.New("its new plan does not have this coordinator's fingerprint")
	}
	// The warning goes first, so that no study starts again without it.
	warning := &pb.Warning{Code: revision.Restarted, Message: fmt.Sprintf("the study was started again and its earlier progress dropped, since this release has %s", how)}
	checkpoint := &pb.Checkpoint{Id: id, TimeMs: now, Warnings: []*pb.Warning{warning}}
	if err := t.commit(&pb.Command{Format: ledger.Format, Command: &pb.Command_Checkpoint{Checkpoint: checkpoint}}); err != nil {
		return err
	}
	t.log.Warn("starting a study again", "id", id, "reason", "this release has "+how)
	return t.replan(id, source, plan, planHash)
}

// laggards names a member that ignores fingerprints, and one that does not
// answer. Either is "" if there is none.
func (t *term) laggards(ctx context.Context) (old, silent string) {
	if t.upgraded.Load() {
		return "", ""
	}
	for _, member := range t.store.Members(ctx) {
		if !member.GetReachable() {
			silent = member.GetAddress()
		} else if member.GetFormat() < fingerprintFormat {
			old = member.GetAddress()
		}
	}
	t.upgraded.Store(old == "" && silent == "")
	return old, silent
}

// guardPlan refuses a study with corrected numbers while a member of the first
// release is seen, since that one could lead, and pool its own workers' numbers.
func (c *Coordinator) guardPlan(plan planner) planner {
	return func(ctx context.Context, source *pb.Source, content func(string) ([]byte, error)) (*pb.Plan, error) {
		planned, err := plan(ctx, source, content)
		if t, how := c.present(), revision.Of(planned, source).Corrected(); err == nil && t != nil && how != "" {
			if old, _ := t.laggards(ctx); old != "" {
				return nil, fmt.Errorf("%s: this release has %s, and the member %s runs an earlier one; upgrade it, and submit again", source.GetFileName(), how, old)
			}
		}
		return planned, err
	}
}

package coordinator

import (
	"context"
	"errors"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/dealer"
	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// beginBinding has a worker validate a study of a kind that the leader cannot
// run, and learn its metrics. The caller holds t.mu.
func (t *term) beginBinding(job dealer.Job, source *pb.Source) {
	ctx, stop := context.WithCancel(t.ctx)
	t.binding[job.ID] = stop
	t.dealer.Add(job)
	go func() {
		e := errands{t, job.ID}
		report, err := e.await(ctx, e.send(&pb.Lease{Bind: true}), func(string) error { return nil })
		if ctx.Err() != nil {
			return
		}
		forget := t.keepFaults(job.ID)
		defer forget()
		binding := report.GetBinding()
		if err == nil && binding.GetError() != "" {
			err = errors.New(binding.GetError())
		}
		if err == nil {
			err = t.bind(job.ID, source, binding)
		}
		// After a failed commit the term is over, and the next one begins again.
		if err != nil && t.ctx.Err() == nil {
			t.log.Info("study refused", "id", job.ID, "error", err)
			_ = t.end(job.ID, ledger.CancelCommand(job.ID, time.Now().UnixMilli(), err.Error()))
		}
	}()
}

// bind commits what a worker learnt, and starts dealing the study.
func (t *term) bind(id string, source *pb.Source, binding *pb.Binding) error {
	if err := ledger.VerifyPlan(binding.GetPlan()); err != nil {
		return err
	}
	if binding.GetPlan().GetUnbound() {
		return errors.New("a worker bound the study to a plan that is still unbound")
	}
	source = proto.CloneOf(source)
	source.Learnt = binding.GetLearnt()
	plan, err := t.carryEarlier(id, binding.GetPlan(), source)
	if err != nil {
		return err
	}
	return t.replan(id, source, plan, "", binding.GetOutcomes()...)
}

// replan commits a study's new plan, in place of an unbound one or of the one
// whose hash is replaces, and deals the study from its beginning.
func (t *term) replan(id string, source *pb.Source, plan *pb.Plan, replaces string, known ...*pb.Outcome) error {
	bound := &submission{source: source, contents: map[string][]byte{}}
	sourceHash, sourceErr := bound.keep(bound.source)
	planHash, planErr := bound.keep(plan)
	if err := errors.Join(sourceErr, planErr); err != nil {
		return err
	}
	command := &pb.Command_BindStudy{BindStudy: &pb.BindStudy{Id: id, Source: sourceHash, Plan: planHash, Replaces: replaces}}
	if err := t.create(bound.contents, &pb.Command{Format: ledger.Format, Command: command}); err != nil {
		return err
	}
	t.close(id)
	// No worker can offer the known outcomes to the next leader, so they do not wait for a tick.
	defer t.save()
	return t.open(id, known...)
}

package worker

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/engine"
	_ "github.com/croupier-sim/croupier/engine/model" // Registers the built-in kinds.
	"github.com/croupier-sim/croupier/internal/revision"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// keepRunner is how long an idle thread keeps its last runner.
const keepRunner = 5 * time.Second

// A thread runs one lease at a time. It keeps its runner from one batch to the
// next, since they are mostly of the same point.
type thread struct {
	*crew
	// unchecked is that of the job in hand.
	unchecked revision.Marks

	runner *study.StageRunner
	source string
	point  uint32
}

func (t *thread) run(ctx context.Context, jobs <-chan *job) {
	defer t.dropRunner()
	idle := time.NewTimer(keepRunner)
	defer idle.Stop()
	for {
		select {
		case j := <-jobs:
			t.serve(j)
			idle.Reset(keepRunner)
		case <-idle.C:
			t.dropRunner()
		case <-ctx.Done():
			return
		}
	}
}

func (t *thread) serve(j *job) {
	lock := t.exclusive.RLocker()
	if j.lease.GetExclusive() {
		lock = &t.exclusive
	}
	lock.Lock()
	defer lock.Unlock()
	report := &pb.Report{}
	if j.ctx.Err() == nil && t.stay.Err() == nil {
		t.unchecked = j.unchecked
		report = t.do(j.ctx, t.work, j.lease)
	}
	t.config.Monitor.count(report)
	t.held.finish(j, report)
}

// do runs a lease's batches until they are done, its budget is spent or ctx
// ends. Other leases may want the same study, so fetching it lasts as long as
// the worker does.
func (t *thread) do(ctx, work context.Context, lease *pb.Lease) *pb.Report {
	report := &pb.Report{Lease: lease.GetId()}
	loaded, err := t.studies.get(work, t.download, lease.GetSource())
	if err == nil {
		err = t.permit(work, loaded)
	}
	if err != nil {
		return t.refuse(work, report, err)
	}
	if lease.GetBind() {
		if t.admit(ctx, loaded, 0, report) {
			report.Binding = loaded.Bind(ctx)
		}
		return report
	}
	begun, room := time.Now(), int(lease.GetValues())
	spent := func() bool { return time.Since(begun).Milliseconds() >= lease.GetBudgetMs() || t.stay.Err() != nil }
	for i, batch := range lease.GetBatches() {
		if ctx.Err() != nil || i > 0 && spent() {
			break
		}
		start := time.Now()
		if t.runner == nil || t.source != lease.GetSource() || t.point != batch.GetPoint() || !t.runner.Covers(batch.GetFirst()) {
			t.dropRunner()
			if !t.admit(ctx, loaded, int(batch.GetPoint()), report) {
				break
			}
			if t.runner, err = loaded.NewStageRunner(int(batch.GetPoint()), batch.GetFirst()); err != nil {
				return t.refuse(work, report, err)
			}
			t.source, t.point = lease.GetSource(), batch.GetPoint()
		}
		t.runner.Keep = room
		outcome := study.Encode(batch, t.runner.Run(ctx, batch.GetFirst(), batch.GetCount(), spent))
		room -= len(outcome.Values)
		outcome.Nanoseconds = time.Since(start).Nanoseconds()
		report.Outcomes = append(report.Outcomes, outcome)
	}
	return report
}

// permit holds the worker to its own kinds and numbers, whatever a coordinator sends it.
func (t *thread) permit(ctx context.Context, s *study.Study) error {
	kind := s.Kind()
	if why, withheld := t.config.Withheld[kind]; withheld {
		return fmt.Errorf("this worker does not run the kind %q: %s", kind, why)
	}
	if _, known := engine.Lookup(kind); !known {
		return fmt.Errorf("this worker does not have the kind %q", kind)
	}
	if t.unchecked == nil {
		return nil
	}
	marks := s.Bearing(t.unchecked)
	if _, reads := marks[revision.Data]; reads {
		// Only the plan knows whether the files are plain tables, which every release reads alike.
		plan, err := s.Plan(ctx)
		if err != nil {
			return err
		}
		if _, bears := revision.Of(plan, s.Bundle().Source)[revision.Data]; !bears {
			delete(marks, revision.Data)
		}
	}
	if how := marks.Corrected(); how != "" {
		return fmt.Errorf("this worker is of a later release than the leader, and has %s; upgrade the coordinators", how)
	}
	return nil
}

// admit says whether this machine can run a point. If not, the report is given
// the reason, unless that is only that the lease's ctx has ended.
func (t *thread) admit(ctx context.Context, s *study.Study, point int, report *pb.Report) bool {
	err := s.Admit(ctx, point, t.config.Threads)
	if err != nil && ctx.Err() == nil {
		t.refuse(ctx, report, err)
		if t.config.Declined != nil {
			t.config.Declined(err)
		}
	}
	return err == nil
}

// refuse says why this worker cannot run a study, unless that is only because
// it is leaving.
func (t *thread) refuse(work context.Context, report *pb.Report, err error) *pb.Report {
	if work.Err() == nil {
		t.config.Log.Warn("cannot run a study", "error", err)
		report.Refusal = strings.ToValidUTF8(err.Error(), "\uFFFD")
	}
	return report
}

func (t *thread) dropRunner() {
	if t.runner != nil {
		t.runner.Close()
		t.runner = nil
	}
}

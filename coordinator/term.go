package coordinator

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/dealer"
	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/store"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// tick is how often progress is committed, and leases are checked for lateness.
const tick = 250 * time.Millisecond

// A term is one unbroken spell of leading. It gives the dealer and the working copies
// their clock and their network. Nothing in it outlives it: the next term
// starts from what was committed.
//
// Invariant: no commit begins once ctx has ended, and the next term reads the
// ledger only after those under way have returned.
type term struct {
	// ctx ends with the term, and resign ends it.
	ctx    context.Context
	resign context.CancelFunc
	store  store.Store
	log    *slog.Logger
	// marks are this build's, and plan is Config.Plan.
	marks revision.Marks
	plan  planner
	begun time.Time
	// upgraded is set once every member is known to honour fingerprints.
	upgraded atomic.Bool

	// commits counts those under way. One is added only under gate, while ctx lasts.
	commits sync.WaitGroup
	gate    sync.Mutex
	// catalogue is held while studies and their content are added or dropped.
	catalogue sync.Mutex
	// saving is held while a checkpoint is taken and committed.
	saving sync.Mutex
	// urgent asks for a checkpoint before the next tick.
	urgent chan struct{}

	mu      sync.Mutex
	dealer  dealer.Dealer
	working map[string]*ledger.WorkingCopy
	kept    keptSamples
	// binding holds the function that stops each wait for a new plan.
	binding map[string]context.CancelFunc
	// cleared holds, by plan, the marks of each study that looked outdated and is not.
	cleared map[string]revision.Marks
	outlets map[*dealer.Worker]*outlet
	// faults holds what each binding found, while its study is being opened.
	faults map[string]dealer.Faults
	// ending is closed, and replaced, each time that a study's end is committed.
	ending chan struct{}
}

// An outlet queues messages for one worker.
type outlet struct {
	messages chan *pb.WorkResponse
	// hangUp ends the worker's stream.
	hangUp context.CancelCauseFunc
}

func (o *outlet) send(message *pb.WorkResponse) {
	select {
	case o.messages <- message:
	default:
		o.hangUp(status.Error(codes.Unavailable, "the worker does not read its messages"))
	}
}

func newTerm(ctx context.Context, resign context.CancelFunc, s store.Store, config Config) (*term, error) {
	t := &term{
		ctx: ctx, resign: resign, store: s, log: config.Log, urgent: make(chan struct{}, 1),
		marks: revision.Parse(config.Fingerprint), plan: config.Plan, begun: time.Now(), faults: map[string]dealer.Faults{},
		working: map[string]*ledger.WorkingCopy{}, binding: map[string]context.CancelFunc{},
		cleared: map[string]revision.Marks{}, outlets: map[*dealer.Worker]*outlet{}, ending: make(chan struct{}),
	}
	for _, id := range t.ids() {
		if err := t.open(id); err != nil {
			t.finish()
			return nil, err
		}
	}
	if !config.OwnWorkers {
		t.update(t.dealer.Inherit)
	}
	// An error has ended the term already, and the next one sweeps.
	_ = t.commit(&pb.Command{Format: ledger.Format, Command: &pb.Command_Sweep{Sweep: &pb.Sweep{}}})
	return t, nil
}

// ids lists the committed studies, oldest first.
func (t *term) ids() (ids []string) {
	t.store.View(func(l *ledger.Ledger) {
		for _, study := range l.Studies() {
			ids = append(ids, study.Head.GetId())
		}
	})
	return ids
}

// open starts dealing a committed study, unless it is dealt already or over. It
// begins with the outcomes that are known.
func (t *term) open(id string, known ...*pb.Outcome) (err error) {
	t.update(func(time.Time) {
		t.store.View(func(l *ledger.Ledger) {
			s := l.Study(id)
			if s == nil || !s.Running() || t.working[id] != nil || t.binding[id] != nil {
				return
			}
			job := dealer.Job{ID: id, Source: s.SourceHash, Kind: s.Plan.GetKind(), Marks: revision.Of(s.Plan, s.Source)}
			job.Skips, job.ExpectUntil, job.Faults = s.Plan.GetSkipFailures(), t.expectUntil(s.Head), t.faults[id]
			job.Owner, job.Priority = s.Head.GetOwner(), s.Head.GetPriority()
			if marks, cleared := t.cleared[s.PlanHash]; cleared {
				job.Marks = marks
			} else if how := t.marks.Outdates(s.Plan, s.Source); how != "" {
				t.beginRestart(job, s.Copy(), how)
				return
			}
			if s.Plan.GetUnbound() {
				t.beginBinding(job, s.Source)
				return
			}
			if job.WorkingCopy, err = ledger.NewWorkingCopy(s); err != nil {
				return
			}
			if s.Head.GetKeepsSamples() {
				job.Keep = func(outcome *pb.Outcome) { t.kept.add(id, outcome) }
			}
			if err := dealer.Credit(job, known); err != nil {
				t.log.Warn("the replications run for a binding will be run again", "id", id, "error", err)
			}
			t.working[id] = job.WorkingCopy
			t.dealer.Add(job)
		})
	})
	return err
}

// close stops dealing a study whose end, or binding, is committed, and tells its watchers.
func (t *term) close(id string) {
	t.update(func(time.Time) {
		if stop := t.binding[id]; stop != nil {
			stop()
		}
		delete(t.binding, id)
		delete(t.working, id)
		t.dealer.Remove(id)
		close(t.ending)
		t.ending = make(chan struct{})
	})
}

// update lets change work on the dealer, then sends out whatever follows.
func (t *term) update(change func(now time.Time)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := time.Now()
	change(now)
	for _, order := range t.dealer.Deal(now) {
		if o := t.outlets[order.Worker]; o != nil {
			o.send(order.Message)
		}
	}
	t.logNews()
	for _, working := range t.working {
		if working.Done() {
			select {
			case t.urgent <- struct{}{}:
			default:
			}
		}
	}
}

// run keeps time until the term ends. When stop ends, it saves once more and
// ends the term itself.
func (t *term) run(stop context.Context) {
	defer t.finish()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for stopping := false; !stopping && t.ctx.Err() == nil; {
		select {
		case <-ticker.C:
			t.update(t.dealer.Tick)
		case <-t.urgent:
		case <-t.ctx.Done():
		case <-stop.Done():
			stopping = true
		}
		t.save()
	}
}

// save commits what has been pooled since the last time.
func (t *term) save() {
	t.saving.Lock()
	defer t.saving.Unlock()
	var commands []*pb.Command
	var done []string
	t.mu.Lock()
	for id, working := range t.working {
		outlook := t.dealer.Outlook(id)
		base := &pb.Checkpoint{Id: id, TimeMs: time.Now().UnixMilli(), Workers: uint32(outlook.Contributors), Warnings: outlook.Warnings}
		commands = append(commands, ledger.CheckpointCommands(base, working.Changes())...)
		if working.Done() {
			done = append(done, id)
		}
	}
	t.mu.Unlock()
	if t.commit(commands...) != nil {
		return
	}
	for _, id := range done {
		t.log.Info("study done", "id", id)
		t.close(id)
	}
}

// view lets read see a committed study.
func (t *term) view(id string, read func(*ledger.Study)) error {
	found := false
	t.store.View(func(l *ledger.Ledger) {
		if s := l.Study(id); s != nil {
			found = true
			read(s)
		}
	})
	if !found {
		return status.Errorf(codes.NotFound, "there is no study %q; 'croupier list' shows those there are", id)
	}
	return nil
}

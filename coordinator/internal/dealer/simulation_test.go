package dealer

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var (
	schedules     = flag.Uint64("schedules", 400, "how many schedules the simulation tries")
	firstSchedule = flag.Uint64("first-schedule", 0, "the seed of the first, to replay one")
)

const (
	// Faults stop after stormSteps, and the studies must then end within calmSteps.
	stormSteps = 400
	calmSteps  = 100_000
)

// TestSimulation runs the real ledger and dealer on a simulated clock and
// network. One seed picks the studies and the faults.
func TestSimulation(t *testing.T) {
	adopted, long := 0, 0
	for seed := *firstSchedule; seed < *firstSchedule+*schedules; seed++ {
		s := simulate(t, seed)
		adopted, long = adopted+s.adopted, long+s.long
	}
	if min(adopted, long) == 0 && *schedules >= 100 {
		t.Errorf("%d leases were adopted and %d were long, want some of each", adopted, long)
	}
}

// In this schedule one deadly study is stopped while another is on trial.
func TestAStoppedStudysDeathsAcquitNoOther(t *testing.T) { simulate(t, 3928) }

// In this one a bad worker and a sound one fail the same replication, and neither has succeeded yet.
func TestASoundWorkersErrorIsToldAtATie(t *testing.T) { simulate(t, 10302) }

func simulate(t *testing.T, seed uint64) *simulation {
	bulk := pieces.InMemory()
	s := &simulation{T: t, seed: seed, Rand: rand.New(rand.NewPCG(seed, 1)), pieces: bulk, ledger: ledger.New(bulk), models: map[string]toy.Model{}}
	s.run()
	return s
}

type simulation struct {
	*testing.T
	*rand.Rand
	seed   uint64
	now    time.Time
	models map[string]toy.Model // by source hash

	ledger *ledger.Ledger
	pieces *pieces.Store
	// log holds every checkpoint that was proposed, to be applied again late.
	log     []*pb.Command
	dealer  *Dealer
	working map[string]*ledger.WorkingCopy
	workers []*simulatedWorker
	// away holds those that are cut off, and adopted counts the runs that they brought back.
	away    []*simulatedWorker
	adopted int
	// long counts the leases that the load lengthened.
	long int
	// deadly makes a failing replication kill its worker. accidents counts the
	// other deaths under this leader.
	deadly    bool
	accidents int
	trouble
}

type simulatedWorker struct {
	*Worker
	leases []*pb.Lease
	sent   []*pb.Report
	frozen bool
	// bad makes it fail every replication.
	bad bool
	// dealt holds every lease of this conversation, by id.
	dealt map[uint64]*pb.Lease
}

func (s *simulation) must(err error) {
	if err != nil {
		s.Helper()
		s.Fatalf("schedule %d: %v", s.seed, err)
	}
}

func (s *simulation) run() {
	s.deadly = s.IntN(4) == 0
	s.faulty = !s.deadly && s.IntN(3) == 0
	for i := range 1 + s.IntN(3) {
		m, id := s.newModel(), fmt.Sprint("study", i)
		s.must(m.Enter(s.ledger, id))
		s.models[s.ledger.Study(id).SourceHash] = m
	}
	s.elect()
	for step := 0; slices.ContainsFunc(s.ledger.Studies(), (*ledger.Study).Running); step++ {
		if step > stormSteps+calmSteps {
			s.Fatalf("schedule %d: stuck", s.seed)
		}
		s.calm = step >= stormSteps
		s.step(!s.calm)
		if s.seed%2 == 1 { // The check moves cursors, so half the schedules go without.
			s.checkShortcuts()
		}
	}
	for _, study := range s.ledger.Studies() {
		if warnings := s.unexpected(study.Head.GetWarnings()); len(warnings) > 0 {
			s.Fatalf("schedule %d: %v", s.seed, warnings)
		}
		want, err := s.models[study.SourceHash].Serial()
		s.must(err)
		record, err := study.Record()
		s.must(err)
		for i, got := range record.GetPoints() {
			if s.deadly && record.GetPlan().GetBest() != nil && slices.ContainsFunc(record.GetPoints(), stopped) {
				break // A point that is stopped changes the race for the others.
			}
			if s.deadly && stopped(got) && got.GetReplications() <= want[i].GetReplications() {
				continue
			}
			both := slices.Contains(strings.Split(got.GetFailure().GetMessage(), onAnother), want[i].GetFailure().GetMessage())
			if (both || s.deadly || warmup.Seeking(got.GetWindow())) && got.GetFailure() != nil && want[i].GetFailure() != nil {
				want[i].Failure.Message = got.GetFailure().GetMessage()
			}
			if !proto.Equal(got, want[i]) {
				s.Fatalf("schedule %d, point %d:\n got %v\nwant %v", s.seed, i, got, want[i])
			}
		}
	}
}

func (s *simulation) newModel() toy.Model {
	var goals []*pb.Goal
	racing := s.IntN(6) == 0
	for range 1 + s.IntN(3) {
		goal := toy.Precise(0.15+s.Float64()/2, 2+s.Uint64N(40), 50+s.Uint64N(600))
		switch s.IntN(4) {
		case 0:
			if !racing {
				goal = toy.Fixed(1 + s.Uint64N(500))
			}
		case 1:
			goal.Targets = append(goal.Targets, &pb.Target{Metric: 1, Absolute: 0.1 + s.Float64()/5, Sd: 0.4})
		}
		goals = append(goals, goal)
	}
	m := toy.New(goals...)
	if racing {
		best := &pb.Best{Metric: "x", Maximize: s.IntN(2) == 0, Within: &pb.Within{Absolute: s.Float64() / 20}, Precise: s.IntN(2) == 0}
		if s.IntN(2) == 0 {
			best.Known, best.Constraints = s.IntN(2) == 0, []*pb.Constraint{{Metric: "x", AtLeast: s.IntN(2) == 0}}
		}
		m.Race(best, 0.3+s.Float64()/5)
	}
	for _, p := range m.Plan.GetPoints() {
		if s.IntN(6) == 0 {
			p.Search = &pb.Search{Horizon: 1, Metrics: []uint32{0}}
		}
	}
	if every, offset := 50+s.Uint64N(400), s.Uint64N(300); s.IntN(3) == 0 {
		m.Fails = func(point uint32, r uint64) bool { return (r+offset*uint64(point+1))%every == 0 }
	}
	return s.troubled(m)
}

// elect starts a new leader from what is committed. Every worker is cut off.
func (s *simulation) elect() {
	s.away = append(s.away, s.workers...)
	s.dealer, s.working, s.workers, s.accidents = &Dealer{}, map[string]*ledger.WorkingCopy{}, nil, 0
	if s.seed%3 == 0 {
		s.dealer.perThread = time.Second
	}
	s.anchor, s.kills = nil, map[string]int{}
	for _, study := range s.ledger.Studies() {
		if study.Running() {
			working, err := ledger.NewWorkingCopy(study)
			s.must(err)
			s.working[study.Head.GetId()] = working
			s.dealer.Add(s.expecting(Job{ID: study.Head.GetId(), Source: study.SourceHash, WorkingCopy: working, Skips: study.Plan.GetSkipFailures()}))
		}
	}
	s.dealer.Inherit(s.now)
}

func (s *simulation) step(storm bool) {
	s.now = s.now.Add(time.Duration(s.IntN(100)) * time.Millisecond)
	if len(s.away) > 0 && (s.IntN(4) == 0 || len(s.workers) == 0 && len(s.away) >= 5) {
		s.rejoin()
	}
	if len(s.workers) == 0 || len(s.workers)+len(s.away) < 5 && s.IntN(10) == 0 {
		hello := &pb.Hello{Name: fmt.Sprint("worker", s.Uint32()), Threads: 1 + s.Uint32N(3)}
		hello.Instance = hello.GetName()
		s.workers = append(s.workers, &simulatedWorker{Worker: s.dealer.Join(hello, s.now), dealt: map[uint64]*pb.Lease{}})
	}
	w := s.workers[s.IntN(len(s.workers))]
	s.spoil(w)
	switch roll := s.IntN(100); {
	case roll < 8:
		s.checkpoint()
	case roll < 16:
		s.tick()
	case storm && roll < 28:
		s.fault(w)
	case !storm || !w.frozen:
		s.answer(w)
	}
	for _, order := range s.dealer.Deal(s.now) {
		i := slices.IndexFunc(s.workers, func(w *simulatedWorker) bool { return w.Worker == order.Worker })
		if lease := order.Message.GetLease(); lease != nil {
			s.workers[i].dealt[lease.GetId()] = lease
			if ms := lease.GetBudgetMs(); ms > budget.Milliseconds() && ms < auditPatience*budget.Milliseconds() {
				s.long++
			}
			s.workers[i].leases = append(s.workers[i].leases, lease)
			if len(s.workers[i].leases) > int(order.Worker.Hello.GetThreads()) {
				s.Fatalf("schedule %d: more leases than threads", s.seed)
			}
		}
	}
}

// answer reports any one of a worker's leases, whole or in part, at any speed.
func (s *simulation) answer(w *simulatedWorker) {
	s.dealer.Heard(w.Worker, s.now)
	if len(w.leases) == 0 {
		return
	}
	i := s.IntN(len(w.leases))
	if w.leases[i].GetExclusive() {
		i = 0 // It is the newest, and waits for the others.
	}
	lease := w.leases[i]
	w.leases = slices.Delete(w.leases, i, i+1)
	report := &pb.Report{Lease: lease.GetId()}
	for _, batch := range lease.GetBatches() {
		count := batch.GetCount()
		if s.IntN(8) == 0 {
			count = s.Uint64N(count + 1)
		}
		outcome := w.model(s.models[lease.GetSource()]).Run(batch, count)
		if s.deadly && outcome.GetFailure() != nil {
			s.killedBy(lease)
			s.drop(w, s.dealer.Lose)
			return
		}
		outcome.Nanoseconds = int64(count) * (10_000 << s.IntN(10))
		report.Outcomes = append(report.Outcomes, outcome)
		if s.IntN(10) == 0 {
			break
		}
	}
	w.sent = append(w.sent, report)
	s.must(s.dealer.Report(w.Worker, report, s.now))
}

func (s *simulation) drop(w *simulatedWorker, how func(*Worker)) {
	if w == s.anchor {
		return
	}
	how(w.Worker)
	s.workers = slices.DeleteFunc(s.workers, func(other *simulatedWorker) bool { return other == w })
}

func (s *simulation) fault(w *simulatedWorker) {
	switch s.IntN(9) {
	case 8: // A link breaks. If its worker is slow to come back, that counts as a death.
		s.accidents++
		if w != s.anchor {
			s.cutOff(w, s.mayDie() && s.IntN(2) == 0)
		}
	case 0: // A worker goes with its results, too seldom by dying to convict a replication.
		s.accidents++
		if s.mayDie() {
			s.drop(w, s.dealer.Lose)
		} else {
			s.drop(w, s.dealer.Leave)
		}
	case 1, 2:
		w.frozen = !w.frozen
	case 3: // Every lease lapses, and may yet be reported.
		s.now = s.now.Add(2 * silence)
		s.tick()
	case 4:
		if len(w.sent) > 0 {
			s.must(s.dealer.Report(w.Worker, w.sent[s.IntN(len(w.sent))], s.now))
		}
	case 5:
		if len(s.log) > 0 {
			s.must(s.ledger.Apply(s.log[s.IntN(len(s.log))]))
		}
	case 6: // The leader dies with a checkpoint that may land later, or never.
		s.log = append(s.log, s.changes()...)
		s.elect()
	case 7:
		var snapshot bytes.Buffer
		s.must(s.ledger.Snapshot().Write(&snapshot))
		restored, err := ledger.Restore(&snapshot, s.pieces)
		s.must(err)
		s.ledger = restored
		s.elect()
	}
}

func (s *simulation) changes() (commands []*pb.Command) {
	for _, study := range s.ledger.Studies() {
		if working := s.working[study.Head.GetId()]; working != nil {
			base := &pb.Checkpoint{Id: study.Head.GetId(), Warnings: s.dealer.Outlook(study.Head.GetId()).Warnings}
			commands = append(commands, ledger.CheckpointCommands(base, working.Changes())...)
		}
	}
	return commands
}

func (s *simulation) checkpoint() {
	for _, command := range s.changes() {
		s.log = append(s.log, command)
		s.must(s.ledger.Apply(command))
		if id := command.GetCheckpoint().GetId(); s.working[id].Done() {
			s.dealer.Remove(id)
		}
	}
}

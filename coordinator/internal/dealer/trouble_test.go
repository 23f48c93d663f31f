package dealer

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// trouble is the simulation's bad workers and deadly sweeps.
type trouble struct {
	// faulty lets workers be bad, all but the anchor. That one stays, and may be
	// the last to find a new leader.
	faulty bool
	anchor *simulatedWorker
	// spoilt names the workers that are bad.
	spoilt []string
	seen   map[string]bool
	// calm is set once the faults have stopped. kills counts the deaths since, by study.
	calm  bool
	kills map[string]int
}

// troubled makes some models skip their failures, and some into sweeps that kill at every point.
func (s *simulation) troubled(m toy.Model) toy.Model {
	if s.deadly && s.IntN(8) == 0 {
		from := s.Uint64N(20)
		m = toy.New(slices.Repeat([]*pb.Goal{toy.Fixed(30)}, 8)...)
		m.Fails = func(_ uint32, r uint64) bool { return r >= from }
	}
	m.Plan.SkipFailures = !s.deadly && s.IntN(2) == 0
	return m
}

func (s *simulation) expecting(job Job) Job {
	if s.faulty {
		job.ExpectUntil = s.now.Add(Return)
	}
	return job
}

func (s *simulation) tick() {
	if s.faulty && s.anchor == nil {
		s.anchor = &simulatedWorker{Worker: s.dealer.Join(&pb.Hello{Name: "anchor", Threads: 2}, s.now), dealt: map[uint64]*pb.Lease{}}
		s.workers = append(s.workers, s.anchor)
	}
	if s.faulty {
		s.dealer.Heard(s.anchor.Worker, s.now)
	}
	s.dealer.Tick(s.now)
}

// spoil may make a worker bad. Any number may be so from the start, and the first two at any time.
func (s *simulation) spoil(w *simulatedWorker) {
	if s.seen == nil {
		s.seen = map[string]bool{}
	}
	name := w.Hello.GetName()
	fresh := !s.seen[name] && s.seed%2 == 0
	s.seen[name], w.bad = true, slices.Contains(s.spoilt, name)
	if s.faulty && name != "anchor" && !w.bad && (fresh || s.seed%2 == 1 && len(s.spoilt) < 2) && s.IntN(4) == 0 {
		w.bad = true
		s.spoilt = append(s.spoilt, name)
	}
}

func (w *simulatedWorker) model(m toy.Model) toy.Model {
	if w.bad {
		return broken(m)
	}
	return m
}

func (s *simulation) killedBy(lease *pb.Lease) {
	if !s.calm {
		return
	}
	s.kills[lease.GetSource()]++
	if n := s.kills[lease.GetSource()]; n >= 30 {
		s.Fatalf("schedule %d: a study has killed %d workers", s.seed, n)
	}
}

func stopped(p *pb.Progress) bool {
	return strings.Contains(p.GetFailure().GetMessage(), "the study was stopped")
}

// unexpected leaves out the warnings that name a bad worker, or stop a deadly study.
func (s *simulation) unexpected(warnings []*pb.Warning) []*pb.Warning {
	return slices.DeleteFunc(slices.Clone(warnings), func(w *pb.Warning) bool {
		named := slices.ContainsFunc(s.spoilt, func(name string) bool { return strings.Contains(w.GetMessage(), name+" ") })
		return w.GetCode() == SetAside && named || w.GetCode() == Stopped && s.deadly
	})
}

// mayDie reports whether one more accident is too few to convict an innocent replication.
func (s *simulation) mayDie() bool {
	return s.accidents < aloneDeaths || !s.deadly && s.accidents < fatalStrikes
}

package dealer

import (
	"fmt"
	"slices"
	"strings"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A worker is set aside for asideFirst, and twice as long each further time, up to asideMost.
	asideFirst = time.Minute
	asideMost  = time.Hour
	// A worker may have this many doubts open for each of its threads once it has
	// succeeded at a study, and one for each until then.
	doubtsPerThread = 16
	// mostNamed bounds a study's warnings about workers, and mostErrorRunes the error in each.
	mostNamed      = 20
	mostErrorRunes = 400
)

// A standing is what a study has seen of one worker process.
type standing struct {
	// succeeded is the id of its newest lease in which a replication succeeded.
	succeeded uint64
	// doubts counts the open doubts that it raised, and upheld its failures that another worker repeated.
	doubts, upheld int
	// fault is its error where another worker succeeded. It is dealt nothing before
	// until, and after that its failures count for nothing until it has a success.
	fault string
	until time.Time
	// aside is how long it was last set aside for.
	aside time.Duration
}

// findings are what a study has learnt of its failures.
type findings struct {
	// skips is set if a replication that fails counts as missing.
	skips bool
	// standings is keyed by Worker.process.
	standings map[any]*standing
	doubts    []*doubt
	// causes are those of the failures that several workers had.
	causes map[string]bool
	// Until expectUntil, a worker that is away may come back to try what has failed.
	expectUntil time.Time
	// notices are the warnings about workers.
	notices []*pb.Warning
}

func newFindings(job Job) findings {
	f := findings{skips: job.Skips, standings: map[any]*standing{}, causes: map[string]bool{}, expectUntil: job.ExpectUntil, notices: job.Faults.notices}
	for process, st := range job.Faults.standings {
		f.standings[process] = &st
	}
	return f
}

// process identifies a worker over all its connections, as far as its release allows.
func (w *Worker) process() any {
	if instance := w.Hello.GetInstance(); instance != "" {
		return instance
	}
	return w
}

func (s *study) standingOf(w *Worker) *standing {
	process := w.process()
	st := s.standings[process]
	if st == nil {
		st = &standing{}
		s.standings[process] = st
	}
	return st
}

// admits reports whether a worker may be dealt any of the study.
func (s *study) admits(w *Worker, now time.Time) bool {
	return !s.refusedBy(w, now) && (s.working == nil || !w.Hello.GetErrandsOnly()) && !now.Before(s.standingOf(w).until)
}

// swamps reports whether a worker must wait for others to check its failures.
// One that fails at once would otherwise take the whole study.
func (s *study) swamps(w *Worker) bool {
	st, most := s.standingOf(w), int(w.Hello.GetThreads())
	if st.succeeded > 0 {
		most *= doubtsPerThread
	}
	return st.doubts >= most
}

// refute sets aside the worker of an attempt that another has beaten. One that
// is itself set aside refutes nobody, so that a study always keeps a worker.
func (d *Dealer) refute(worse attempt, better *standing) {
	if better.fault == "" && better != worse.by {
		d.setAside(worse)
	}
}

func (d *Dealer) setAside(a attempt) {
	st, s := a.by, a.lease.study
	if d.now.Before(st.until) {
		return
	}
	first := st.aside == 0
	st.aside = min(max(2*st.aside, asideFirst), asideMost)
	st.fault, st.until, st.upheld = oneLine(a.errors[len(a.errors)-1]), d.now.Add(st.aside), 0
	warning := &pb.Warning{Code: SetAside, Message: fmt.Sprintf(
		"worker %s was set aside, since it failed where another worker succeeded: %s", a.lease.worker.Hello.GetName(), st.fault)}
	d.news = append(d.news, News{s.id, warning})
	if first && len(s.notices) < mostNamed {
		s.notices = append(s.notices, warning)
	}
}

func oneLine(message string) string {
	line := []rune(strings.Join(strings.Fields(message), " "))
	if len(line) == 0 {
		return unexplained
	}
	if half := mostErrorRunes / 2; len(line) > mostErrorRunes {
		return string(line[:half]) + " … " + string(line[len(line)-half:])
	}
	return string(line)
}

// asideFrom lists the studies that have set a worker aside, or that it refuses.
func (d *Dealer) asideFrom(w *Worker) (list []*pb.SetAside) {
	for _, s := range d.studies {
		if fault := s.standingOf(w).fault; fault != "" {
			list = append(list, &pb.SetAside{Study: s.id, Error: fault})
		} else if r, refused := s.refusals[w]; refused {
			list = append(list, &pb.SetAside{Study: s.id, Error: oneLine(r.reason)})
		}
	}
	return list
}

// The codes of the warnings about workers.
const (
	SetAside = "worker_set_aside"
	Stopped  = "kills_workers"
)

// News is a warning about a study, for the log.
type News struct {
	Study   string
	Warning *pb.Warning
}

// News returns what has happened since the last call.
func (d *Dealer) News() []News {
	news := d.news
	d.news = nil
	return news
}

// Faults are the workers that a job has set aside, with the warnings that name them.
type Faults struct {
	standings map[any]standing
	notices   []*pb.Warning
}

// Faults returns a binding's, for its study to begin with.
func (d *Dealer) Faults(id string) Faults {
	faults := Faults{standings: map[any]standing{}}
	if s := d.find(id); s != nil {
		faults.notices = slices.Clone(s.notices)
		for process, st := range s.standings {
			if st.fault != "" {
				faults.standings[process] = standing{fault: st.fault, until: st.until, aside: st.aside}
			}
		}
	}
	return faults
}

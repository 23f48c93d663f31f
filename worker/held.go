package worker

import (
	"context"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A leader may die before it commits a report. One that took worthKeeping is
	// therefore kept until leaders have answered keepBeats heartbeats since it was sent.
	worthKeeping = 200 * time.Millisecond
	keepBeats    = 10
	// keptPerThread bounds those reports. The newest are kept.
	keptPerThread = 16
)

// A job is a lease from its arrival until its report is safe.
type job struct {
	// ctx ends when the lease's work must stop, and stop ends it.
	ctx   context.Context
	stop  context.CancelFunc
	lease *pb.Lease
	// unchecked holds this worker's marks if the lease's leader did not compare them.
	unchecked revision.Marks
	arrived   time.Time

	// The rest is guarded by the holdings' mutex.

	// session is the last to have dealt or adopted the lease, and id is its id there.
	session *session
	id      uint64
	// report is nil until it has finished, which took as long as took.
	report *pb.Report
	took   time.Duration
	// beats counts the heartbeats answered since the report was last sent.
	beats int
}

// holdings are the leases that a worker would tell a leader of. They belong to
// no session.
type holdings struct {
	mu sync.Mutex
	// running is in the order of arrival, and finished in that of finishing.
	running, finished []*job
	// mostFinished bounds finished.
	mostFinished int
}

func (h *holdings) add(j *job) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.running = append(h.running, j)
}

// revoke stops a lease. It is still reported.
func (h *holdings) revoke(s *session, id uint64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, j := range h.running {
		if j.session == s && j.id == id {
			j.stop()
		}
	}
}

// finish sends a job's report, and keeps it for the next leader if need be.
func (h *holdings) finish(j *job, report *pb.Report) {
	j.stop()
	h.mu.Lock()
	i := slices.Index(h.running, j)
	if i < 0 {
		h.mu.Unlock()
		return
	}
	h.running = slices.Delete(h.running, i, i+1)
	j.report, j.took = report, time.Since(j.arrived)
	s, id := j.session, j.id
	if j.took >= worthKeeping || s.link.Err() != nil {
		h.finished = append(h.finished, j)
		h.finished = slices.Delete(h.finished, 0, max(0, len(h.finished)-h.mostFinished))
	}
	var wait time.Duration
	if len(h.running) > 0 {
		wait = time.Duration(j.lease.GetGatherMs()) * time.Millisecond
	}
	h.mu.Unlock()
	s.report(id, report, wait)
}

// beat notes an answered heartbeat, and forgets the reports that are safe by now.
func (h *holdings) beat() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, j := range h.finished {
		j.beats++
	}
	h.finished = slices.DeleteFunc(h.finished, func(j *job) bool { return j.beats >= keepBeats })
}

// empty reports whether no leader could want anything of this worker.
func (h *holdings) empty() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return len(h.running)+len(h.finished) == 0
}

// list returns the jobs, and what a hello says of each.
func (h *holdings) list() (jobs []*job, held []*pb.Held) {
	h.mu.Lock()
	defer h.mu.Unlock()
	stopping := func(j *job) bool { return j.report == nil && j.ctx.Err() != nil }
	jobs = slices.DeleteFunc(slices.Concat(h.finished, h.running), stopping)
	for _, j := range jobs {
		if j.report == nil {
			held = append(held, &pb.Held{Lease: j.lease, AgeMs: time.Since(j.arrived).Milliseconds()})
			continue
		}
		j.cutDown()
		held = append(held, &pb.Held{Lease: j.lease, AgeMs: j.took.Milliseconds(), Finished: true})
	}
	return jobs, held
}

// cutDown leaves of a finished lease only what was done, since the rest may be
// running elsewhere.
func (j *job) cutDown() {
	lease, report := proto.CloneOf(j.lease), proto.CloneOf(j.report)
	done := 0
	for _, outcome := range report.GetOutcomes() {
		count := outcome.GetBatch().GetCount()
		if outcome.GetFailure() != nil {
			count++
		}
		if count == 0 {
			break
		}
		lease.Batches[done].Count = count
		done++
	}
	lease.Batches, report.Outcomes = lease.GetBatches()[:done], report.GetOutcomes()[:done]
	j.lease, j.report = lease, report
}

// adopt gives the listed jobs the ids that a welcome has for them, and stops
// those that have none. It returns, by id, the reports that are due.
func (h *holdings) adopt(s *session, listed []*job, ids []uint64) map[uint64]*pb.Report {
	h.mu.Lock()
	defer h.mu.Unlock()
	due := map[uint64]*pb.Report{}
	for i, j := range listed {
		if i >= len(ids) || ids[i] == 0 {
			// A finished one stays, since the leader may have it and not yet have committed it.
			j.stop()
			h.running = slices.DeleteFunc(h.running, func(other *job) bool { return other == j })
			continue
		}
		j.session, j.id, j.beats = s, ids[i], 0
		if j.report != nil {
			due[j.id] = j.report
		}
	}
	return due
}

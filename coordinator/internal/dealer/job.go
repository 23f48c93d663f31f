package dealer

import (
	"fmt"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Job is something to deal: a study's points, or else errands on its behalf.
type Job struct {
	ID string
	// Source is the hash of the study's source.
	Source string
	// Owner is the user whose share of the threads it takes, and Priority its
	// place among that user's jobs, higher first.
	Owner    string
	Priority int32
	// Kind is the model kind that a worker must have.
	Kind string
	// Marks are the numbers that a worker must have.
	Marks revision.Marks
	// Skips is set if a replication that fails counts as missing.
	Skips bool
	// Until ExpectUntil, more workers are expected, so a failure on all that are there is not final.
	ExpectUntil time.Time
	// Faults are those found while the study was bound.
	Faults Faults
	// WorkingCopy is nil for a job of errands.
	WorkingCopy *ledger.WorkingCopy
	// Keep, if not nil, is given each pooled outcome that came with its values.
	Keep func(*pb.Outcome)
}

// Credit pools outcomes that came by way of an errand, before any of the study
// has been dealt.
func Credit(job Job, outcomes []*pb.Outcome) error {
	for _, outcome := range outcomes {
		if int(outcome.GetBatch().GetPoint()) >= job.WorkingCopy.Points() {
			return fmt.Errorf("point %d is not in the study", outcome.GetBatch().GetPoint())
		}
		if err := job.pool(outcome); err != nil {
			return err
		}
	}
	return nil
}

// pool puts an outcome in the job's working copy.
func (job Job) pool(outcome *pb.Outcome) error {
	batch := outcome.GetBatch()
	point := int(batch.GetPoint())
	if batch.GetCount() > 0 {
		pooled, err := job.WorkingCopy.Pool(batch)
		if err != nil {
			return err
		}
		if pooled && job.Keep != nil && uint64(len(outcome.GetValues())) == batch.GetCount()*uint64(job.WorkingCopy.Metrics(point)) {
			job.Keep(outcome)
		}
	}
	if failure := outcome.GetFailure(); failure != nil {
		job.WorkingCopy.Fail(point, failure)
	}
	return nil
}

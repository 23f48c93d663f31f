package coordinator

import (
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/dealer"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A chunk that is computed again has at most chunkValues values, and should
	// take about chunkTime.
	chunkValues = 1 << 15
	chunkTime   = 100 * time.Millisecond
	// Two chunks a thread are on their way at once, and at most mostChunks. That
	// bounds a stream's memory however long it is.
	mostChunks = 128
)

// A sampler streams a study's samples in order.
type sampler struct {
	errands
	stream pb.StudyService_GetSamplesServer
	record *pb.Record
	// kept is the chunks that need no computing, from the next to ask for on.
	kept []*pb.GetSamplesResponse
	// point and next are the next replication to ask for.
	point int
	next  uint64
	// size is how many replications are thought to take chunkTime.
	size uint64
	// coming is the chunks on their way, in order.
	coming []chunk
}

// A chunk is kept, or else a batch that has been asked for.
type chunk struct {
	kept     *pb.GetSamplesResponse
	batch    *pb.Batch
	answered <-chan answer
}

func (s studyService) GetSamples(request *pb.GetSamplesRequest, stream pb.StudyService_GetSamplesServer) error {
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	record, sourceHash, err := t.record(request.GetId())
	if err != nil {
		return err
	}
	marks := revision.Of(record.GetPlan(), record.GetSource())
	if how := t.marks.Outdates(record.GetPlan(), record.GetSource()); how != "" {
		var unchanged bool
		if marks, unchanged = t.unchanged(stream.Context(), record.GetPlan(), record.GetSource()); !unchanged {
			return status.Errorf(codes.FailedPrecondition, "the study's samples cannot be computed again, since this release has %s; run the study again", how)
		}
	}
	sampler := &sampler{stream: stream, record: record, point: int(request.GetPoint()), next: request.GetReplication(), size: 1}
	job := dealer.Job{Source: sourceHash, Kind: record.GetPlan().GetKind(), Marks: marks, Skips: record.GetPlan().GetSkipFailures()}
	t.update(func(time.Time) { sampler.kept = t.kept.of(request.GetId()) })
	sampler.errands = t.newErrands(job)
	defer sampler.end()
	for sampler.askAhead(); len(sampler.coming) > 0; sampler.askAhead() {
		if err := sampler.sendNext(); err != nil {
			return err
		}
	}
	return nil
}

func (s *sampler) askAhead() {
	s.mu.Lock()
	most := min(2*s.dealer.Totals().Threads+1, mostChunks)
	s.mu.Unlock()
	for len(s.coming) < most && s.point < len(s.record.GetPoints()) {
		progress := s.record.GetPoints()[s.point]
		end := progress.GetFirst() + progress.GetReplications()
		s.next = max(s.next, progress.GetFirst())
		if s.next >= end || progress.GetState() == pb.PointState_POINT_STATE_FAILED {
			s.point, s.next = s.point+1, 0
			continue
		}
		for len(s.kept) > 0 && (int(s.kept[0].GetPoint()) < s.point || int(s.kept[0].GetPoint()) == s.point && s.kept[0].GetFirst() < s.next) {
			s.kept = s.kept[1:]
		}
		if len(s.kept) > 0 && int(s.kept[0].GetPoint()) == s.point {
			if k := s.kept[0]; k.GetFirst() > s.next {
				end = min(end, k.GetFirst())
			} else if k.GetFirst()+k.GetCount() <= end {
				s.coming, s.next = append(s.coming, chunk{kept: k}), s.next+k.GetCount()
				continue
			}
		}
		count := min(end-s.next, s.size, max(1, chunkValues/s.metrics(uint32(s.point))))
		s.coming = append(s.coming, s.ask(&pb.Batch{Point: uint32(s.point), First: warmup.StageOf(progress.GetWindow()).Position(s.next), Count: count}))
		s.next += count
	}
}

func (s *sampler) metrics(point uint32) uint64 {
	plan := s.record.GetPlan()
	return uint64(len(plan.GetLayouts()[plan.GetPoints()[point].GetLayout()].GetMetrics()))
}

func (s *sampler) ask(batch *pb.Batch) chunk {
	return chunk{batch: batch, answered: s.send(&pb.Lease{Batches: []*pb.Batch{batch}, Values: uint32(batch.GetCount() * s.metrics(batch.GetPoint()))})}
}

func (s *sampler) sendNext() error {
	c := s.coming[0]
	if s.coming = s.coming[1:]; c.kept != nil {
		return s.stream.Send(c.kept)
	}
	report, err := s.await(s.stream.Context(), c.answered, func(waiting string) error {
		return s.stream.Send(&pb.GetSamplesResponse{Waiting: waiting})
	})
	if err != nil {
		return err
	}
	outcome, point := report.GetOutcomes()[0], c.batch.GetPoint()
	done := outcome.GetBatch().GetCount()
	if f := outcome.GetFailure(); f != nil {
		return status.Errorf(codes.Aborted, "point %d, replication %d is in the result, but failed when it was run again for its samples: %s", point, warmup.Index(f.GetReplication()), f.GetMessage())
	}
	if got := uint64(len(outcome.GetValues())); got != done*s.metrics(point) {
		return status.Errorf(codes.Aborted, "a worker gave %d values for %d replications of point %d", got, done, point)
	}
	s.size = max(1, uint64(outcome.GetWidth()), done*uint64(chunkTime)/uint64(max(outcome.GetNanoseconds(), 1)))
	if rest := c.batch.GetCount() - done; rest > 0 {
		s.coming = slices.Insert(s.coming, 0, s.ask(&pb.Batch{Point: point, First: c.batch.GetFirst() + done, Count: rest}))
	}
	return s.stream.Send(chunkOf(outcome))
}

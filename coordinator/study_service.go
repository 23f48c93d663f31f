package coordinator

import (
	"context"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// pointsInPart is how many of a record's points are encoded at a time.
const pointsInPart = 128

// studyService answers clients.
type studyService struct {
	pb.UnimplementedStudyServiceServer
	*Coordinator
}

func (s studyService) Watch(request *pb.WatchRequest, stream pb.StudyService_WatchServer) error {
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	return t.follow(stream.Context(), request.GetId(), func(status *pb.Status) error {
		return stream.Send(&pb.WatchResponse{Status: status})
	})
}

// follow passes tell a study's status now, and at each tick until the study ends.
func (t *term) follow(ctx context.Context, id string, tell func(*pb.Status) error) error {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		t.mu.Lock()
		ending := t.ending
		t.mu.Unlock()
		status, err := t.status(id)
		if err != nil {
			return err
		}
		if err := tell(status); err != nil {
			return err
		}
		if status.GetStudy().GetState() != pb.StudyState_STUDY_STATE_RUNNING {
			return nil
		}
		select {
		case <-ticker.C:
		case <-ending:
		case <-t.ctx.Done():
			return errNoLeader
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (s studyService) GetRecord(request *pb.GetRecordRequest, stream pb.StudyService_GetRecordServer) error {
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	var record *pb.Record
	if err := t.view(request.GetId(), func(study *ledger.Study) { record = study.Record() }); err != nil {
		return err
	}
	parts := []*pb.Record{{Study: record.GetStudy(), Source: record.GetSource(), Plan: record.GetPlan()}}
	for points := range slices.Chunk(record.GetPoints(), pointsInPart) {
		parts = append(parts, &pb.Record{Points: points})
	}
	for _, part := range parts {
		data, err := proto.Marshal(part)
		if err != nil {
			return err
		}
		for offset, piece := range blob.Pieces(data) {
			if err := stream.Send(&pb.GetRecordResponse{Data: piece, Boundary: offset+len(piece) == len(data)}); err != nil {
				return err
			}
		}
	}
	return nil
}

package coordinator

import (
	"context"
	"time"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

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
		status, err := t.detailedStatus(id)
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
	study, release, err := t.hold(request.GetId())
	if err != nil {
		return err
	}
	defer release()
	return errReading(study.Encode(func(part []byte) error {
		for offset, piece := range blob.Pieces(part) {
			if err := stream.Send(&pb.GetRecordResponse{Data: piece, Boundary: offset+len(piece) == len(part)}); err != nil {
				return err
			}
		}
		return nil
	}))
}

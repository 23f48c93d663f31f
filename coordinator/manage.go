package coordinator

import (
	"context"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func (s studyService) List(_ *pb.ListRequest, stream pb.StudyService_ListServer) error {
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	for _, status := range t.statuses() {
		if err := stream.Send(&pb.ListResponse{Status: status}); err != nil {
			return err
		}
	}
	return nil
}

func (s studyService) GetStatus(ctx context.Context, request *pb.GetStatusRequest) (*pb.GetStatusResponse, error) {
	t, err := s.leading(ctx)
	if err != nil {
		return nil, err
	}
	status, err := t.detailedStatus(request.GetId())
	return &pb.GetStatusResponse{Status: status}, err
}

func (s studyService) Cancel(ctx context.Context, request *pb.CancelRequest) (*pb.CancelResponse, error) {
	t, err := s.leading(ctx)
	if err != nil {
		return nil, err
	}
	owner, err := t.checkOwner(ctx, request.GetId(), "cancel")
	if err != nil {
		return nil, err
	}
	// Only a manager can cancel a study that has no owner, so that needs no record.
	by := ""
	if owner != "" {
		by = actor(ctx)
	}
	// What has been pooled stays in the result.
	t.save()
	if err := t.end(request.GetId(), ledger.CancelCommandBy(by, request.GetId(), time.Now().UnixMilli(), "")); err != nil {
		return nil, err
	}
	t.log.Info("study cancelled", "id", request.GetId(), "by", actor(ctx))
	status, err := t.status(request.GetId())
	return &pb.CancelResponse{Status: status}, err
}

func (s studyService) Delete(ctx context.Context, request *pb.DeleteRequest) (*pb.DeleteResponse, error) {
	t, err := s.leading(ctx)
	if err != nil {
		return nil, err
	}
	if _, err := t.checkOwner(ctx, request.GetId(), "delete"); err != nil {
		return nil, err
	}
	command := &pb.Command{Format: ledger.Format, Command: &pb.Command_DeleteStudy{DeleteStudy: &pb.DeleteStudy{Id: request.GetId()}}}
	if err := t.end(request.GetId(), command); err != nil {
		return nil, err
	}
	t.update(func(time.Time) { t.kept.drop(request.GetId()) })
	t.log.Info("study deleted", "id", request.GetId(), "by", actor(ctx))
	return &pb.DeleteResponse{}, nil
}

// end commits a command that ends a study, and stops dealing it.
func (t *term) end(id string, command *pb.Command) error {
	t.catalogue.Lock()
	defer t.catalogue.Unlock()
	// A member that no longer leads may not know of the study.
	if t.ctx.Err() != nil {
		return errTermOver
	}
	if err := t.view(id, func(*ledger.Study) {}); err != nil {
		return err
	}
	if err := t.commit(command); err != nil {
		return err
	}
	t.close(id)
	return nil
}

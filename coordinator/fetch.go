package coordinator

import (
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func (s workerService) Fetch(request *pb.FetchRequest, stream pb.WorkerService_FetchServer) error {
	if _, err := s.leading(stream.Context()); err != nil {
		return err
	}
	var data []byte
	var stored bool
	s.store.View(func(l *ledger.Ledger) { data, stored = l.Blob(request.GetSha256()) })
	if !stored {
		return status.Errorf(codes.NotFound, "no content has the hash %q", request.GetSha256())
	}
	for _, piece := range blob.Pieces(data) {
		if err := stream.Send(&pb.FetchResponse{Data: piece}); err != nil {
			return err
		}
	}
	return nil
}

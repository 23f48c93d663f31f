package coordinator

import (
	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func (s workerService) Fetch(request *pb.FetchRequest, stream pb.WorkerService_FetchServer) error {
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	return t.withContent(request.GetSha256(), func(c ledger.Content) error {
		return c.Copy(blob.Sender(func(piece []byte) error { return stream.Send(&pb.FetchResponse{Data: piece}) }), t.store.Pieces())
	})
}

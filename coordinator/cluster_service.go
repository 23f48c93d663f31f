package coordinator

import (
	"bytes"
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// clusterService answers operators.
type clusterService struct {
	pb.UnimplementedClusterServiceServer
	*Coordinator
}

func (s clusterService) GetCluster(ctx context.Context, _ *pb.GetClusterRequest) (*pb.GetClusterResponse, error) {
	response := &pb.GetClusterResponse{Members: s.store.Members(ctx)}
	if t := s.present(); t != nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		response.Workers = t.dealer.Roster()
	}
	return response, nil
}

func (s clusterService) AddMember(ctx context.Context, request *pb.AddMemberRequest) (*pb.AddMemberResponse, error) {
	return &pb.AddMemberResponse{}, s.store.AddMember(ctx, request.GetAddress())
}

func (s clusterService) RemoveMember(ctx context.Context, request *pb.RemoveMemberRequest) (*pb.RemoveMemberResponse, error) {
	return &pb.RemoveMemberResponse{}, s.store.RemoveMember(ctx, request.GetAddress())
}

func (s clusterService) Backup(_ *pb.BackupRequest, stream pb.ClusterService_BackupServer) error {
	if _, err := s.leading(stream.Context()); err != nil {
		return err
	}
	var snapshot ledger.Snapshot
	s.store.View(func(l *ledger.Ledger) { snapshot = l.Snapshot() })
	return snapshot.Write(blob.Sender(func(piece []byte) error { return stream.Send(&pb.BackupResponse{Data: piece}) }))
}

func (s clusterService) Restore(stream pb.ClusterService_RestoreServer) error {
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	data, err := blob.Join(stream.Recv)
	if err != nil {
		return err
	}
	backup, err := ledger.Restore(bytes.NewReader(data), pieces.InMemory())
	if err == nil {
		err = backup.Verify()
	}
	if err != nil {
		return status.Errorf(codes.InvalidArgument, "the backup cannot be restored: %v", err)
	}
	if err := t.restore(backup); err != nil {
		return err
	}
	t.log.Info("backup restored", "studies", len(backup.Studies()))
	return stream.SendAndClose(&pb.RestoreResponse{Studies: uint32(len(backup.Studies()))})
}

// restore commits a backup's commands. They are idempotent and never set a
// point back, so studies that the cluster has already come to no harm.
func (t *term) restore(backup *ledger.Ledger) error {
	t.catalogue.Lock()
	defer t.catalogue.Unlock()
	t.save()
	if err := t.commit(backup.Snapshot()...); err != nil {
		return err
	}
	t.saving.Lock()
	defer t.saving.Unlock()
	for _, s := range backup.Studies() {
		t.close(s.Head.GetId())
		if err := t.open(s.Head.GetId()); err != nil {
			return err
		}
	}
	return nil
}

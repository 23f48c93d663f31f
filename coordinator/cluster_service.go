package coordinator

import (
	"context"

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

package tunnel

import (
	"context"
	"errors"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const probeTimeout = 2 * time.Second

// A Member is the store behind a network, which answers its peers.
type Member interface {
	Standing() *pb.Standing
	// Admit returns the reason to refuse a caller's tunnel or snapshot, or nil.
	Admit(ctx context.Context, caller *pb.Standing) error
	// Prefetch gets the pieces that the member lacks from the node at an address.
	Prefetch(ctx context.Context, from string, hashes []string) error
	// Piece returns a piece. For a repair it looks no further than its own copy.
	Piece(hash string, repair bool) ([]byte, error)
}

var errNoLog = status.Error(codes.FailedPrecondition, "this coordinator has no --data, so it cannot be a member")

// Attach puts a member behind the network. Until then it refuses every call.
func (n *Network) Attach(member Member) { n.member.Store(&member) }

// standing is nil until Attach.
func (n *Network) standing() *pb.Standing {
	if member := n.member.Load(); member != nil {
		return (*member).Standing()
	}
	return nil
}

func (n *Network) admit(ctx context.Context, caller *pb.Standing) (Member, error) {
	member := n.member.Load()
	if member == nil {
		return nil, errNoLog
	}
	if err := (*member).Admit(ctx, caller); err != nil {
		return nil, status.Error(codes.FailedPrecondition, err.Error())
	}
	return *member, nil
}

// Probe implements the peer service.
func (n *Network) Probe(context.Context, *pb.ProbeRequest) (*pb.ProbeResponse, error) {
	if standing := n.standing(); standing != nil {
		return &pb.ProbeResponse{Standing: standing}, nil
	}
	return nil, errNoLog
}

// Prefetch implements the piece service.
func (n *Network) Prefetch(ctx context.Context, request *pb.PrefetchRequest) (*pb.PrefetchResponse, error) {
	member, err := n.admit(ctx, request.GetCaller())
	if err != nil {
		return nil, err
	}
	if err := member.Prefetch(ctx, request.GetCaller().GetAddress(), request.GetHashes()); err != nil {
		return nil, status.Error(codes.Aborted, err.Error())
	}
	return &pb.PrefetchResponse{}, nil
}

// GetPieces implements the piece service.
func (n *Network) GetPieces(request *pb.GetPiecesRequest, stream pb.PieceService_GetPiecesServer) error {
	member := n.member.Load()
	if member == nil {
		return errNoLog
	}
	for _, hash := range request.GetHashes() {
		data, err := (*member).Piece(hash, request.GetRepair())
		if err != nil {
			return status.Error(codes.DataLoss, err.Error())
		}
		if err := stream.Send(&pb.GetPiecesResponse{Data: data}); err != nil {
			return err
		}
	}
	return nil
}

// call lends use a connection of its own to another node.
func (n *Network) call(address string, use func(*grpc.ClientConn) error) error {
	conn, err := wire.Dial(address, n.options...)
	if err != nil {
		return err
	}
	defer conn.Close()
	return use(conn)
}

// Ask returns another node's standing.
func (n *Network) Ask(ctx context.Context, address string) (standing *pb.Standing, err error) {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	err = n.call(address, func(conn *grpc.ClientConn) error {
		response, err := pb.NewPeerServiceClient(conn).Probe(ctx, &pb.ProbeRequest{})
		standing = response.GetStanding()
		return err
	})
	return standing, err
}

// Offer returns once another node has these pieces of ours. A node of format 1
// answers Unimplemented.
func (n *Network) Offer(ctx context.Context, address string, hashes []string) error {
	return n.call(address, func(conn *grpc.ClientConn) error {
		_, err := pb.NewPieceServiceClient(conn).Prefetch(ctx, &pb.PrefetchRequest{Caller: n.standing(), Hashes: hashes})
		return err
	})
}

// Fetch gets pieces from another node, checks each, and passes it to keep.
func (n *Network) Fetch(ctx context.Context, address string, request *pb.GetPiecesRequest, keep func([]byte) error) error {
	return n.call(address, func(conn *grpc.ClientConn) error {
		stream, err := pb.NewPieceServiceClient(conn).GetPieces(ctx, request)
		if err != nil {
			return err
		}
		for _, hash := range request.GetHashes() {
			piece, err := stream.Recv()
			if err != nil {
				return err
			}
			if blob.Hash(piece.GetData()) != hash {
				return errors.New("a piece changed on its way")
			}
			if err := keep(piece.GetData()); err != nil {
				return err
			}
		}
		return nil
	})
}

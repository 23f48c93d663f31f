package coordinator

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/croupier-sim/croupier/coordinator/internal/store"
	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// forwardedKey marks a call that has been passed on once, and must not be again.
const forwardedKey = "croupier-forwarded"

// A forwarder lets any member answer, by passing calls to the leader. It runs
// after the caller's credentials are checked, and uses the member's own,
// confined to the caller's rights if that is a user.
//
// An Empty keeps the fields that it does not know, so it relays any message.
type forwarder struct {
	store   store.Store
	address string
	options []grpc.DialOption

	mu sync.Mutex
	// Both lead to the leader of epoch, and close when that ends. Workers' conversations
	// have work to themselves, so that no heartbeat waits behind a download.
	work, bulk *grpc.ClientConn
	epoch      context.Context
}

// needsLeader reports whether only the leader can answer a method.
func needsLeader(method string) bool {
	for _, service := range []string{pb.StudyService_ServiceDesc.ServiceName, pb.WorkerService_ServiceDesc.ServiceName, pb.ClusterService_ServiceDesc.ServiceName} {
		if strings.HasPrefix(method, "/"+service+"/") {
			return true
		}
	}
	return false
}

// route returns the connection that a call should take, or nil to answer it here.
func (f *forwarder) route(ctx context.Context, method string) (*grpc.ClientConn, error) {
	if !needsLeader(method) {
		return nil, nil
	}
	ctx, cancel := context.WithTimeout(ctx, leaderWait)
	defer cancel()
	for {
		leader, epoch := f.store.Leader()
		switch {
		case leader == f.address:
			return nil, nil
		case epoch.Err() != nil, len(metadata.ValueFromIncomingContext(ctx, forwardedKey)) > 0:
			return nil, errNoLeader
		case leader != "" && slices.Contains(metadata.ValueFromIncomingContext(ctx, wire.DirectKey), leader):
			return nil, status.Errorf(codes.Unavailable, "the leader is %s", leader)
		case leader != "":
			return f.connect(epoch, leader, method)
		}
		select {
		case <-epoch.Done():
		case <-ctx.Done():
			return nil, errNoLeader
		}
	}
}

func (f *forwarder) connect(epoch context.Context, leader, method string) (*grpc.ClientConn, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.epoch != epoch {
		work, err := wire.Dial(leader, f.options...)
		if err != nil {
			return nil, err
		}
		bulk, err := wire.DialBulk(leader, f.options...)
		if err != nil {
			return nil, errors.Join(err, work.Close())
		}
		context.AfterFunc(epoch, func() { _, _ = work.Close(), bulk.Close() })
		f.work, f.bulk, f.epoch = work, bulk, epoch
	}
	if method == pb.WorkerService_Work_FullMethodName {
		return f.work, nil
	}
	return f.bulk, nil
}

func forwarded(ctx context.Context) context.Context {
	return metadata.AppendToOutgoingContext(auth.OnBehalf(ctx), forwardedKey, "1")
}

// relayed turns what is this member's trouble, not the caller's, into a call to
// try again.
func relayed(ctx context.Context, err error) error {
	switch code, user := status.Code(err), auth.UserOf(ctx); {
	case code == codes.Canceled:
		return errNoLeader
	case code == codes.Unauthenticated && user != "":
		return status.Errorf(codes.Unavailable, "the leader does not know the user %s; upgrade every member, and give each the same --users-file and --token-file", user)
	case code == codes.Unauthenticated, code == codes.PermissionDenied && user == "":
		return status.Errorf(codes.Unavailable, "the leader refused the credentials of the member that passed this call on: %s", status.Convert(err).Message())
	default:
		return err
	}
}

func (f *forwarder) unary(ctx context.Context, request any, info *grpc.UnaryServerInfo, handler grpc.UnaryHandler) (any, error) {
	conn, err := f.route(ctx, info.FullMethod)
	// The list of members is wanted most when there is no leader.
	if conn == nil && (err == nil || info.FullMethod == pb.ClusterService_GetCluster_FullMethodName) {
		return handler(ctx, request)
	}
	if err != nil {
		return nil, err
	}
	response := &emptypb.Empty{}
	return response, relayed(ctx, conn.Invoke(forwarded(ctx), info.FullMethod, request, response))
}

func (f *forwarder) stream(server any, caller grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
	conn, err := f.route(caller.Context(), info.FullMethod)
	if err != nil {
		return err
	}
	if conn == nil {
		return handler(server, caller)
	}
	leader, err := conn.NewStream(forwarded(caller.Context()), &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, info.FullMethod)
	if err != nil {
		return relayed(caller.Context(), err)
	}
	go func() {
		// Any other end of the caller's stream cancels the leader's.
		if relay(caller, leader) == nil {
			_ = leader.CloseSend()
		}
	}()
	return relayed(caller.Context(), relay(leader, caller))
}

// relay copies messages until the sender has no more.
func relay(from interface{ RecvMsg(any) error }, to interface{ SendMsg(any) error }) error {
	for {
		message := &emptypb.Empty{}
		if err := from.RecvMsg(message); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := to.SendMsg(message); err != nil {
			return err
		}
	}
}

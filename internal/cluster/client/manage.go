package client

import (
	"context"
	"errors"
	"io"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// List returns the status of every study, oldest first.
func (c *Client) List(ctx context.Context) (statuses []*pb.Status, err error) {
	err = c.retry(ctx, func(conn *grpc.ClientConn) error {
		statuses = nil
		stream, err := pb.NewStudyServiceClient(conn).List(ctx, &pb.ListRequest{})
		for err == nil {
			var response *pb.ListResponse
			if response, err = stream.Recv(); err == nil {
				statuses = append(statuses, response.GetStatus())
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	})
	return statuses, err
}

// call retries a call that has one answer.
func call[T any](ctx context.Context, c *Client, do func(*grpc.ClientConn) (T, error)) (answer T, err error) {
	err = c.retry(ctx, func(conn *grpc.ClientConn) (err error) {
		answer, err = do(conn)
		return err
	})
	return answer, err
}

// remove retries a call that removes something. If a try may have worked before
// its reply was lost, then finding the thing gone is success.
func (c *Client) remove(ctx context.Context, do func(*grpc.ClientConn, grpc.CallOption) error) error {
	doubt := false
	return c.retry(ctx, func(conn *grpc.ClientConn) error {
		var reached peer.Peer
		err := do(conn, grpc.Peer(&reached))
		if doubt && status.Code(err) == codes.NotFound {
			return nil
		}
		doubt = doubt || reached.Addr != nil
		return err
	})
}

// Status returns a study's progress in brief.
func (c *Client) Status(ctx context.Context, id string) (*pb.Status, error) {
	response, err := call(ctx, c, func(conn *grpc.ClientConn) (*pb.GetStatusResponse, error) {
		return pb.NewStudyServiceClient(conn).GetStatus(ctx, &pb.GetStatusRequest{Id: id})
	})
	return response.GetStatus(), err
}

// Cancel stops a study and keeps what is pooled. One that has ended stays as it is.
func (c *Client) Cancel(ctx context.Context, id string) (*pb.Status, error) {
	response, err := call(ctx, c, func(conn *grpc.ClientConn) (*pb.CancelResponse, error) {
		return pb.NewStudyServiceClient(conn).Cancel(ctx, &pb.CancelRequest{Id: id})
	})
	return response.GetStatus(), err
}

// Delete stops a study and forgets it.
func (c *Client) Delete(ctx context.Context, id string) error {
	return c.remove(ctx, func(conn *grpc.ClientConn, option grpc.CallOption) error {
		_, err := pb.NewStudyServiceClient(conn).Delete(ctx, &pb.DeleteRequest{Id: id}, option)
		return err
	})
}

// Cluster returns the members and the workers. A node that is cut off, or has
// been removed, knows of no leader, so its view stands only if no other does.
func (c *Client) Cluster(ctx context.Context) (*pb.GetClusterResponse, error) {
	ask := func(conn *grpc.ClientConn) (*pb.GetClusterResponse, error) {
		return pb.NewClusterServiceClient(conn).GetCluster(ctx, &pb.GetClusterRequest{})
	}
	view, err := call(ctx, c, ask)
	if err != nil || hasLeader(view) {
		return view, err
	}
	asked := c.conns[c.turn.Load()%uint64(len(c.conns))]
	views := make(chan *pb.GetClusterResponse, len(c.conns))
	others := slices.DeleteFunc(slices.Clone(c.conns), func(conn *grpc.ClientConn) bool { return conn == asked })
	for _, conn := range others {
		go func() {
			other, _ := ask(conn) // The view in hand shows who does not answer.
			views <- other
		}()
	}
	for range others {
		if other := <-views; hasLeader(other) {
			return other, nil
		}
	}
	return view, nil
}

func hasLeader(view *pb.GetClusterResponse) bool {
	return slices.ContainsFunc(view.GetMembers(), (*pb.Member).GetLeader)
}

// AddMember gives a vote to a coordinator that is waiting for one.
func (c *Client) AddMember(ctx context.Context, address string) error {
	return c.retry(ctx, func(conn *grpc.ClientConn) error {
		_, err := pb.NewClusterServiceClient(conn).AddMember(ctx, &pb.AddMemberRequest{Address: address})
		return err
	})
}

// RemoveMember takes a coordinator's vote away.
func (c *Client) RemoveMember(ctx context.Context, address string) error {
	return c.remove(ctx, func(conn *grpc.ClientConn, option grpc.CallOption) error {
		_, err := pb.NewClusterServiceClient(conn).RemoveMember(ctx, &pb.RemoveMemberRequest{Address: address}, option)
		return err
	})
}

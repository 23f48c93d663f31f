// Package tunnel carries Raft's connections inside gRPC streams. Raft then
// needs no port, certificate or token of its own, and members are known by
// name: each connection looks its peer up afresh.
package tunnel

import (
	"context"
	"errors"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/raft"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	bufferSize   = 32 << 10
	probeTimeout = 2 * time.Second
)

// A Network is a node's end of every tunnel: Raft's StreamLayer, and the
// service that peers call.
type Network struct {
	pb.UnimplementedPeerServiceServer
	address  string
	options  []grpc.DialOption
	accepted chan net.Conn
	// open ends when the network is closed.
	open  context.Context
	close context.CancelFunc

	mu       sync.Mutex
	standing func() *pb.Standing
}

// New returns the network of the node that peers know by address.
func New(address string, options []grpc.DialOption) *Network {
	n := &Network{address: address, options: options, accepted: make(chan net.Conn)}
	n.open, n.close = context.WithCancel(context.Background())
	return n
}

// Attach gives the network its way to learn this node's standing.
func (n *Network) Attach(standing func() *pb.Standing) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.standing = standing
}

func (n *Network) own() *pb.Standing {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.standing == nil {
		return nil
	}
	return n.standing()
}

// Probe implements the peer service.
func (n *Network) Probe(context.Context, *pb.ProbeRequest) (*pb.ProbeResponse, error) {
	if standing := n.own(); standing != nil {
		return &pb.ProbeResponse{Standing: standing}, nil
	}
	return nil, errNoLog
}

var errNoLog = status.Error(codes.FailedPrecondition, "this coordinator has no --data, so it cannot be a member")

// Ask returns another node's standing.
func (n *Network) Ask(ctx context.Context, address string) (*pb.Standing, error) {
	conn, err := wire.Dial(address, n.options...)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	response, err := pb.NewPeerServiceClient(conn).Probe(ctx, &pb.ProbeRequest{})
	return response.GetStanding(), err
}

// Tunnel implements the peer service.
func (n *Network) Tunnel(stream pb.PeerService_TunnelServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	own, caller := n.own(), first.GetCaller()
	if own == nil {
		return errNoLog
	}
	// A node that lost its disk has forgotten what it acknowledged, and its vote
	// could elect a member that lacks it too. So it hears only from a leader, or
	// from a founder whose log holds nothing but the list of members.
	if own.GetLastIndex() == 0 && caller.GetLastIndex() > 1 && caller.GetLeader() != caller.GetAddress() {
		return status.Error(codes.FailedPrecondition, "this member's disk is empty, and it does not vote until a leader has filled it")
	}
	near, far := net.Pipe()
	defer far.Close()
	select {
	case n.accepted <- near:
	case <-n.open.Done():
		return status.Error(codes.Unavailable, "this member is stopping")
	}
	go pour(far, stream.Recv)
	return drain(far, func(data []byte) error { return stream.Send(&pb.TunnelResponse{Data: data}) })
}

// Dial implements raft.StreamLayer. Each tunnel has a connection to itself, so
// that when Raft gives one up, nothing of a dead path is used again.
func (n *Network) Dial(address raft.ServerAddress, timeout time.Duration) (net.Conn, error) {
	conn, err := wire.Dial(string(address), n.options...)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(n.open)
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	defer time.AfterFunc(timeout, cancel).Stop()
	stream, err := pb.NewPeerServiceClient(conn).Tunnel(ctx)
	if err == nil {
		err = stream.Send(&pb.TunnelRequest{Caller: n.own()})
	}
	if err != nil {
		cancel()
		return nil, errors.New(status.Convert(err).Message())
	}
	near, far := net.Pipe()
	refusal := make(chan error, 1)
	go func() {
		defer cancel()
		pour(far, func() (*pb.TunnelResponse, error) {
			response, err := stream.Recv()
			if err != nil {
				refusal <- err
			}
			return response, err
		})
	}()
	// pour learns why a send failed, so drain's error adds nothing.
	go func() { _ = drain(far, func(data []byte) error { return stream.Send(&pb.TunnelRequest{Data: data}) }) }()
	return &dialled{near, cancel, refusal}, nil
}

// dialled is the caller's end of a tunnel. When the peer ends the stream, its
// reason stands in for the pipe's bare EOF, and so reaches Raft's log.
type dialled struct {
	net.Conn
	cancel  context.CancelFunc
	refusal <-chan error
}

func (d *dialled) Read(p []byte) (int, error) {
	n, err := d.Conn.Read(p)
	if err != nil {
		select {
		case err = <-d.refusal:
		default:
		}
	}
	return n, err
}

func (d *dialled) Close() error {
	d.cancel()
	return d.Conn.Close()
}

// pour writes what a stream receives to conn, and closes it when either ends.
func pour[M interface{ GetData() []byte }](conn net.Conn, receive func() (M, error)) {
	defer conn.Close()
	for {
		message, err := receive()
		if err != nil {
			return
		}
		if _, err := conn.Write(message.GetData()); err != nil {
			return
		}
	}
}

// drain sends what it reads from conn, until that is closed.
func drain(conn net.Conn, send func([]byte) error) error {
	buffer := make([]byte, bufferSize)
	for {
		n, err := conn.Read(buffer)
		if err != nil {
			return nil
		}
		if err := send(slices.Clone(buffer[:n])); err != nil {
			return err
		}
	}
}

// Accept implements raft.StreamLayer.
func (n *Network) Accept() (net.Conn, error) {
	select {
	case conn := <-n.accepted:
		return conn, nil
	case <-n.open.Done():
		return nil, net.ErrClosed
	}
}

// Close implements raft.StreamLayer.
func (n *Network) Close() error {
	n.close()
	return nil
}

// Addr implements raft.StreamLayer. It gives the name, not what it resolves to.
func (n *Network) Addr() net.Addr { return name(n.address) }

type name string

func (name) Network() string  { return "tcp" }
func (n name) String() string { return string(n) }

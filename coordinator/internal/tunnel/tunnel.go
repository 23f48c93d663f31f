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
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	bufferSize = 32 << 10
	// receiptEvery spaces the receipts that keep a caller on a slow link waiting.
	receiptEvery = 250 * time.Millisecond
)

// A Network is a node's end of every tunnel: Raft's StreamLayer, and the
// services that peers call.
type Network struct {
	pb.UnimplementedPeerServiceServer
	pb.UnimplementedPieceServiceServer
	address  string
	options  []grpc.DialOption
	accepted chan net.Conn
	// open ends when the network is closed.
	open  context.Context
	close context.CancelFunc

	// member is nil until Attach.
	member atomic.Pointer[Member]
}

// New returns the network of the node that peers know by address.
func New(address string, options []grpc.DialOption) *Network {
	n := &Network{address: address, options: options, accepted: make(chan net.Conn)}
	n.open, n.close = context.WithCancel(context.Background())
	return n
}

// Register has a server offer the services that peers call.
func (n *Network) Register(server grpc.ServiceRegistrar) {
	pb.RegisterPeerServiceServer(server, n)
	pb.RegisterPieceServiceServer(server, n)
}

// Tunnel implements the peer service.
func (n *Network) Tunnel(stream pb.PeerService_TunnelServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	if _, err := n.admit(stream.Context(), first.GetCaller()); err != nil {
		return err
	}
	near, far := net.Pipe()
	defer far.Close()
	select {
	case n.accepted <- near:
	case <-n.open.Done():
		return status.Error(codes.Unavailable, "this member is stopping")
	}
	var sending sync.Mutex
	send := func(data []byte) error {
		sending.Lock()
		defer sending.Unlock()
		return stream.Send(&pb.TunnelResponse{Data: data})
	}
	// Format 1 would take a receipt for data.
	wantsReceipts, lastReceipt := first.GetCaller().GetFormat() > 0, time.Now()
	go pour(far, func() (*pb.TunnelRequest, error) {
		request, err := stream.Recv()
		if err == nil && wantsReceipts && time.Since(lastReceipt) >= receiptEvery {
			lastReceipt, err = time.Now(), send(nil)
		}
		return request, err
	})
	return drain(far, send)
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
		err = stream.Send(&pb.TunnelRequest{Caller: n.standing()})
	}
	if err != nil {
		cancel()
		return nil, errors.New(status.Convert(err).Message())
	}
	near, far := net.Pipe()
	refusal := make(chan error, 1)
	end := &dialled{Conn: near, cancel: cancel, refusal: refusal}
	go func() {
		defer cancel()
		pour(far, func() (*pb.TunnelResponse, error) {
			response, err := stream.Recv()
			if err != nil {
				refusal <- err
			} else {
				end.renew()
			}
			return response, err
		})
	}()
	// pour learns why a send failed, so drain's error adds nothing.
	go func() { _ = drain(far, func(data []byte) error { return stream.Send(&pb.TunnelRequest{Data: data}) }) }()
	return end, nil
}

// pour writes what a stream receives to conn, and closes it when either ends.
func pour[M interface{ GetData() []byte }](conn net.Conn, receive func() (M, error)) {
	defer conn.Close()
	for {
		message, err := receive()
		if err != nil {
			return
		}
		if len(message.GetData()) == 0 {
			continue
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

// Package wire holds the gRPC settings that the two ends of a connection must
// agree on.
package wire

import (
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
)

const (
	// maxMessage has room for a whole study file, or one batch of a model with
	// very many metrics. Files and results travel in pieces.
	maxMessage = 64 << 20
	// window is fixed, because gRPC sizes a varying one by a ping after every
	// message, which a leader with many workers cannot afford.
	window = 4 << 20
	// A quiet connection is pinged after pingAfter, the least that gRPC allows a
	// client, and closed if no answer comes within pingTimeout.
	pingAfter   = 10 * time.Second
	pingTimeout = 10 * time.Second
)

// ServerOptions returns the settings of a coordinator.
func ServerOptions() []grpc.ServerOption {
	return []grpc.ServerOption{
		grpc.MaxRecvMsgSize(maxMessage),
		grpc.StaticStreamWindowSize(window), grpc.StaticConnWindowSize(window),
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: pingAfter, Timeout: pingTimeout}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: pingAfter / 2, PermitWithoutStream: true}),
	}
}

// Dial prepares a connection to a coordinator, in plain text unless the options
// say otherwise. Its name is looked up anew each time that it connects.
func Dial(address string, options ...grpc.DialOption) (*grpc.ClientConn, error) {
	return DialBulk(address, append([]grpc.DialOption{grpc.WithStaticStreamWindowSize(window), grpc.WithStaticConnWindowSize(window)}, options...)...)
}

// DialBulk is Dial for downloads. Its window follows the link's speed, so that
// little is ever queued on a slow one.
func DialBulk(address string, options ...grpc.DialOption) (*grpc.ClientConn, error) {
	return grpc.NewClient("passthrough:///"+address, append([]grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithContextDialer(connect),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxMessage)),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: pingAfter, Timeout: pingTimeout, PermitWithoutStream: true}),
		// A coordinator that comes back is found within a second.
		grpc.WithConnectParams(grpc.ConnectParams{
			Backoff:           backoff.Config{BaseDelay: 50 * time.Millisecond, Multiplier: 1.6, Jitter: 0.2, MaxDelay: time.Second},
			MinConnectTimeout: 3 * time.Second,
		}),
	}, options...)...)
}

// DirectKey is the metadata in which a caller lists the addresses that it can
// dial. A follower then sends it on to the leader, if that is among them, rather
// than relay all that it says.
const DirectKey = "croupier-direct"

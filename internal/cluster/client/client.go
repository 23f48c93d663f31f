// Package client calls a coordinator, or whichever of several answers. Its
// errors are gRPC statuses.
package client

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/wire"
)

const (
	// patience is how long a call goes on trying: long enough for an election.
	patience = 6 * time.Second
	// mostRenewals bounds the elections that one long call, such as an upload, outlives.
	mostRenewals = 4
	// pause separates one try from the next.
	pause = 100 * time.Millisecond
	// Silence is how long a stream that should speak every second may be quiet
	// before it is given up. A link that drops packets gives no other sign.
	Silence = 5 * time.Second
)

// ErrSilent is the cause of giving up a quiet stream.
var ErrSilent = status.Error(codes.Unavailable, "the coordinator has gone silent")

// Options adjust how a client connects.
type Options struct {
	// Dialer replaces TCP.
	Dialer func(ctx context.Context, address string) (net.Conn, error)
	// Dial holds credentials.
	Dial []grpc.DialOption
}

// A Client is safe for concurrent use.
type Client struct {
	addresses []string
	// Each address has one of conns, and one of bulk.
	conns, bulk []*grpc.ClientConn
	// turn counts the moves from one address to the next.
	turn atomic.Uint64
}

// Dial prepares connections. None is made until the first call.
func Dial(addresses []string, options Options) (*Client, error) {
	if len(addresses) == 0 {
		return nil, errors.New("no coordinator is named; give one as HOST:PORT")
	}
	dial := slices.Clone(options.Dial)
	if options.Dialer != nil {
		dial = append(dial, grpc.WithContextDialer(options.Dialer))
	}
	c := &Client{addresses: addresses}
	for _, address := range addresses {
		conn, err := wire.Dial(address, dial...)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("coordinator %q: %w", address, err), c.Close())
		}
		c.conns = append(c.conns, conn)
		if conn, err = wire.DialBulk(address, dial...); err != nil {
			return nil, errors.Join(fmt.Errorf("coordinator %q: %w", address, err), c.Close())
		}
		c.bulk = append(c.bulk, conn)
	}
	return c, nil
}

// Addresses returns those that the client tries.
func (c *Client) Addresses() []string { return c.addresses }

// Bulk returns a second connection to the coordinator of one that Try gave. A
// download on it holds up no message on the first.
func (c *Client) Bulk(conn *grpc.ClientConn) *grpc.ClientConn {
	return c.bulk[slices.Index(c.conns, conn)]
}

// Close ends every call.
func (c *Client) Close() error {
	var err error
	for _, conn := range slices.Concat(c.conns, c.bulk) {
		err = errors.Join(err, conn.Close())
	}
	return err
}

// Try makes one call on the coordinator in use. If that is unavailable, it moves
// on to the next for later calls, and pauses so that callers may loop.
func (c *Client) Try(ctx context.Context, call func(*grpc.ClientConn) error) error {
	turn := c.turn.Load()
	err := call(c.conns[turn%uint64(len(c.conns))])
	if Unavailable(err) {
		c.turn.CompareAndSwap(turn, turn+1)
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
	return err
}

// Unavailable reports whether the same call may succeed later, or elsewhere.
func Unavailable(err error) bool { return status.Code(err) == codes.Unavailable }

// retry repeats a call until it gets an answer, or patience runs out. Patience
// counts from the first failure, and lasts for a try at each address at least.
// A coordinator that worked on a try for that long, and then failed it, renews it.
func (c *Client) retry(ctx context.Context, call func(*grpc.ClientConn) error) error {
	var deadline time.Time
	// A coordinator's own reason says more than a later failure to connect.
	var reason string
	renewals := 0
	for tries := 1; ; tries++ {
		began := time.Now()
		err := c.Try(ctx, call)
		said := status.Convert(err).Message()
		connected := !strings.HasPrefix(said, "connection error")
		if reason == "" || connected {
			reason = said
		}
		switch {
		case !Unavailable(err):
			return err
		case ctx.Err() != nil:
			return status.FromContextError(ctx.Err()).Err()
		case tries == 1:
			deadline = time.Now().Add(patience)
		case connected && time.Since(began) > patience && renewals < mostRenewals:
			deadline, renewals = time.Now().Add(patience), renewals+1
		case tries > len(c.conns) && time.Now().After(deadline):
			return status.Errorf(codes.Unavailable, "no coordinator answers at %s: %s", strings.Join(c.addresses, ", "), reason)
		}
	}
}

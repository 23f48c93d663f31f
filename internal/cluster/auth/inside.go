package auth

import (
	"context"
	"errors"
	"net"
	"sync"

	"google.golang.org/grpc/test/bufconn"
)

const insideBuffer = 256 << 10

// An Inside is a listener that its own process can also reach, through memory.
// Such a caller is a Manager with no TLS and no token, so it works whichever
// names and uses the server's certificate has.
type Inside struct {
	net.Listener
	memory   *bufconn.Listener
	arrivals chan arrival
	closed   chan struct{}
	close    sync.Once
}

type arrival struct {
	conn net.Conn
	err  error
}

// An insideConn is known by its address's type, which no network can give.
type (
	insideConn struct{ net.Conn }
	insideAddr struct{ net.Addr }
)

func (c insideConn) RemoteAddr() net.Addr { return insideAddr{c.Conn.RemoteAddr()} }

// ListenInside takes over a listener.
func ListenInside(outside net.Listener) *Inside {
	l := &Inside{Listener: outside, memory: bufconn.Listen(insideBuffer), arrivals: make(chan arrival), closed: make(chan struct{})}
	go l.relay(outside.Accept)
	go l.relay(func() (net.Conn, error) {
		conn, err := l.memory.Accept()
		if err != nil {
			return nil, err
		}
		return insideConn{conn}, nil
	})
	return l
}

func (l *Inside) relay(accept func() (net.Conn, error)) {
	for {
		conn, err := accept()
		select {
		case l.arrivals <- arrival{conn, err}:
		case <-l.closed:
			if err == nil {
				_ = conn.Close() // Nobody is left to tell.
			}
			return
		}
	}
}

// Accept returns the next connection of either sort.
func (l *Inside) Accept() (net.Conn, error) {
	select {
	case next := <-l.arrivals:
		return next.conn, next.err
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// Close closes both ways in.
func (l *Inside) Close() error {
	l.close.Do(func() { close(l.closed) })
	return errors.Join(l.memory.Close(), l.Listener.Close())
}

// Dial connects from within the process, whatever the address.
func (l *Inside) Dial(ctx context.Context, _ string) (net.Conn, error) {
	return l.memory.DialContext(ctx)
}

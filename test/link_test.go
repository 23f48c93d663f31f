//go:build unix

package test

import (
	"fmt"
	"io"
	"net"
	"sync/atomic"
	"testing"
)

// A link relays a loopback port to another. It holds its own port for the whole
// test, so an address outlives the process behind it and no other can take it.
type link struct {
	address string
	// target is nil while there is nothing to lead to.
	target atomic.Pointer[string]
	// dropping makes the link swallow everything, even the closing of a connection.
	dropping atomic.Bool
}

func newLink(t *testing.T) *link {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	l := &link{address: fmt.Sprintf("localhost:%d", listener.Addr().(*net.TCPAddr).Port)}
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			go l.carry(near, t.Context().Done())
		}
	}()
	return l
}

func (l *link) carry(near net.Conn, testEnded <-chan struct{}) {
	defer near.Close()
	target := l.target.Load()
	if target == nil {
		return
	}
	far, err := net.Dial("tcp", *target)
	if err != nil {
		return
	}
	defer far.Close()
	closed := make(chan struct{}, 2)
	pass := func(to, from net.Conn) {
		_, _ = io.Copy(lossy{to, &l.dropping}, from) // Any end is passed on as a close.
		closed <- struct{}{}
	}
	go pass(near, far)
	go pass(far, near)
	<-closed
	if l.dropping.Load() {
		<-testEnded
	}
}

type lossy struct {
	to       io.Writer
	dropping *atomic.Bool
}

func (w lossy) Write(data []byte) (int, error) {
	if w.dropping.Load() {
		return len(data), nil
	}
	return w.to.Write(data)
}

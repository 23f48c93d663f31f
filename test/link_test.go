//go:build unix

package test

import (
	"fmt"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// A link relays a loopback port to another. It holds its own port for the whole
// test, so an address outlives the process behind it and no other can take it.
type link struct {
	address string
	// target is nil while there is nothing to lead to.
	target atomic.Pointer[string]
	// dropping makes the link swallow everything, even the closing of a connection.
	dropping atomic.Bool
	// inward and outward, when set, pace what goes to the target and what comes from it.
	inward, outward atomic.Pointer[throttle]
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
	pass := func(to, from net.Conn, limit *atomic.Pointer[throttle]) {
		_, _ = io.Copy(paced{lossy{to, &l.dropping}, limit}, from) // Any end is passed on as a close.
		closed <- struct{}{}
	}
	go pass(near, far, &l.outward)
	go pass(far, near, &l.inward)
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

// A throttle is a rate that connections share. It queues one small packet of
// each, so a heartbeat is never long behind another connection's bulk.
type throttle struct {
	bytesPerSecond int
	mu             sync.Mutex
	// free is when all that was admitted has passed.
	free time.Time
}

// admit waits until a packet of at most size bytes has passed, and returns its size.
func (t *throttle) admit(size int) int {
	const packetsPerSecond = 50
	size = min(size, t.bytesPerSecond/packetsPerSecond)
	t.mu.Lock()
	if now := time.Now(); t.free.Before(now) {
		t.free = now
	}
	t.free = t.free.Add(time.Duration(size) * time.Second / time.Duration(t.bytesPerSecond))
	passed := t.free
	t.mu.Unlock()
	time.Sleep(time.Until(passed))
	return size
}

type paced struct {
	to    io.Writer
	limit *atomic.Pointer[throttle]
}

func (w paced) Write(data []byte) (written int, err error) {
	for written < len(data) && err == nil {
		size := len(data) - written
		if limit := w.limit.Load(); limit != nil {
			size = limit.admit(size)
		}
		size, err = w.to.Write(data[written : written+size])
		written += size
	}
	return written, err
}

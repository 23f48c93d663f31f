package store_test

import (
	"context"
	"errors"
	"net"
	"sync"
	"time"
)

// packet is how much crosses a slow link at a time.
const packet = 4 << 10

// A link says how bytes pass from one node to another. The zero link is perfect.
type link struct {
	// cut holds bytes back, with no word to either end, until the link changes.
	cut bool
	// rate is in bytes a second, for each connection. Zero is no limit.
	rate int
}

// wires is a network in memory, whose links can be slowed and cut in each direction.
type wires struct {
	mu    sync.Mutex
	hosts map[string]*host
	links map[[2]string]link
	// changed is closed, and replaced, whenever a link changes.
	changed chan struct{}
}

func newWires() *wires {
	return &wires{hosts: map[string]*host{}, links: map[[2]string]link{}, changed: make(chan struct{})}
}

func (w *wires) set(from, to string, l link) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.links[[2]string{from, to}] = l
	close(w.changed)
	w.changed = make(chan struct{})
}

func (w *wires) get(from, to string) (link, <-chan struct{}) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.links[[2]string{from, to}], w.changed
}

// A host is one run of a node. Closing it breaks all its connections.
type host struct {
	wires    *wires
	name     string
	accepted chan net.Conn
	up       context.Context
	down     context.CancelFunc
}

func (w *wires) attach(name string) (net.Listener, dialer, error) {
	h := &host{wires: w, name: name, accepted: make(chan net.Conn)}
	h.up, h.down = context.WithCancel(context.Background())
	w.mu.Lock()
	defer w.mu.Unlock()
	w.hosts[name] = h
	return h, h.dial, nil
}

func (w *wires) detach(name string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.hosts[name].down()
}

func (h *host) Accept() (net.Conn, error) {
	select {
	case conn := <-h.accepted:
		return conn, nil
	case <-h.up.Done():
		return nil, net.ErrClosed
	}
}

func (h *host) Close() error {
	h.down()
	return nil
}

func (h *host) Addr() net.Addr { return &net.UnixAddr{Net: "memory", Name: h.name} }

func (h *host) dial(ctx context.Context, name string) (net.Conn, error) {
	h.wires.mu.Lock()
	peer := h.wires.hosts[name]
	h.wires.mu.Unlock()
	if peer == nil || peer.up.Err() != nil || h.up.Err() != nil {
		return nil, errDown
	}
	near, far := net.Pipe()
	select {
	case peer.accepted <- peer.end(far, h.name):
		return h.end(near, name), nil
	case <-peer.up.Done():
	case <-ctx.Done():
	}
	return nil, errors.Join(errDown, near.Close())
}

// An end is a host's end of a connection.
type end struct {
	net.Conn
	host  *host
	peer  string
	open  context.Context
	close context.CancelFunc
}

func (h *host) end(conn net.Conn, peer string) *end {
	e := &end{Conn: conn, host: h, peer: peer}
	e.open, e.close = context.WithCancel(h.up)
	context.AfterFunc(e.open, func() { _ = conn.Close() })
	return e
}

func (e *end) Close() error {
	e.close()
	return nil
}

func (e *end) Write(data []byte) (sent int, err error) {
	for sent < len(data) && err == nil {
		l, changed := e.host.wires.get(e.host.name, e.peer)
		some := data[sent:]
		var passed <-chan time.Time
		if l.rate > 0 && !l.cut {
			some = some[:min(len(some), packet)]
			passed = time.After(time.Duration(len(some)) * time.Second / time.Duration(l.rate))
		}
		if l != (link{}) {
			select {
			case <-passed:
			case <-changed:
				continue
			case <-e.open.Done():
			}
		}
		if e.open.Err() != nil {
			return sent, net.ErrClosed
		}
		var n int
		n, err = e.Conn.Write(some)
		sent += n
	}
	return sent, err
}

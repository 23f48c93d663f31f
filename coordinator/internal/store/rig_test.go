package store_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/store"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	"github.com/croupier-sim/croupier/coordinator/internal/tunnel"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
)

// patience bounds every wait, so that a hang fails with a message.
const patience = time.Minute

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want an error that says %q", err, words)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// A network joins nodes by name.
type network interface {
	// attach gives a node that is starting its listener, and its way to reach the others.
	attach(name string) (net.Listener, dialer, error)
	// detach leaves the node unable to call or be called.
	detach(name string)
}

type dialer func(ctx context.Context, name string) (net.Conn, error)

var errDown = errors.New("the node is down")

// loopback is a network of real sockets, where a node can come back on any free port.
type loopback struct {
	// ports holds the address of each node that is up, by name.
	ports sync.Map
}

func (l *loopback) attach(name string) (net.Listener, dialer, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, nil, err
	}
	port := listener.Addr().String()
	l.ports.Store(name, port)
	return listener, func(ctx context.Context, peer string) (net.Conn, error) {
		own, _ := l.ports.Load(name)
		address, up := l.ports.Load(peer)
		if !up || own != port {
			return nil, errDown
		}
		return (&net.Dialer{}).DialContext(ctx, "tcp", address.(string))
	}, nil
}

func (l *loopback) detach(name string) { l.ports.Delete(name) }

// A rig is some nodes on a network.
type rig struct {
	t       *testing.T
	nodes   []*node
	network network
	journal *journal
}

// A node is a name and a folder, where a store may be opened many times.
type node struct {
	// Store is nil while the node is down.
	store.Store
	rig       *rig
	name, dir string
	server    *grpc.Server
}

func newRig(t *testing.T) *rig {
	t.Parallel()
	return &rig{t: t, network: &loopback{}, journal: &journal{}}
}

// add returns a node that is down and has an empty disk.
func (r *rig) add() *node {
	n := &node{rig: r, name: fmt.Sprintf("node%d:1", len(r.nodes)), dir: r.t.TempDir()}
	r.nodes = append(r.nodes, n)
	r.t.Cleanup(n.crash)
	return n
}

// found starts a cluster of new nodes, and returns its leader.
func (r *rig) found(size int) *node {
	for range size {
		r.add()
	}
	for _, n := range r.nodes {
		n.start()
	}
	return r.leader()
}

func (r *rig) names() (names []string) {
	for _, n := range r.nodes {
		names = append(names, n.name)
	}
	return names
}

// others returns every node but one.
func (r *rig) others(n *node) []*node {
	return slices.DeleteFunc(slices.Clone(r.nodes), func(other *node) bool { return other == n })
}

// leader waits until a node leads and has applied every earlier command.
func (r *rig) leader() (leader *node) {
	r.t.Helper()
	eventually(r.t, "a leader", func() bool {
		for _, n := range r.nodes {
			if n.Store != nil && n.leads() {
				leader = n
			}
		}
		return leader != nil
	})
	return leader
}

func (n *node) leads() bool {
	leader, epoch := n.Leader()
	if leader != n.name {
		return false
	}
	ctx, cancel := context.WithTimeout(epoch, patience)
	defer cancel()
	_, resign, err := n.Lead(ctx)
	if err == nil {
		resign()
	}
	return err == nil
}

// open opens the node's folder, once, and serves it.
func (n *node) open(options store.Options) error {
	listener, dial, err := n.rig.network.attach(n.name)
	must(n.rig.t, err)
	options.Dir, options.Log = n.dir, n.rig.journal.logger().With("node", n.name)
	options.Network = tunnel.New(n.name, []grpc.DialOption{grpc.WithContextDialer(dial)})
	opened, err := store.Open(options)
	if err != nil {
		n.rig.network.detach(n.name)
		return errors.Join(err, listener.Close())
	}
	server := grpc.NewServer(wire.ServerOptions()...)
	options.Network.Register(server)
	go func() { _ = server.Serve(listener) }()
	n.Store, n.server = opened, server
	return nil
}

// reopen is open, but waits for the folder: on a busy machine Close may return
// before Raft has let go of it.
func (n *node) reopen(options store.Options) (err error) {
	eventually(n.rig.t, "the folder", func() bool {
		err = n.open(options)
		return err == nil || !strings.Contains(err.Error(), "in use")
	})
	return err
}

// start opens the node with every node of the rig as a peer.
func (n *node) start() {
	n.rig.t.Helper()
	must(n.rig.t, n.reopen(store.Options{Peers: n.rig.names()}))
}

// stop closes the node in good order, so a leader hands over.
func (n *node) stop() {
	must(n.rig.t, n.Close())
	n.Store = nil
	n.rig.network.detach(n.name)
	n.server.Stop()
}

// crash stops the node's server before its store, so its peers just lose it.
func (n *node) crash() {
	if n.Store != nil {
		n.rig.network.detach(n.name)
		n.server.Stop()
		n.stop()
	}
}

// create commits a study.
func create(t *testing.T, s store.Store, id string) error {
	commands, err := toy.New(toy.Fixed(10)).Commands(id)
	must(t, err)
	return s.Commit(commands...)
}

func studies(s store.Store) (ids []string) {
	s.View(func(l *ledger.Ledger) {
		for _, study := range l.Studies() {
			ids = append(ids, study.Head.GetId())
		}
	})
	return ids
}

// holds waits until the node's ledger has just these studies.
func (n *node) holds(ids ...string) {
	n.rig.t.Helper()
	eventually(n.rig.t, fmt.Sprint(n.name, " to hold ", ids), func() bool { return slices.Equal(studies(n), ids) })
}

// contents returns the whole ledger, encoded.
func contents(t *testing.T, s store.Store) []byte {
	var encoded bytes.Buffer
	s.View(func(l *ledger.Ledger) { must(t, l.Snapshot().WriteBackup(&encoded)) })
	return encoded.Bytes()
}

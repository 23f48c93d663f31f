package tunnel_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hashicorp/raft"
	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/tunnel"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// patience bounds every wait, so that a hang fails with a message.
const patience = time.Minute

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A node is a network that is served on loopback.
type node struct {
	*tunnel.Network
	server *grpc.Server
}

// A member admits callers of its own cluster, and has no pieces.
type member struct {
	tunnel.Member
	standing *pb.Standing
}

func (m member) Standing() *pb.Standing { return m.standing }

func (m member) Admit(_ context.Context, caller *pb.Standing) error {
	if caller.GetCluster() != m.standing.GetCluster() {
		return errors.New("another cluster")
	}
	return nil
}

// serve starts a node. One with no standing keeps no log.
func serve(t *testing.T, standing *pb.Standing) node {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	n := node{tunnel.New(listener.Addr().String(), nil), grpc.NewServer(wire.ServerOptions()...)}
	if standing != nil {
		n.Attach(member{standing: standing})
	}
	n.Register(n.server)
	go func() { _ = n.server.Serve(listener) }()
	t.Cleanup(func() {
		must(t, n.Close())
		n.server.Stop()
	})
	return n
}

// bounded gives a connection a deadline, and closes it after the test.
func bounded(t *testing.T, conn net.Conn) net.Conn {
	// This fails only on a connection that has already ended.
	_ = conn.SetDeadline(time.Now().Add(patience))
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func (n node) dial(t *testing.T, to node) net.Conn {
	t.Helper()
	conn, err := n.Dial(raft.ServerAddress(to.Addr().String()), patience)
	must(t, err)
	return bounded(t, conn)
}

func (n node) accept(t *testing.T) net.Conn {
	t.Helper()
	defer time.AfterFunc(patience, func() { _ = n.Close() }).Stop()
	conn, err := n.Accept()
	must(t, err)
	return bounded(t, conn)
}

// eachWay runs a test twice, with the caller's end of a tunnel as a and then as b.
func eachWay(t *testing.T, test func(t *testing.T, a, b net.Conn, nodeB node)) {
	for _, name := range []string{"from the caller", "to the caller"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			caller, callee := serve(t, &pb.Standing{}), serve(t, &pb.Standing{})
			dialled := caller.dial(t, callee)
			if accepted := callee.accept(t); name == "from the caller" {
				test(t, dialled, accepted, callee)
			} else {
				test(t, accepted, dialled, caller)
			}
		})
	}
}

func noise(seed byte, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(data)
	return data
}

func wantBytes(t *testing.T, conn net.Conn, want []byte) {
	t.Helper()
	got := make([]byte, len(want))
	if n, err := io.ReadFull(conn, got); err != nil || !bytes.Equal(got, want) {
		t.Errorf("read %d bytes and %v, which are not the %d written", n, err, len(want))
	}
}

// pass writes data to one end, and checks that it comes out of the other.
func pass(t *testing.T, from, to net.Conn, data []byte) {
	t.Helper()
	var reading sync.WaitGroup
	reading.Go(func() { wantBytes(t, to, data) })
	if n, err := from.Write(data); err != nil || n != len(data) {
		t.Errorf("wrote %d of %d bytes: %v", n, len(data), err)
	}
	reading.Wait()
}

// wantEnded checks that a connection fails at once, and not by its deadline.
func wantEnded(t *testing.T, conn net.Conn) {
	t.Helper()
	_, readErr := conn.Read(make([]byte, 1))
	_, writeErr := conn.Write([]byte("x"))
	for _, err := range []error{readErr, writeErr} {
		if err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
			t.Fatalf("reading gave %v and writing %v, want both refused", readErr, writeErr)
		}
	}
}

func TestWritesOfAnySizePassBothWaysAtOnce(t *testing.T) {
	caller, callee := serve(t, &pb.Standing{}), serve(t, &pb.Standing{})
	a := caller.dial(t, callee)
	b := callee.accept(t)
	// The sizes straddle the tunnel's buffer, and the last outgrows gRPC's window.
	for _, size := range []int{1, 32<<10 - 1, 32 << 10, 32<<10 + 1, 9 << 20} {
		var passing sync.WaitGroup
		passing.Go(func() { pass(t, a, b, noise(1, size)) })
		pass(t, b, a, noise(2, size))
		passing.Wait()
	}
}

func TestAReadTimesOutAndTheTunnelGoesOn(t *testing.T) {
	eachWay(t, func(t *testing.T, a, b net.Conn, _ node) {
		must(t, b.SetReadDeadline(time.Now().Add(10*time.Millisecond)))
		if _, err := b.Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Fatalf("got %v", err)
		}
		pass(t, a, bounded(t, b), []byte("late"))
	})
}

func TestADeadlineMeasuresSilenceAndNotTheWholeExchange(t *testing.T) {
	t.Parallel()
	caller, callee := serve(t, &pb.Standing{Format: 2}), serve(t, &pb.Standing{Format: 2})
	a := caller.dial(t, callee)
	b := callee.accept(t)
	const silence, parts = 2 * time.Second, 30
	must(t, a.SetDeadline(time.Now().Add(silence)))
	go func() {
		// The callee takes longer than the deadline to read the request, and then answers.
		for range parts {
			_, _ = io.ReadFull(b, make([]byte, 32<<10))
			time.Sleep(100 * time.Millisecond)
		}
		_, _ = b.Write([]byte("done"))
	}()
	_, err := a.Write(noise(4, parts*32<<10))
	must(t, err)
	wantBytes(t, a, []byte("done"))
	if _, err := a.Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("silence gave %v", err)
	}
}

func TestAnIdleReaderHoldsBackTheWriterAndLosesNothing(t *testing.T) {
	eachWay(t, func(t *testing.T, a, b net.Conn, _ node) {
		const most = 16 << 20
		data, written := noise(3, most), 0
		// The writer is held once a deadline passes with no byte taken.
		for n := 1; n > 0; written += n {
			must(t, a.SetWriteDeadline(time.Now().Add(200*time.Millisecond)))
			var err error
			n, err = a.Write(data[written:])
			if !errors.Is(err, os.ErrDeadlineExceeded) {
				t.Fatalf("%d bytes were taken with nobody reading, and then: %v", written+n, err)
			}
		}
		wantBytes(t, b, data[:written])
		pass(t, bounded(t, a), b, []byte("and more"))
	})
}

func TestClosingOneEndEndsBoth(t *testing.T) {
	eachWay(t, func(t *testing.T, a, b net.Conn, _ node) {
		pass(t, a, b, []byte("last"))
		must(t, a.Close())
		if _, err := b.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
			t.Errorf("got %v, want EOF", err)
		}
		wantEnded(t, a)
		wantEnded(t, b)
	})
}

func TestAPeerThatVanishesEndsTheTunnel(t *testing.T) {
	eachWay(t, func(t *testing.T, a, b net.Conn, peer node) {
		pass(t, a, b, []byte("first"))
		peer.server.Stop()
		must(t, peer.Close())
		wantEnded(t, a)
	})
}

func TestTheTimeoutOfADialBoundsOnlyTheDial(t *testing.T) {
	caller, callee := serve(t, &pb.Standing{}), serve(t, &pb.Standing{})
	// This listener completes TCP's handshake and then says nothing.
	mute, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer mute.Close()
	const timeout = 200 * time.Millisecond
	var a net.Conn
	for deadline := time.Now().Add(patience); a == nil && time.Now().Before(deadline); {
		a, err = caller.Dial(raft.ServerAddress(callee.Addr().String()), timeout)
	}
	must(t, err)
	b := callee.accept(t)
	if _, err := caller.Dial(raft.ServerAddress(mute.Addr().String()), timeout); err == nil || !strings.Contains(err.Error(), "cancel") {
		t.Errorf("dialling a mute peer gave %v, want it given up", err)
	}
	pass(t, bounded(t, a), b, []byte("still open"))
}

func TestAClosedNetworkNeitherAcceptsNorDials(t *testing.T) {
	open, closed := serve(t, &pb.Standing{}), serve(t, &pb.Standing{})
	must(t, closed.Close())
	if _, err := closed.Accept(); !errors.Is(err, net.ErrClosed) {
		t.Errorf("accepting gave %v", err)
	}
	if _, err := closed.Dial(raft.ServerAddress(open.Addr().String()), patience); err == nil {
		t.Error("it dialled")
	}
	if _, err := open.dial(t, closed).Read(make([]byte, 1)); err == nil || !strings.Contains(err.Error(), "stopping") {
		t.Errorf("its caller read %v", err)
	}
}

func TestWhoMayOpenATunnel(t *testing.T) {
	candidate := &pb.Standing{Address: "a", Cluster: "ours"}
	for name, c := range map[string]struct {
		caller, callee *pb.Standing
		refusal        string
	}{
		"one whom the member admits":    {candidate, &pb.Standing{Cluster: "ours"}, ""},
		"one whom it does not":          {candidate, &pb.Standing{Cluster: "theirs"}, "another cluster"},
		"anyone, to a node with no log": {candidate, nil, "--data"},
	} {
		t.Run(name, func(t *testing.T) {
			callee := serve(t, c.callee)
			conn := serve(t, c.caller).dial(t, callee)
			if c.refusal == "" {
				pass(t, conn, callee.accept(t), []byte("hello"))
			} else if _, err := conn.Read(make([]byte, 1)); status.Code(err) != codes.FailedPrecondition || !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("got %v, want %q", err, c.refusal)
			}
		})
	}
}

func TestAskGivesAPeersStandingOrWhyNot(t *testing.T) {
	want := &pb.Standing{Address: "b", LastIndex: 7, Leader: "c"}
	asker, member := serve(t, nil), serve(t, want)
	if got, err := asker.Ask(t.Context(), member.Addr().String()); err != nil || !proto.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := member.Ask(t.Context(), asker.Addr().String()); status.Code(err) != codes.FailedPrecondition {
		t.Errorf("a node with no log gave %v", err)
	}
	member.server.Stop()
	if _, err := asker.Ask(t.Context(), member.Addr().String()); status.Code(err) != codes.Unavailable {
		t.Errorf("a node that has gone gave %v", err)
	}
}

// Package store keeps the ledger: in memory alone, or behind a Raft log that
// several nodes keep on disk.
package store

import (
	"context"
	"slices"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Format is the version of the data folder, and of what members say to each other.
const Format = 2

// A Store commits commands to a ledger.
type Store interface {
	// Lead waits until this node leads and has applied every earlier command.
	// The context that it returns ends when the leadership does, or ctx.
	Lead(ctx context.Context) (context.Context, context.CancelFunc, error)
	// Commit applies commands in order. After an error any of them may or may
	// not have been applied.
	Commit(commands ...*pb.Command) error
	// View lets read see the ledger between two commands.
	View(read func(*ledger.Ledger))
	// Pieces returns where the ledger keeps its bulk. Outside View, put pieces
	// and keep them only through a Hold.
	Pieces() *pieces.Store
	// Leader returns the leader's address, or "" when none is known, and a
	// context that ends when that changes.
	Leader() (string, context.Context)
	// Ready returns nil if this node votes, and has caught up with a leader.
	Ready() error
	// Members asks each member how it is.
	Members(ctx context.Context) []*pb.Member
	// AddMember and RemoveMember are for the leader. Their errors are gRPC statuses.
	AddMember(ctx context.Context, address string) error
	RemoveMember(ctx context.Context, address string) error
	// Traffic returns how much of the log this node has applied since it started.
	Traffic() (entries, bytes uint64)
	Close() error
}

// guarded is a ledger that goroutines share.
type guarded struct {
	mu     sync.RWMutex
	ledger *ledger.Ledger
	pieces *pieces.Store
}

// Pieces implements Store.
func (g *guarded) Pieces() *pieces.Store { return g.pieces }

// View implements Store.
func (g *guarded) View(read func(*ledger.Ledger)) {
	g.mu.RLock()
	defer g.mu.RUnlock()
	read(g.ledger)
}

func (g *guarded) apply(command *pb.Command) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.ledger.Apply(command)
}

// memory is a store that always leads and keeps nothing.
type memory struct {
	guarded
	address string
}

// NewMemory returns a store that lasts as long as the process.
func NewMemory(address string) Store {
	bulk := pieces.InMemory()
	return &memory{guarded{ledger: ledger.New(bulk), pieces: bulk}, address}
}

// NewBrief is NewMemory with a brief ledger.
func NewBrief(address string) Store {
	bulk := pieces.InMemory()
	return &memory{guarded{ledger: ledger.NewBrief(bulk), pieces: bulk}, address}
}

func (m *memory) Lead(ctx context.Context) (context.Context, context.CancelFunc, error) {
	term, cancel := context.WithCancel(ctx)
	return term, cancel, nil
}

func (m *memory) Commit(commands ...*pb.Command) error {
	for _, command := range commands {
		err := m.apply(command)
		// Only these two are frequent, and neither leaves a piece unused.
		if err == nil && command.GetPutBlob() == nil && command.GetCheckpoint() == nil {
			m.View(func(l *ledger.Ledger) { err = m.pieces.Collect(slices.Values(l.Pieces())) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (m *memory) Leader() (string, context.Context) { return m.address, context.Background() }

func (m *memory) Members(context.Context) []*pb.Member {
	return []*pb.Member{{Address: m.address, Leader: true, Reachable: true, Format: Format}}
}

var errNoMembers = status.Error(codes.InvalidArgument, "this coordinator keeps no log, so it can have no other members; start it with --data")

func (m *memory) AddMember(context.Context, string) error    { return errNoMembers }
func (m *memory) RemoveMember(context.Context, string) error { return errNoMembers }
func (m *memory) Traffic() (entries, bytes uint64)           { return 0, 0 }
func (m *memory) Ready() error                               { return nil }
func (m *memory) Close() error                               { return nil }

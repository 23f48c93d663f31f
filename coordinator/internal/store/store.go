// Package store keeps the ledger: in memory alone, or behind a Raft log on disk.
package store

import (
	"context"
	"sync"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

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
	Close() error
}

// guarded is a ledger that goroutines share.
type guarded struct {
	mu     sync.RWMutex
	ledger *ledger.Ledger
}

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
type memory struct{ guarded }

// NewMemory returns a store that lasts as long as the process.
func NewMemory() Store { return &memory{guarded{ledger: ledger.New()}} }

func (m *memory) Lead(ctx context.Context) (context.Context, context.CancelFunc, error) {
	term, cancel := context.WithCancel(ctx)
	return term, cancel, nil
}

func (m *memory) Commit(commands ...*pb.Command) error {
	for _, command := range commands {
		if err := m.apply(command); err != nil {
			return err
		}
	}
	return nil
}

func (m *memory) Close() error { return nil }

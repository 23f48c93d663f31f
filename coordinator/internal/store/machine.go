package store

import (
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/hashicorp/raft"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A snapshot is taken after snapshotEntries entries, or after entries that
	// weigh snapshotBytes and as much as the last snapshot did. That bounds the
	// disk at a few times the ledger, and the writing at twice the log's.
	snapshotEntries = 2048
	snapshotBytes   = 16 << 20
	// trailingEntries stay behind a snapshot, for a follower that is a little late.
	trailingEntries = 32
)

// machine is the ledger as Raft's state machine.
type machine struct {
	guarded
	// stop takes the node out of service, for a reason that it cannot mend.
	stop func(error)
	// bloated asks for a snapshot, once bytes reaches snapshotAt.
	bloated                    chan struct{}
	entries, bytes, snapshotAt atomic.Uint64
}

// Traffic implements Store.
func (m *machine) Traffic() (entries, bytes uint64) { return m.entries.Load(), m.bytes.Load() }

// Apply returns the command's error, or nil.
func (m *machine) Apply(entry *raft.Log) any {
	m.entries.Add(1)
	if m.bytes.Add(uint64(len(entry.Data))) >= max(m.snapshotAt.Load(), snapshotBytes) {
		select {
		case m.bloated <- struct{}{}:
		default:
		}
	}
	command := &pb.Command{}
	if err := proto.Unmarshal(entry.Data, command); err != nil {
		m.stop(fmt.Errorf("log entry %d is damaged: %w", entry.Index, err))
		return err
	}
	err := m.apply(command)
	if errors.Is(err, ledger.ErrFormat) {
		m.stop(fmt.Errorf("log entry %d: %w", entry.Index, err))
	}
	return err
}

func (m *machine) Snapshot() (raft.FSMSnapshot, error) {
	var s snapshot
	m.View(func(l *ledger.Ledger) { s.Snapshot = l.Snapshot() })
	size := s.Size()
	m.snapshotAt.Store(m.bytes.Load() + max(uint64(size), snapshotBytes))
	select {
	case <-m.bloated:
	default:
	}
	return s, nil
}

func (m *machine) Restore(r io.ReadCloser) error {
	restored, err := ledger.Restore(r, m.pieces)
	if err != nil {
		return fmt.Errorf("reading a snapshot: %w", err)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.ledger = restored
	return nil
}

type snapshot struct{ ledger.Snapshot }

func (s snapshot) Persist(sink raft.SnapshotSink) error {
	if err := s.WriteBackup(sink); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	return sink.Close()
}

func (snapshot) Release() {}

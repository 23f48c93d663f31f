package store

import (
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/hashicorp/raft"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A snapshot is taken after snapshotEntries entries, after a study is deleted,
	// or after entries that weigh snapshotBytes and as much as the last snapshot
	// did. That bounds the log, and the writing at twice the log's.
	snapshotEntries = 2048
	snapshotBytes   = 16 << 20
	// trailingEntries stay behind a snapshot, for a follower that is a little late.
	trailingEntries = 32
)

// machine is the ledger as Raft's state machine.
type machine struct {
	guarded
	disk *disk
	// due asks for a snapshot, once the entries since the last one weigh
	// snapshotBytes. weight is what they do weigh.
	due                   chan struct{}
	snapshotBytes, weight int64
	// broken is why the ledger lacks an entry, if it does. Nothing is then applied,
	// and no snapshot taken, so the entry stays in the log for the next start.
	broken         error
	entries, bytes atomic.Uint64
}

func newMachine(d *disk, snapshotBytes int64) *machine {
	return &machine{guarded: guarded{ledger: ledger.New(d.pieces), pieces: d.pieces}, disk: d, due: make(chan struct{}, 1), snapshotBytes: snapshotBytes}
}

// Traffic implements Store.
func (m *machine) Traffic() (entries, bytes uint64) { return m.entries.Load(), m.bytes.Load() }

// Apply returns the command's error, or nil.
func (m *machine) Apply(entry *raft.Log) any {
	if m.broken != nil {
		return m.broken
	}
	m.entries.Add(1)
	m.bytes.Add(uint64(len(entry.Data)))
	m.weight += int64(len(entry.Data))
	command := &pb.Command{}
	if err := proto.Unmarshal(entry.Data, command); err != nil {
		return m.fail(m.disk.damaged(databaseName, fmt.Errorf("log entry %d: %w", entry.Index, err)))
	}
	err := m.apply(command)
	if errors.Is(err, ledger.ErrFormat) || errors.Is(err, ledger.ErrStorage) {
		return m.fail(m.explain(fmt.Errorf("log entry %d: %w", entry.Index, err)))
	}
	if command.GetDeleteStudy() != nil || m.weight >= max(m.snapshotBytes, m.disk.folder().GetSnapshot().GetSize()) {
		m.askForSnapshot()
	}
	return err
}

func (m *machine) askForSnapshot() {
	select {
	case m.due <- struct{}{}:
	default:
	}
}

// explain adds the remedy to an error that comes of a damaged piece.
func (m *machine) explain(err error) error {
	if errors.Is(err, pieces.ErrDamaged) {
		return m.disk.damaged(piecesName, err)
	}
	return err
}

// fail takes the node out of service.
func (m *machine) fail(err error) error {
	m.broken = err
	m.disk.stop(err)
	return err
}

func (m *machine) Snapshot() (raft.FSMSnapshot, error) {
	if m.broken != nil {
		return nil, m.broken
	}
	m.weight = 0
	select {
	case <-m.due:
	default:
	}
	var s snapshot
	m.View(func(l *ledger.Ledger) {
		s.content = l.Snapshot()
		s.Hold = m.pieces.Hold(s.content.Pieces()...)
	})
	return s, nil
}

// Restore keeps the ledger locked, so that the pieces which it puts are not collected.
func (m *machine) Restore(r io.ReadCloser) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	restored, err := ledger.Restore(r, m.pieces)
	if err != nil {
		return m.fail(m.explain(fmt.Errorf("reading the snapshot: %w", err)))
	}
	// The next snapshot need not wait to outweigh this one, which holds every file
	// if it came from a leader of format 1.
	m.ledger, m.weight = restored, m.disk.folder().GetSnapshot().GetSize()
	return nil
}

// A snapshot holds its pieces until Raft releases it.
type snapshot struct {
	content ledger.Snapshot
	*pieces.Hold
}

func (s snapshot) Persist(sink raft.SnapshotSink) error { return persist(s.content, sink) }

func persist(s ledger.Snapshot, sink raft.SnapshotSink) error {
	if err := s.Write(sink); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	return sink.Close()
}

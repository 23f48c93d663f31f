package store

import (
	"errors"
	"fmt"
	"io"

	"github.com/hashicorp/raft"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// machine is the ledger as Raft's state machine.
type machine struct {
	guarded
	// stop takes the node out of service, for a reason that it cannot mend.
	stop func(error)
}

// Apply returns the command's error, or nil.
func (m *machine) Apply(entry *raft.Log) any {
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
	return s, nil
}

func (m *machine) Restore(r io.ReadCloser) error {
	restored, err := ledger.Restore(r)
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
	if err := s.Write(sink); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	return sink.Close()
}

func (snapshot) Release() {}

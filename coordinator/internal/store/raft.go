package store

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
	bbolterrors "go.etcd.io/bbolt/errors"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Raft is a store whose commands pass through a Raft log on disk.
type Raft struct {
	*machine
	raft *raft.Raft
	disk *raftboltdb.BoltStore
	// broken ends, with the cause, when the node can serve no longer.
	broken context.Context
}

// Open opens or creates a one-node log in dir.
func Open(dir string, log *slog.Logger) (*Raft, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	disk, err := raftboltdb.New(raftboltdb.Options{Path: filepath.Join(dir, "raft.db"), BoltOptions: &bbolt.Options{Timeout: 200 * time.Millisecond}})
	if errors.Is(err, bbolterrors.ErrTimeout) {
		return nil, fmt.Errorf("%s is in use by another process; stop that one, or choose another folder", dir)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	broken, stop := context.WithCancelCause(context.Background())
	r := &Raft{machine: &machine{guarded: guarded{ledger: ledger.New()}, stop: stop}, disk: disk, broken: broken}
	if err := r.start(dir, log); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", dir, err), disk.Close())
	}
	return r, nil
}

func (r *Raft) start(dir string, log *slog.Logger) error {
	config := raft.DefaultConfig()
	config.LocalID, config.LogLevel = "solo", "error"
	config.LogOutput = slog.NewLogLogger(log.Handler(), slog.LevelError).Writer()
	// A lone node has nobody to wait for.
	config.HeartbeatTimeout, config.ElectionTimeout, config.LeaderLeaseTimeout = 20*time.Millisecond, 20*time.Millisecond, 20*time.Millisecond
	snapshots, err := raft.NewFileSnapshotStore(dir, 1, config.LogOutput)
	if err != nil {
		return err
	}
	address, transport := raft.NewInmemTransport("solo")
	if r.raft, err = raft.NewRaft(config, r.machine, r.disk, r.disk, snapshots, transport); err != nil {
		return err
	}
	err = r.raft.BootstrapCluster(raft.Configuration{Servers: []raft.Server{{ID: config.LocalID, Address: address}}}).Error()
	if errors.Is(err, raft.ErrCantBootstrap) {
		return nil
	}
	return err
}

// Lead implements Store.
func (r *Raft) Lead(ctx context.Context) (context.Context, context.CancelFunc, error) {
	for r.raft.State() != raft.Leader || r.raft.Barrier(0).Error() != nil {
		select {
		case <-r.raft.LeaderCh():
		case <-ctx.Done():
			return nil, nil, ctx.Err()
		}
	}
	if err := context.Cause(r.broken); err != nil {
		return nil, nil, err
	}
	term, cancel := context.WithCancel(ctx)
	return term, cancel, nil
}

// Commit implements Store.
func (r *Raft) Commit(commands ...*pb.Command) error {
	futures := make([]raft.ApplyFuture, len(commands))
	for i, command := range commands {
		data, err := proto.Marshal(command)
		if err != nil {
			return err
		}
		futures[i] = r.raft.Apply(data, 0)
	}
	for _, future := range futures {
		if err := future.Error(); err != nil {
			return err
		}
		if err, failed := future.Response().(error); failed {
			return err
		}
	}
	return nil
}

// Close implements Store.
func (r *Raft) Close() error { return errors.Join(r.raft.Shutdown().Error(), r.disk.Close()) }

package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
	bbolterrors "go.etcd.io/bbolt/errors"
)

// A disk is Raft's log and votes. The first write that fails stops the node,
// which is clearer than a member that stays up and can store nothing.
type disk struct {
	*raftboltdb.BoltStore
	dir  string
	stop func(error)
	// running is set once Raft writes from goroutines of its own.
	running atomic.Bool
}

func openDisk(dir string, stop func(error)) (*disk, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	bolt, err := raftboltdb.New(raftboltdb.Options{Path: filepath.Join(dir, "raft.db"), BoltOptions: &bbolt.Options{Timeout: 200 * time.Millisecond}})
	if errors.Is(err, bbolterrors.ErrTimeout) {
		return nil, fmt.Errorf("%s is in use by another process; stop that one, or choose another folder", dir)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	return &disk{BoltStore: bolt, dir: dir, stop: stop}, nil
}

func (d *disk) check(err error) error {
	if err != nil {
		err = fmt.Errorf("cannot write to %s: %w; all that was acknowledged is safe there, so make room or mend the disk, and start again", d.dir, err)
		d.stop(err)
	}
	return err
}

func (d *disk) StoreLog(entry *raft.Log) error      { return d.StoreLogs([]*raft.Log{entry}) }
func (d *disk) StoreLogs(entries []*raft.Log) error { return d.check(d.BoltStore.StoreLogs(entries)) }
func (d *disk) Set(key, value []byte) error         { return d.check(d.BoltStore.Set(key, value)) }

// SetUint64 stores the term. Raft panics if that fails, so it is not told: the
// goroutine that must not go on without its term is ended instead.
func (d *disk) SetUint64(key []byte, value uint64) error {
	if stored, _ := d.GetUint64(key); stored == value {
		return nil
	}
	err := d.check(d.BoltStore.SetUint64(key, value))
	if err != nil && d.running.Load() {
		runtime.Goexit()
	}
	return err
}

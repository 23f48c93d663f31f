package store

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/hashicorp/go-msgpack/v2/codec"
	"github.com/hashicorp/raft"
	"go.etcd.io/bbolt"
	bbolterrors "go.etcd.io/bbolt/errors"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Format 1 kept its log and votes in raft-boltdb's two buckets, and its snapshot
// in Raft's own files.
var format1Log, format1Votes = []byte("logs"), []byte("conf")

const (
	format1SnapshotsName = "snapshots"
	// format1Cluster is the id of every cluster that was founded without one. Its
	// members migrate one at a time, and so could agree on no other.
	format1Cluster = "format-1"
	// migrationBytes bounds the entries copied in one transaction.
	migrationBytes = 8 << 20
)

// format1State returns the votes of format 1, and the range of its log.
func (d *disk) format1State() (f *pb.Folder) {
	f = &pb.Folder{}
	// The database has just been read through, so neither of these fails.
	_ = d.db.View(func(tx *bbolt.Tx) error {
		votes, log := tx.Bucket(format1Votes), tx.Bucket(format1Log)
		if votes == nil || log == nil {
			return nil
		}
		if last, _ := log.Cursor().Last(); len(last) == 8 {
			f.LastIndex = binary.BigEndian.Uint64(last)
		}
		return votes.ForEach(func(key, value []byte) error {
			setVote(f, string(key), bytes.Clone(value))
			return nil
		})
	})
	return f
}

func (d *disk) holdsFormat1() bool { return number(d.format1State(), termKey) > 0 }

// format1Snapshots returns the folders of the snapshots that were finished.
func (d *disk) format1Snapshots() (dirs []string) {
	entries, _ := os.ReadDir(d.path(format1SnapshotsName)) // If that is missing, the log shows whether it matters.
	for _, entry := range entries {
		if entry.IsDir() && !strings.HasSuffix(entry.Name(), ".tmp") {
			dirs = append(dirs, filepath.Join(format1SnapshotsName, entry.Name()))
		}
	}
	return dirs
}

// migrate brings a folder of format 1 to this one. Format 1's own parts are left
// whole until the last transaction, so after a crash it simply starts again.
func (d *disk) migrate() error {
	old := d.format1State()
	err := d.update(func(tx *bbolt.Tx, f *pb.Folder) error {
		f.Reset()
		return tx.DeleteBucket(entryBucket)
	})
	if err == nil {
		err = d.set(func(*pb.Folder) {})
	}
	if err == nil {
		err = d.openPieces()
	}
	if err == nil {
		err = d.collect(nil)
	}
	if err == nil {
		err = d.migrateSnapshot()
	}
	if err == nil {
		err = d.migrateLog(old.GetLastIndex())
	}
	if err != nil {
		return err
	}
	return d.update(func(tx *bbolt.Tx, f *pb.Folder) error {
		f.Format, f.Nonce, f.Votes = Format, rand.Text(), old.GetVotes()
		f.Filling = f.LastIndex == 0 && f.Snapshot == nil
		if !f.Filling {
			f.Cluster = format1Cluster
		}
		return turnAwayFormat1(tx)
	})
}

func (d *disk) migrateSnapshot() error {
	var metas []raft.SnapshotMeta
	for _, dir := range d.format1Snapshots() {
		var meta raft.SnapshotMeta
		name := filepath.Join(dir, "meta.json")
		text, err := os.ReadFile(d.path(name))
		if err == nil {
			err = json.Unmarshal(text, &meta)
		}
		if err != nil {
			return d.damaged(name, err)
		}
		meta.ID = dir
		metas = append(metas, meta)
	}
	if len(metas) == 0 {
		return nil
	}
	meta := slices.MaxFunc(metas, func(a, b raft.SnapshotMeta) int { return cmp.Compare(a.Index, b.Index) })
	name := filepath.Join(meta.ID, "state.bin")
	file, err := os.Open(d.path(name))
	if err != nil {
		return d.damaged(name, err)
	}
	defer file.Close()
	restored, err := ledger.Restore(file, d.pieces)
	if errors.Is(err, ledger.ErrStorage) || errors.Is(err, ledger.ErrFormat) {
		return fmt.Errorf("%s: %w", d.path(name), err)
	}
	if err != nil {
		return d.damaged(name, err)
	}
	sink, err := d.Create(meta.Version, meta.Index, meta.Term, meta.Configuration, meta.ConfigurationIndex, nil)
	if err != nil {
		return err
	}
	return persist(restored.Snapshot(), sink)
}

// migrateLog copies the entries that follow the snapshot, up to last.
func (d *disk) migrateLog(last uint64) error {
	start := d.end()
	// Format 1 could keep a history that the leader's snapshot had overruled.
	if at, err := d.format1Entry(start.index); err == nil && at.Term != start.term {
		return nil
	}
	var batch []*raft.Log
	size := 0
	for index := start.index + 1; index <= last; index++ {
		entry, err := d.format1Entry(index)
		if errors.Is(err, raft.ErrLogNotFound) {
			return d.damaged(format1SnapshotsName, fmt.Errorf("no snapshot there holds entry %d, which has left the log", index))
		}
		if err != nil {
			return d.damaged(databaseName, fmt.Errorf("log entry %d: %w", index, err))
		}
		if index == start.index+1 && entry.Term < start.term {
			return nil
		}
		batch, size = append(batch, entry), size+len(entry.Data)
		if size < migrationBytes && index < last {
			continue
		}
		if err := d.StoreLogs(batch); err != nil {
			return err
		}
		batch, size = nil, 0
	}
	// A recovery leaves only a snapshot, so an empty log does not show what is lost.
	if d.end().index == 0 && !d.exists(format1SnapshotsName) {
		return d.damaged(format1SnapshotsName, errors.New("it is missing, and the log is empty"))
	}
	return nil
}

func (d *disk) format1Entry(index uint64) (entry *raft.Log, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true)) // The decoder makes an error of a panic.
	entry = &raft.Log{}
	err = d.db.View(func(tx *bbolt.Tx) error {
		value := tx.Bucket(format1Log).Get(keyOf(index))
		if value == nil {
			return raft.ErrLogNotFound
		}
		return codec.NewDecoder(bytes.NewReader(value), &codec.MsgpackHandle{}).Decode(entry)
	})
	if err == nil && entry.Index != index {
		err = fmt.Errorf("it claims to be %d", entry.Index)
	}
	return entry, err
}

// turnAwayFormat1 leaves a release of format 1 a log whose last entry it cannot
// decode. It would take a database with no log for a new one, and serve none of
// the studies.
func turnAwayFormat1(tx *bbolt.Tx) error {
	for _, name := range [][]byte{format1Log, format1Votes} {
		if err := tx.DeleteBucket(name); err != nil && !errors.Is(err, bbolterrors.ErrBucketNotFound) {
			return err
		}
	}
	log, err := tx.CreateBucket(format1Log)
	if err != nil {
		return err
	}
	return log.Put(keyOf(1), []byte("not of format 1"))
}

package store

import (
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"

	"go.etcd.io/bbolt"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/internal/atomicfile"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A data folder holds a database, and a folder of pieces. That is made second,
// so it also shows that there has been a database.
const (
	databaseName = "raft.db"
	piecesName   = "content"
)

// The database has one bucket for the pb.Folder, and one of pb.LogEntry by index.
var (
	folderBucket = []byte("folder")
	entryBucket  = []byte("entries")
)

// A disk is a data folder: Raft's log, votes and snapshot. The first write that
// fails stops the node, which is clearer than a member that stays up and can
// store nothing. So does the first damage found in the database.
type disk struct {
	dir    string
	db     *bbolt.DB
	pieces *pieces.Store
	stop   func(error)
	// running is set once Raft uses the disk from goroutines of its own.
	running atomic.Bool

	// writing is held to change the database. stored is what it then holds.
	writing sync.Mutex
	stored  atomic.Pointer[pb.Folder]

	// replacing is held to replace the snapshot, or to rely on its staying.
	replacing sync.Mutex
	// referred lists the pieces that the snapshot refers to, beside its body.
	referred []string
}

// openDisk opens a folder of any format, checks it, and brings it to this one.
func openDisk(dir string, stop func(error)) (*disk, error) {
	d := &disk{dir: dir, stop: stop}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	if err := d.openDatabase(); err != nil {
		return nil, err
	}
	if err := d.load(); err != nil {
		return nil, errors.Join(err, d.db.Close())
	}
	return d, nil
}

func (d *disk) load() (err error) {
	switch format := d.folder().GetFormat(); {
	case format > Format:
		return fmt.Errorf("%s: format %d was %w, and this one reads up to format %d; upgrade it", d.dir, format, ledger.ErrFormat, Format)
	case format == Format:
		err = d.openPieces()
	case d.holdsFormat1():
		err = d.migrate()
	case d.exists(piecesName) || len(d.format1Snapshots()) > 0:
		return d.damaged(databaseName, errors.New("it has lost its log"))
	default:
		err = d.create()
	}
	if err != nil {
		return err
	}
	if d.referred, err = d.piecesOf(d.folder().GetSnapshot()); err != nil {
		return d.damaged(piecesName, err)
	}
	if d.folder().GetOverruled() {
		err = d.DeleteRange(0, d.folder().GetLastIndex())
	}
	// What the log's entries made was never synced, and they will make it again.
	return errors.Join(err, os.RemoveAll(d.path(format1SnapshotsName)), d.collect(nil))
}

func (d *disk) create() error {
	err := d.update(func(tx *bbolt.Tx, f *pb.Folder) error {
		f.Format, f.Nonce, f.Filling = Format, rand.Text(), true
		return turnAwayFormat1(tx)
	})
	if err != nil {
		return err
	}
	return d.openPieces()
}

func (d *disk) openPieces() (err error) {
	if d.pieces, err = pieces.InFolder(d.path(piecesName), d.check); err != nil {
		return err
	}
	return atomicfile.SyncFolder(d.dir)
}

func (d *disk) path(name string) string { return filepath.Join(d.dir, name) }

func (d *disk) exists(name string) bool {
	_, err := os.Stat(d.path(name))
	return err == nil
}

// folder returns what is stored, which the caller must not change.
func (d *disk) folder() *pb.Folder { return d.stored.Load() }

// update stores what change does to the database and to a copy of the folder, all or nothing.
func (d *disk) update(change func(*bbolt.Tx, *pb.Folder) error) error {
	d.writing.Lock()
	defer d.writing.Unlock()
	next := proto.CloneOf(d.folder())
	err := d.db.Update(func(tx *bbolt.Tx) error {
		_, entriesErr := tx.CreateBucketIfNotExists(entryBucket)
		bucket, err := tx.CreateBucketIfNotExists(folderBucket)
		if err := errors.Join(entriesErr, err); err != nil {
			return err
		}
		if err := change(tx, next); err != nil {
			return err
		}
		return put(bucket, folderBucket, next)
	})
	if err == nil {
		d.stored.Store(next)
	}
	return d.check(err)
}

// set is update, for a change to the folder alone.
func (d *disk) set(change func(*pb.Folder)) error {
	return d.update(func(_ *bbolt.Tx, f *pb.Folder) error {
		change(f)
		return nil
	})
}

// check stops the node if a write has failed.
func (d *disk) check(err error) error {
	if err != nil {
		err = fmt.Errorf("cannot write to %s: %w; all that was acknowledged is safe there, so make room or mend the disk, and start again", d.dir, err)
		d.stop(err)
	}
	return err
}

// damaged words the refusal of a folder, one of whose parts cannot be trusted.
func (d *disk) damaged(name string, cause error) error {
	return fmt.Errorf("%s is damaged: %w. Move the folder %s aside, and start again with an empty one. A member of a cluster needs --peers naming every member, "+
		"and the others then fill it. A lone coordinator needs 'croupier restore' of a backup, and a run starts over", d.path(name), cause, d.dir)
}

// vital passes on an error that Raft would panic at. Once Raft runs it is not
// told: the node is stopping, and the goroutine that cannot go on is ended.
func (d *disk) vital(err error) error {
	if err != nil && d.running.Load() {
		d.stop(err)
		runtime.Goexit()
	}
	return err
}

// checksum covers a value and its key, so that one cannot pass for another.
func checksum(key, value []byte) uint32 {
	table := crc32.MakeTable(crc32.Castagnoli)
	return crc32.Update(crc32.Checksum(key, table), table, value)
}

// put stores a message, followed by its checksum.
func put(bucket *bbolt.Bucket, key []byte, message proto.Message) error {
	value, err := proto.MarshalOptions{}.MarshalAppend(make([]byte, 0, proto.Size(message)+crc32.Size), message)
	if err != nil {
		return err
	}
	return bucket.Put(key, binary.BigEndian.AppendUint32(value, checksum(key, value)))
}

// get reads what put stored.
func get(bucket *bbolt.Bucket, key []byte, into proto.Message) error {
	var value []byte
	if bucket != nil {
		value = bucket.Get(key)
	}
	end := len(value) - crc32.Size
	if end < 0 {
		return errors.New("is missing")
	}
	if checksum(key, value[:end]) != binary.BigEndian.Uint32(value[end:]) {
		return errors.New("has the wrong checksum")
	}
	return proto.Unmarshal(value[:end], into)
}

package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"os"
	"runtime/debug"
	"time"

	"go.etcd.io/bbolt"
	bbolterrors "go.etcd.io/bbolt/errors"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// openDatabase opens the database and reads all of it. bbolt trusts its file,
// so damage has to be found here, and not by a panic or a wrong answer later.
func (d *disk) openDatabase() (err error) {
	info, err := os.Stat(d.path(databaseName))
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case err == nil && info.Size() > 0:
		if err := d.checkHeaders(info.Size()); err != nil {
			return err
		}
	case d.exists(piecesName) || d.exists(format1SnapshotsName):
		return d.damaged(databaseName, errors.New("it is empty or missing, though the folder has been used"))
	}

	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = d.damaged(databaseName, fmt.Errorf("its pages make no sense (%v)", cause))
		}
		if err != nil && d.db != nil {
			err = errors.Join(err, d.db.Close())
		}
	}()
	d.db, err = bbolt.Open(d.path(databaseName), 0o600, &bbolt.Options{Timeout: 200 * time.Millisecond})
	if errors.Is(err, bbolterrors.ErrTimeout) {
		return fmt.Errorf("%s is in use by another process; stop that one, or choose another folder", d.dir)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", d.dir, err)
	}
	if err := d.db.View(d.readAll); err != nil {
		return d.damaged(databaseName, err)
	}
	return nil
}

// checkHeaders checks the database's two meta pages. Given one that is damaged,
// bbolt would use the other without a word, and so undo the last transaction.
func (d *disk) checkHeaders(size int64) error {
	// These are offsets in a meta page. Its checksum covers from metaStart to metaSum.
	const metaStart, metaPageSize, metaPages, metaSum, metaEnd = 16, 24, 56, 72, 80
	file, err := os.Open(d.path(databaseName))
	if err != nil {
		return err
	}
	defer file.Close()
	order, page := binary.NativeEndian, make([]byte, metaEnd)
	for offset, left := int64(0), 2; left > 0; left-- {
		_, err := file.ReadAt(page, offset)
		sum := fnv.New64a()
		sum.Write(page[metaStart:metaSum])
		if err != nil || sum.Sum64() != order.Uint64(page[metaSum:]) {
			return d.damaged(databaseName, errors.New("its header is cut short, or has the wrong checksum"))
		}
		offset = int64(order.Uint32(page[metaPageSize:]))
		if whole := int64(order.Uint64(page[metaPages:])) * offset; size < whole {
			return d.damaged(databaseName, fmt.Errorf("it has been cut from at least %d bytes to %d", whole, size))
		}
	}
	return nil
}

// unread names keys and values without reading them, since a damaged length may reach past the file.
type unread struct{}

func (unread) KeyToString(key []byte) string     { return fmt.Sprintf("(%d bytes)", len(key)) }
func (unread) ValueToString(value []byte) string { return fmt.Sprintf("(%d bytes)", len(value)) }

// readAll checks every page and entry, and loads the folder's record if there is one.
func (d *disk) readAll(tx *bbolt.Tx) (err error) {
	// Check reads on a goroutine of its own, where a fault could not be caught, so
	// every page is touched here first.
	if err := tx.ForEach(func(_ []byte, bucket *bbolt.Bucket) error {
		return bucket.ForEach(func(key, value []byte) error {
			checksum(key, value[max(0, len(value)-1):])
			bucket.Get(key) // The search reads the keys of the branch pages.
			return nil
		})
	}); err != nil {
		return err
	}
	for fault := range tx.Check(bbolt.WithKVStringer(unread{})) {
		err = fault
	}
	folder := &pb.Folder{}
	d.stored.Store(folder)
	if err != nil || tx.Bucket(folderBucket) == nil {
		return err
	}
	if err := get(tx.Bucket(folderBucket), folderBucket, folder); err != nil {
		return fmt.Errorf("its record of the log %w", err)
	}
	for index := folder.GetFirstIndex(); folder.GetFormat() == Format && index > 0 && index <= folder.GetLastIndex(); index++ {
		if _, err := entryAt(tx, index); err != nil {
			return err
		}
	}
	return nil
}

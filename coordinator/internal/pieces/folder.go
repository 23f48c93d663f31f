package pieces

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/croupier-sim/croupier/internal/atomicfile"
)

// unfinished begins the name of a file that is still being written.
const unfinished = "unfinished-"

// folder is a medium with a file for each piece.
type folder struct {
	dir string
	// failed is told of each write that fails, and gives the error to return.
	failed func(error) error
	// unsynced holds the hashes of the files written since they were last synced.
	unsynced sync.Map
}

// InFolder returns a store that keeps its pieces in dir. What it finds there it
// takes to be synced, so the caller first collects all that it never synced.
func InFolder(dir string, failed func(error) error) (*Store, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	leftovers, err := fs.Glob(os.DirFS(dir), unfinished+"*")
	for _, name := range leftovers {
		err = errors.Join(err, os.Remove(filepath.Join(dir, name)))
	}
	return newStore(&folder{dir: dir, failed: failed}), err
}

// isHash keeps a name that came from a peer inside the folder.
func isHash(name string) bool {
	sum, err := hex.DecodeString(name)
	return err == nil && len(sum) == sha256.Size
}

func (f *folder) place(hash string) string { return filepath.Join(f.dir, hash) }

func (f *folder) read(hash string) ([]byte, error) {
	if !isHash(hash) {
		return nil, fs.ErrNotExist
	}
	return os.ReadFile(f.place(hash))
}

func (f *folder) write(hash string, data []byte) error {
	// A sound file is left alone, since it may be synced and its successor is not.
	if old, err := f.read(hash); err == nil && bytes.Equal(old, data) {
		return nil
	}
	file, err := os.CreateTemp(f.dir, unfinished)
	if err != nil {
		return f.failed(err)
	}
	_, err = file.Write(data)
	err = errors.Join(err, file.Close())
	if err == nil {
		f.unsynced.Store(hash, true)
		err = os.Rename(file.Name(), f.place(hash))
	}
	if err != nil {
		return f.failed(errors.Join(err, os.Remove(file.Name())))
	}
	return nil
}

func (f *folder) sync(hashes []string) (missing error) {
	for _, hash := range hashes {
		if _, err := os.Stat(f.place(hash)); !isHash(hash) || errors.Is(err, fs.ErrNotExist) {
			missing = fmt.Errorf("%s is %w", f.place(hash), ErrDamaged)
			continue
		}
		if _, due := f.unsynced.Load(hash); !due {
			continue
		}
		file, err := os.OpenFile(f.place(hash), os.O_WRONLY, 0)
		if err == nil {
			err = errors.Join(file.Sync(), file.Close())
		}
		if err != nil {
			return f.failed(err)
		}
		f.unsynced.Delete(hash)
	}
	if err := atomicfile.SyncFolder(f.dir); err != nil {
		return f.failed(err)
	}
	return missing
}

func (f *folder) remove(hash string) error {
	f.unsynced.Delete(hash)
	return os.Remove(f.place(hash))
}

func (f *folder) list() (hashes []string, err error) {
	entries, err := os.ReadDir(f.dir)
	for _, entry := range entries {
		if isHash(entry.Name()) {
			hashes = append(hashes, entry.Name())
		}
	}
	return hashes, err
}

package child

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

var folders = cache{maxBytes: 256 << 20, maxCount: 32, trustFor: time.Second}

// Folder returns a private working folder that holds files. Callers with the
// same files share one. It stays at least until release is called, and at most
// until the process ends. The files' data must not change afterwards.
func Folder(files []spec.File) (dir string, release func(), err error) {
	return folders.acquire(files)
}

// cache keeps working folders. Only folders in use can take it past its bounds.
type cache struct {
	maxBytes, maxCount int
	// trustFor is how long a folder may lie idle and be reused unexamined.
	trustFor time.Duration

	mu      sync.Mutex
	entries []*entry // least recently used first
}

type entry struct {
	dir  string
	hash [sha256.Size]byte
	// files are those last asked for, kept to recognise them without hashing.
	files    []spec.File
	bytes    int
	written  time.Time
	users    int
	released time.Time
}

func (c *cache) acquire(files []spec.File) (string, func(), error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	e, err := c.take(files)
	if err != nil {
		return "", nil, err
	}
	e.users++
	c.entries = append(c.entries, e)
	c.evict()
	return e.dir, sync.OnceFunc(func() { c.release(e) }), nil
}

// take removes the entry for files from the list, or makes one.
func (c *cache) take(files []spec.File) (*entry, error) {
	var hash [sha256.Size]byte
	i := slices.IndexFunc(c.entries, func(e *entry) bool { return slices.EqualFunc(e.files, files, sameMemory) })
	if i < 0 {
		hash = hashFiles(files)
		i = slices.IndexFunc(c.entries, func(e *entry) bool { return e.hash == hash })
		if i >= 0 {
			c.entries[i].files = slices.Clone(files)
		}
	}
	if i >= 0 {
		e := c.entries[i]
		c.entries = slices.Delete(c.entries, i, i+1)
		if e.users > 0 || time.Since(e.released) < c.trustFor || e.intact() {
			return e, nil
		}
		discardFolder(e.dir)
		hash = e.hash
	}
	dir, err := makeFolder(files)
	if err != nil {
		return nil, err
	}
	e := &entry{dir: dir, hash: hash, files: slices.Clone(files), written: time.Now()}
	for _, f := range files {
		e.bytes += len(f.Data)
	}
	return e, nil
}

func (c *cache) release(e *entry) {
	c.mu.Lock()
	defer c.mu.Unlock()
	e.users--
	e.released = time.Now()
	c.entries = append(slices.DeleteFunc(c.entries, func(other *entry) bool { return other == e }), e)
	c.evict()
}

// evict removes idle folders, oldest first, until the cache is within bounds.
func (c *cache) evict() {
	count, bytes := len(c.entries), 0
	for _, e := range c.entries {
		bytes += e.bytes
	}
	c.entries = slices.DeleteFunc(c.entries, func(e *entry) bool {
		if e.users > 0 || count <= c.maxCount && bytes <= c.maxBytes {
			return false
		}
		count, bytes = count-1, bytes-e.bytes
		discardFolder(e.dir)
		return true
	})
}

// intact reports whether the files look as they were written: a child or a
// cleaner of the temporary directory may have changed or removed them.
func (e *entry) intact() bool {
	if _, err := os.Stat(e.dir); err != nil {
		return false
	}
	return !slices.ContainsFunc(e.files, func(f spec.File) bool {
		info, err := os.Lstat(filepath.Join(e.dir, filepath.FromSlash(f.Path)))
		return err != nil || info.Size() != int64(len(f.Data)) || info.ModTime().After(e.written)
	})
}

// sameMemory reports whether two files are equal, without reading their data.
func sameMemory(a, b spec.File) bool {
	return a.Path == b.Path && a.Executable == b.Executable && len(a.Data) == len(b.Data) &&
		(len(a.Data) == 0 || &a.Data[0] == &b.Data[0])
}

func hashFiles(files []spec.File) [sha256.Size]byte {
	h := sha256.New()
	for _, f := range files {
		fmt.Fprintf(h, "%q %t %d\n", f.Path, f.Executable, len(f.Data))
		h.Write(f.Data)
	}
	return [sha256.Size]byte(h.Sum(nil))
}

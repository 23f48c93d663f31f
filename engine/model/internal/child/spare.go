package child

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

const (
	// leastSpareBytes is the size from which moving a file costs less than writing it.
	leastSpareBytes = 64 << 10
	// mostSpareBytes bounds the copies that lie idle.
	mostSpareBytes = 1 << 30
)

// A spare is a copy of a large file, which one child has at a time. A hard link
// would be as cheap, but would show every child what one of them wrote.
type spare struct {
	file spec.File
	path string
	// info describes the copy as it was when put at path.
	info fs.FileInfo
}

// moveTo fails if the copy may have been changed.
func (s *spare) moveTo(path string) (ok bool) {
	now, err := os.Lstat(s.path)
	if err != nil || !untouched(s.info, now) || os.Rename(s.path, path) != nil {
		return false
	}
	s.path = path
	s.info, err = os.Lstat(path)
	return err == nil
}

func untouched(was, now fs.FileInfo) bool {
	return os.SameFile(was, now) && was.Size() == now.Size() && was.Mode() == now.Mode() &&
		was.ModTime().Equal(now.ModTime()) && sameChangeTime(was, now)
}

// A spareStore holds the copies that no child has.
type spareStore struct {
	mu    sync.Mutex
	dir   string
	named int
	idle  []spare // oldest first
	bytes int
}

var spares spareStore

// lend moves a copy of a file into a folder, or writes one there.
func (s *spareStore) lend(root *os.Root, file spec.File) (spare, error) {
	name := filepath.FromSlash(file.Path)
	path := filepath.Join(root.Name(), name)
	if idle, found := s.take(file); found {
		if root.MkdirAll(filepath.Dir(name), 0o700) == nil && idle.moveTo(path) {
			return idle, nil
		}
		_ = os.Remove(idle.path) // The store is in the watchdog's charge.
	}
	if err := write(root, file); err != nil {
		return spare{}, err
	}
	// With a date in the past, a write shows however coarse the file system's clock is.
	if err := root.Chtimes(name, time.Time{}, time.Now().Add(-time.Minute)); err != nil {
		return spare{}, err
	}
	info, err := root.Lstat(name)
	return spare{file, path, info}, err
}

func (s *spareStore) take(file spec.File) (idle spare, found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.IndexFunc(s.idle, func(idle spare) bool { return sameMemory(idle.file, file) })
	if i < 0 {
		return spare{}, false
	}
	return s.remove(i), true
}

func (s *spareStore) remove(i int) spare {
	idle := s.idle[i]
	s.idle = slices.Delete(s.idle, i, i+1)
	s.bytes -= len(idle.file.Data)
	return idle
}

// takeBack stores a copy that its child has left as it was. Any other stays, and
// is removed with the child's folder.
func (s *spareStore) takeBack(lent spare) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// A cleaner of the temporary directory may have removed the store.
	if _, err := os.Stat(s.dir); err != nil {
		s.dir, err = makeFolder(nil)
		if err != nil {
			return
		}
	}
	s.named++
	if !lent.moveTo(filepath.Join(s.dir, strconv.Itoa(s.named))) {
		return
	}
	s.idle = append(s.idle, lent)
	s.bytes += len(lent.file.Data)
	for s.bytes > mostSpareBytes {
		_ = os.Remove(s.remove(0).path) // The store is in the watchdog's charge.
	}
}

package child

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// makeFolder writes files into a new private folder, in the watchdog's charge.
func makeFolder(files []spec.File) (string, error) {
	temp, err := filepath.Abs(os.TempDir())
	if err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp(temp, "croupier-")
	if err != nil {
		return "", fmt.Errorf("cannot make a working folder: %w; set TMPDIR to a writable folder", err)
	}
	if err = watchdog.add(charge{Folder: dir}); err == nil {
		err = fill(dir, files)
	}
	if err != nil {
		discardFolder(dir)
		return "", err
	}
	return dir, nil
}

func fill(dir string, files []spec.File) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, f := range files {
		if err := write(root, f); err != nil {
			return fmt.Errorf("cannot put %q in the working folder: %w", f.Path, err)
		}
	}
	return nil
}

func write(root *os.Root, f spec.File) error {
	name := filepath.FromSlash(f.Path)
	if !filepath.IsLocal(name) {
		return errors.New("the path leads outside it")
	}
	if err := root.MkdirAll(filepath.Dir(name), 0o700); err != nil {
		return err
	}
	if !f.Executable {
		return root.WriteFile(name, f.Data, 0o600)
	}
	// A process forked now would hold the file open for writing until its exec,
	// and running the file meanwhile would fail with ETXTBSY.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	return root.WriteFile(name, f.Data, 0o700)
}

// discardFolder removes a folder, or failing that leaves it to the watchdog.
func discardFolder(dir string) {
	if removeFolder(dir) == nil {
		watchdog.drop(charge{Folder: dir})
	}
}

// removeFolder copes with read-only folders that a child has made inside dir.
func removeFolder(dir string) error {
	if os.RemoveAll(dir) == nil {
		return nil
	}
	// Whatever goes wrong here shows in the second removal.
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700)
		}
		return nil
	})
	return os.RemoveAll(dir)
}
